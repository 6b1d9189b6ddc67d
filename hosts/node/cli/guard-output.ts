import { existsSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { readBytes } from '../formats/file-bytes.js';
import { isRecordingName } from '../formats/open-recording.js';
import { isReferenceFile } from '../formats/reference.js';
import { InputError } from '../../../src/client/input-error.js';

/** Every file that Lullwave exports has one of these near its start. */
const EXPORT_MARK = /format_version|Lullwave/;

/** Links and other spellings of a path lead to the same file. */
function isSameFile(a: string, b: string): boolean {
  const [first, second] = [a, b].map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return first !== undefined && first.ino === second?.ino && first.dev === second.dev;
}

/** Refuses an output that would replace an input, or anything in a night's folder but an earlier result. */
export function guardOutput(out: string, folders: readonly string[], inputs: readonly string[]): void {
  if (inputs.some((input) => isSameFile(input, out)))
    throw new InputError(`${out}: --out would overwrite an input; choose another name`);
  if (!folders.some((folder) => isSameFile(dirname(out), folder))) return;
  const name = basename(out);
  if (isReferenceFile(name)) throw new InputError(`${out}: this name is kept for the night's scored reference; choose another`);
  if (isRecordingName(name) && existsSync(out) && !EXPORT_MARK.test(readBytes(out, 0, 512).toString('latin1'))) {
    throw new InputError(`${out}: --out would overwrite one of the night's files; choose another name`);
  }
}
