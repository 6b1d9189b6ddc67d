import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { createProgram } from '../../../../hosts/node/cli/program.js';
import { root } from '../../../support/needs.js';

const withSubcommands = (command) => [command, ...command.commands.flatMap(withSubcommands)];
const pathOf = (command) => (command.parent ? `${pathOf(command.parent)} ${command.name()}` : command.name());
const COMMANDS = withSubcommands(createProgram());

function helpOf(command) {
  let text = '';
  command.configureOutput({ writeOut: (part) => (text += part) }).outputHelp();
  return text;
}

for (const command of COMMANDS) {
  const path = pathOf(command);
  test(`${path} --help says what it does, with an example whose flags exist`, () => {
    assert.notEqual(command.description(), '');
    const examples =
      helpOf(command)
        .split(/^Examples?:/m)[1]
        ?.split('\n')
        .filter((line) => line.includes(path)) ?? [];
    assert.ok(examples.length > 0, 'no example');
    const known = withSubcommands(command).flatMap(({ options }) => options.map(({ long }) => long));
    for (const flag of examples.join(' ').match(/(?<= )--[a-z][\w-]*/g) ?? [])
      assert.ok(flag === '--help' || known.includes(flag), flag);
  });
}

test('the manual names every command, and every flag of stage', () => {
  const manual = readFileSync(join(root, 'docs/command-line.md'), 'utf8');
  const commands = COMMANDS[0].commands;
  const flags = commands.find((command) => command.name() === 'stage').options.map(({ long }) => long);
  assert.deepEqual(
    [...commands.map((command) => command.name()), ...flags].filter((name) => !manual.includes(`\`${name}`)),
    [],
  );
});
