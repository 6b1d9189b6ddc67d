import { fileURLToPath } from 'node:url';
import { runOnXs } from '../../hosts/node/xs/run-on-xs.js';
import { C_COMPILER, QEMU, RV32_COMPILER } from '../../hosts/node/xs/tools.js';
import { bundleForXs } from '../../scripts/xs/bundle.js';
import { needsTool } from './needs.js';

/** Whether the host (`xs` or `rv32`) can run here. If not, the test is skipped. */
export function needsXs(t, host = 'xs') {
  return (host === 'xs' ? [C_COMPILER] : [RV32_COMPILER, QEMU]).every(({ command }) => needsTool(t, command));
}

/** Bundles the module at the URL, whose default export is an `XsProgram`, and runs it. The options are `runOnXs`'s. */
export async function runModuleOnXs(url, options = {}) {
  return runOnXs(await bundleForXs(fileURLToPath(url)), { host: 'xs', ...options });
}
