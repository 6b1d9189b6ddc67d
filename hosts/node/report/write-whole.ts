import { closeSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { InputError } from '../../../src/client/input-error.js';

/** Turns an error of the operating system into one line for the user. Any other error stays as it is. */
export function cannotWrite(path: string, error: unknown): unknown {
  const cause = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1];
  return cause ? new InputError(`${path}: cannot write: ${cause}`) : error;
}

/** The file appears complete or not at all, and an earlier one stays until then. */
export function writeWhole(file: string, pieces: Iterable<string | Uint8Array>): void {
  const draft = join(dirname(file), `.lullwave-${process.pid}-${Date.now()}.part`);
  let isDrafted = false;
  try {
    const descriptor = openSync(draft, 'wx');
    isDrafted = true;
    try {
      for (const piece of pieces) writeFileSync(descriptor, piece);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, file);
  } catch (error) {
    if (isDrafted) rmSync(draft, { force: true });
    throw cannotWrite(file, error);
  }
}
