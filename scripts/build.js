// Installs and builds what is missing. `--package` adds what only the package needs.
import { undoLinkToClone } from './global-git-install.js';
import { installMissing } from './install.js';
import { runStaleSteps } from './stale-steps.js';

installMissing();
await runStaleSteps({ forPackage: process.argv.includes('--package') });
undoLinkToClone(process.env);
