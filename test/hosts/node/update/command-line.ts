import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from '../../../support/needs.js';

export const CLI = join(root, 'dist/cli.js');

/** A folder for one test, and ways to run programs in it. */
export function workIn(t) {
  const folder = mkdtempSync(join(tmpdir(), 'lullwave-update-'));
  t.after(() => rmSync(folder, { recursive: true }));
  const run = (program, args) => spawnSync(program, args, { cwd: folder, encoding: 'utf8' });
  return {
    folder,
    path: (name) => join(folder, name),
    run,
    firmware: (line) => run(process.execPath, [CLI, 'firmware', ...line.split(' ')]),
  };
}
