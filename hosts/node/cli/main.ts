import { describeFault, printMessage } from './messages.js';
import { createProgram } from './program.js';

function fail(error: unknown): void {
  const line = describeFault(error);
  if (line === undefined) throw error;
  printMessage(line);
  process.exitCode = 1;
}

process.stdout.on('error', (error) => {
  fail(error);
  process.exit();
});

const args = process.argv.slice(2);
await createProgram()
  .parseAsync(args.length > 0 ? args : ['demo'], { from: 'user' })
  .catch(fail);
