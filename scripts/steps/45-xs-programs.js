import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { filesBelow, root } from '../project.js';
import { bundleForXs } from '../xs/bundle.js';

/** @type {import('../stale-steps.js').Step} */
export default {
  name: 'XS programs',
  inputs: ['src', 'asm/interface', 'hosts/xs', 'models', 'scripts/xs/bundle.js'],
  outputs: ['dist/xs/programs'],
  async run() {
    mkdirSync(join(root, 'dist/xs/programs'), { recursive: true });
    for (const entry of filesBelow('hosts/xs/programs')) {
      writeFileSync(join(root, `dist/xs/programs/${basename(entry, '.ts')}.js`), await bundleForXs(join(root, entry)));
    }
  },
};
