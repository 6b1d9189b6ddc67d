import { join } from 'node:path';
import { root } from '../project.js';

/**
 * Bundles a module whose default export is an `XsProgram` into the script that an XS host runs.
 * @param {string} entry
 * @returns {Promise<string>}
 */
export async function bundleForXs(entry) {
  const { build } = await import('esbuild');
  const contents = `
    import program from ${JSON.stringify(entry)};
    import { run } from ${JSON.stringify(join(root, 'hosts/xs/runtime/run.ts'))};
    globalThis.main = (native) => run(native, program);`;
  const { outputFiles } = await build({
    absWorkingDir: root,
    stdin: { contents, resolveDir: root },
    bundle: true,
    write: false,
    format: 'iife',
    platform: 'neutral',
    mainFields: ['module', 'main'],
    target: 'es2022',
    banner: { js: '"use strict";' },
  });
  // As in the board's bundle: esbuild makes a `var` of every top-level constant, and XS keeps only a `const` wholly in flash.
  return outputFiles[0].text.replace(/^ {2}var (?=\w+ = )/gm, '  const ');
}
