import { Command } from 'commander';
import { COMMANDS } from '../../../build/commands.js';
import { InputError } from '../input-error.js';

const program = new Command('lullwave').description('An open, contactless sleep monitor. Not a medical device.');
for (const register of COMMANDS) register(program);

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(`lullwave: ${error.message}`);
  process.exitCode = 1;
}
