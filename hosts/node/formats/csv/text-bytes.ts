import { statSync } from 'node:fs';
import { fault } from '../../../../src/client/faults.js';
import { readBytes, readChunks } from '../file-bytes.js';

const CHUNK_BYTES = 256 * 1024;

function findEncoding(file: string): { encoding: string; markBytes: number } {
  const head = readBytes(file, 0, 256);
  const start = head.toString('hex', 0, 4);
  if (start === 'fffe0000' || start === '0000feff') throw fault(file, 'it is UTF-32 text; save it as UTF-8');
  if (start.startsWith('efbbbf')) return { encoding: 'utf-8', markBytes: 3 };
  if (start.startsWith('fffe')) return { encoding: 'utf-16le', markBytes: 2 };
  if (start.startsWith('feff')) return { encoding: 'utf-16be', markBytes: 2 };
  // Without a mark, UTF-16 shows in the zero half of each plain character.
  const [even, odd] = [0, 1].map((half) => head.filter((byte, i) => byte === 0 && i % 2 === half).length);
  const isWide = Math.abs(even - odd) > head.length / 3;
  return { encoding: isWide ? (odd > even ? 'utf-16le' : 'utf-16be') : 'utf-8', markBytes: 0 };
}

/** A text file without its byte-order mark, in an encoding that keeps ASCII as it is. */
export function* readTextBytes(file: string, onProgress?: (share: number) => void): Generator<Buffer, void> {
  const { encoding, markBytes } = findEncoding(file);
  const decoder = encoding === 'utf-8' ? undefined : new TextDecoder(encoding);
  const { size } = statSync(file);
  let readSoFar = markBytes;
  for (const chunk of readChunks(file, CHUNK_BYTES, markBytes, size)) {
    onProgress?.((readSoFar += chunk.length) / size);
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
  }
}
