import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from '../../../support/needs.js';

export const CLI = join(root, 'dist/cli.js');

export function lullwave(cwd, ...args) {
  return spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: 'utf8', maxBuffer: 2 ** 28 });
}
