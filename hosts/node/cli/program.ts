import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { COMMANDS } from '../../../build/commands.js';
import { printMessage } from './messages.js';
import { packagePath } from './package-root.js';

const EXAMPLES = `
Examples:
  lullwave                                    run a simulated night, and write its report
  lullwave stage night.csv --out night.html   stage a recording
  lullwave stage --help                       a command's options, with examples`;

export function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string };
  const program = new Command('lullwave')
    .description('An open, contactless sleep monitor. Not a medical device.')
    .version(version)
    // So that a command may have a --version of its own.
    .enablePositionalOptions()
    .configureOutput({
      outputError: (text) =>
        printMessage(
          text
            .trim()
            .replace(/^error: /, '')
            .replaceAll('\n', ' '),
        ),
    })
    .addHelpText('after', EXAMPLES);
  for (const register of COMMANDS) register(program);
  return program;
}
