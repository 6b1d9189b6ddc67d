import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesBelow, root } from '../project.js';

/** Each file in commands/ adds its command through its default export. */
function listCommands() {
  const files = filesBelow('hosts/node/commands');
  const imports = files.map((file, i) => `import command${i} from '../${file.replace(/\.ts$/, '.js')}';\n`);
  const list = `export const COMMANDS: ((program: Command) => void)[] = [${files.map((_, i) => `command${i}`)}];\n`;
  writeFileSync(join(root, 'build/commands.ts'), `import type { Command } from 'commander';\n${imports.join('')}${list}`);
}

/** @type {import('../stale-steps.js').Step} */
export default {
  name: 'command line',
  inputs: ['build/kernel-bytes.ts', 'src', 'asm/interface', 'hosts/node', 'hosts/xs', 'models'],
  outputs: ['dist/cli.js'],
  async run() {
    const { build } = await import('esbuild');
    listCommands();
    await build({
      absWorkingDir: root,
      entryPoints: { cli: 'hosts/node/cli/main.ts' },
      outdir: 'dist',
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: 'node20',
      packages: 'external',
      banner: { js: '#!/usr/bin/env node' },
    });
  },
};
