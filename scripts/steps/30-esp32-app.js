import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { boardModels } from '../model-texts.js';
import { root } from '../project.js';

const OUTPUT = 'dist/esp32/main.js';

/**
 * One module for manifest.json. mcconfig would run a newer TypeScript than ours once for every file.
 * @type {import('../stale-steps.js').Step}
 */
export default {
  name: 'ESP32 app',
  inputs: ['src', 'asm/interface', 'hosts/esp32', 'build/model-texts.ts'],
  outputs: [OUTPUT],
  async run() {
    const { build } = await import('esbuild');
    const { outputFiles } = await build({
      absWorkingDir: root,
      entryPoints: ['hosts/esp32/main.ts'],
      bundle: true,
      write: false,
      format: 'esm',
      platform: 'neutral',
      packages: 'external',
      target: 'es2022',
      plugins: [boardModels],
    });
    mkdirSync(join(root, 'dist/esp32'), { recursive: true });
    // esbuild makes a `var` of every top-level constant, and XS keeps only a `const` wholly in flash.
    writeFileSync(join(root, OUTPUT), outputFiles[0].text.replace(/^var /gm, 'const '));
  },
};
