import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { modelTextsSource } from '../model-texts.js';
import { root } from '../project.js';

const OUTPUT = 'build/model-texts.ts';

/** @type {import('../stale-steps.js').Step} */
export default {
  name: 'embedded models',
  inputs: ['models', 'scripts/model-texts.js'],
  outputs: [OUTPUT],
  async run() {
    writeFileSync(join(root, OUTPUT), modelTextsSource({ forBoard: false }));
  },
};
