// `npm start -- ARGS` is `lullwave ARGS`.
import { installMissing } from './install.js';
import { runStaleSteps } from './stale-steps.js';

installMissing();
await runStaleSteps({ forPackage: false });
// npm moves to the project's root; the user's paths are relative to where they typed the command.
if (process.env.npm_lifecycle_event === 'start' && process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
await import(new URL('../dist/cli.js', import.meta.url).href);
