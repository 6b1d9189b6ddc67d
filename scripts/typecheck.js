// Each part has a tsconfig.json of its own, since each sees other globals. Arguments narrow the check to some parts.
import { installMissing } from './install.js';
import { filesBelow, runNode } from './project.js';
import { runStaleSteps } from './stale-steps.js';

installMissing();
await runStaleSteps({ forPackage: false });

const parts = process.argv.length > 2 ? process.argv.slice(2) : ['asm', 'src', 'hosts', 'scripts'];
for (const config of parts.flatMap(filesBelow).filter((file) => file.endsWith('/tsconfig.json'))) {
  const cache = `build/types/${config.replaceAll('/', '-')}.tsbuildinfo`;
  const passed = runNode(['node_modules/typescript/bin/tsc', '-p', config, '--incremental', '--tsBuildInfoFile', cache]);
  console.error(`${config}: ${passed ? 'ok' : 'failed'}`);
  if (!passed) process.exitCode = 1;
}
