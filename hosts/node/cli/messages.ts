import { InputError } from '../../../src/client/input-error.js';
import { XsFailure } from '../xs/run-on-xs.js';

const SYSTEM_CAUSES: Readonly<Record<string, string | undefined>> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder, not a file',
  ENOTDIR: 'a part of this path is a file, not a folder',
  EEXIST: 'it exists already',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its symbolic links go in a circle',
  EBUSY: 'another program has it open',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EIO: 'the disk failed to read or write',
  EPIPE: 'the reader closed it before the end',
};

/** Writes one line to stderr. File names may hold line breaks or a terminal's escapes, which must stay text. */
export function printMessage(message: string): void {
  const escape = (character: string): string => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
  process.stderr.write(`lullwave: ${message.replace(/\p{Cc}/gu, escape)}\n`);
}

/** Catches input and system errors. Any other error is a bug, and is rethrown. */
export function attempt<Value>(job: () => Value): { value?: Value; error?: unknown } {
  try {
    return { value: job() };
  } catch (error) {
    if (describeFault(error) === undefined) throw error;
    return { error };
  }
}

/** A one-line message for an input or system error. Undefined for a bug, so that its stack is printed. */
export function describeFault(error: unknown): string | undefined {
  if (error instanceof InputError || error instanceof XsFailure) return error.message;
  if (!(error instanceof Error && 'syscall' in error)) return undefined;
  const { code = '', path, message } = error as NodeJS.ErrnoException;
  // Node replaces the bytes of a file name that are not UTF-8, and then cannot open the file by that name.
  const cause = code === 'ENOENT' && path?.includes('\ufffd') ? 'its name is not UTF-8; rename it' : SYSTEM_CAUSES[code];
  return cause ? `${path ?? 'output'}: ${cause}` : message;
}
