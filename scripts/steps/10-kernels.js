import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { filesBelow, root } from '../project.js';

// One page that cannot grow, no allocator and no imports: a kernel that allocates or overflows it fails to build or load.
const FLAGS = [
  ...['--runtime', 'stub', '--use', 'abort=', '--noAssert', '--uncheckedBehavior', 'always'],
  ...['--initialMemory', '1', '--maximumMemory', '1', '--optimizeLevel', '3', '--shrinkLevel', '0'],
  // Keeps function names, for the benchmark's profile.
  '--debug',
];

/** @type {import('../stale-steps.js').Step} */
export default {
  name: 'kernels',
  inputs: ['asm'],
  outputs: ['build/kernel-bytes.ts'],
  async run() {
    const { main: compile } = await import('assemblyscript/asc');
    mkdirSync(join(root, 'build/kernels'), { recursive: true });
    /** @type {Record<string, string>} */
    const encoded = {};
    for (const entry of filesBelow('asm/modules')) {
      const name = basename(entry, '.ts');
      const wasm = `build/kernels/${name}.wasm`;
      const { error } = await compile([entry, '--baseDir', root, '--outFile', wasm, ...FLAGS], { stderr: process.stderr });
      if (error) throw error;
      encoded[name] = readFileSync(join(root, wasm), 'base64');
    }
    // Embedded as text, so that Node and browsers load the kernels the same way.
    const source = `export const KERNEL_BYTES: Record<string, string> = ${JSON.stringify(encoded, null, 1)};\n`;
    writeFileSync(join(root, 'build/kernel-bytes.ts'), source);
  },
};
