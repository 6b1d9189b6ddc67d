import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const scratch = mkdtempSync(join(tmpdir(), 'lullwave-test-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** A new folder holding the given files. It is removed when the test file ends. */
export function scratchFolder(files = {}) {
  const folder = mkdtempSync(join(scratch, 'f'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function scratchFile(name, content) {
  return join(scratchFolder({ [name]: content }), name);
}
