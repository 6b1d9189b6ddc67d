import { InputError } from '../../../src/client/input-error.js';
import { size } from './format.js';

/** Reads a file that the user picked, and names it in any complaint. */
export async function readFile<T>(
  file: File,
  kind: string,
  mostBytes: number,
  parse: (bytes: Uint8Array) => T,
): Promise<Awaited<T>> {
  try {
    if (file.size === 0) throw new InputError('the file is empty');
    if (file.size > mostBytes) throw new InputError(`at ${size(file.size)}, it is too large to be ${kind}`);
    return await parse(new Uint8Array(await file.arrayBuffer()));
  } catch (error) {
    throw new InputError(`“${file.name}”: ${(error as Error).message}`, { cause: error });
  }
}
