import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { InputError } from '../../../src/client/input-error.js';
import { MAX_IMAGE_BYTES } from '../../../src/client/update/inspect.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EISDIR: 'this is a folder',
  EEXIST: 'this file exists already, and stays as it is',
};

/** Puts the path before the message of whatever goes wrong with that file. */
export function withFile<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    if (!(error instanceof InputError) && !syscall) throw error;
    throw new InputError(`${path}: ${CAUSES[code ?? ''] ?? message}`);
  }
}

export function readSmallFile(path: string): Buffer {
  return withFile(path, () => {
    const stats = statSync(path);
    if (!stats.isFile()) throw new InputError('this is not a file');
    if (stats.size > MAX_IMAGE_BYTES) throw new InputError(`no device holds more than ${MAX_IMAGE_BYTES >> 20} MiB`);
    return readFileSync(path);
  });
}

/** Never replaces a file, so that a mistyped command cannot destroy a key. */
export function writeNewFile(path: string, content: Uint8Array | string, mode?: number): void {
  withFile(path, () => writeFileSync(path, content, { flag: 'wx', mode }));
}
