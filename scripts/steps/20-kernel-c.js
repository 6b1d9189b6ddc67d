import { mkdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { filesBelow, root } from '../project.js';
import { bindModules, translateModule } from '../xs/kernel-c.js';

/** This module exports single kernels for the benchmark, so no device links it. */
const BENCH_MODULE = 'bench';

/** @type {import('../stale-steps.js').Step} */
export default {
  name: "kernels' C",
  inputs: ['build/kernels', 'scripts/xs/kernel-c.js'],
  outputs: ['dist/xs/kernels/kernel-modules.c'],
  async run() {
    const [deviceFolder, benchFolder] = ['dist/xs/kernels', 'dist/xs/bench'].map((folder) => join(root, folder));
    for (const folder of [deviceFolder, benchFolder]) {
      rmSync(folder, { recursive: true, force: true });
      mkdirSync(folder, { recursive: true });
    }
    const modules = filesBelow('asm/modules').map((file) => basename(file, '.ts'));
    for (const module of modules) {
      translateModule(join(root, `build/kernels/${module}.wasm`), module === BENCH_MODULE ? benchFolder : deviceFolder);
    }
    bindModules(
      modules.filter((module) => module !== BENCH_MODULE),
      deviceFolder,
    );
  },
};
