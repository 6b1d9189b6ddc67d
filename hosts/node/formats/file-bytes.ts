// Reads a file's content, which for a gzipped file is what it unpacks to.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { unpack, type Unpacked } from './gzip.js';

const GZIP_START = Buffer.from([0x1f, 0x8b, 0x08]);

/** Fills as much of the buffer as the content holds from `position`. */
function fill(content: Buffer | number, buffer: Buffer, position: number): Buffer {
  if (typeof content !== 'number') return buffer.subarray(0, content.subarray(position).copy(buffer));
  let filled = 0;
  for (let count = 1; count > 0 && filled < buffer.length; filled += count) {
    count = readSync(content, buffer, filled, buffer.length - filled, position + filled);
  }
  return buffer.subarray(0, filled);
}

function contentOf(file: string, descriptor: number): Unpacked {
  const isGzip = fill(descriptor, Buffer.alloc(GZIP_START.length), 0).equals(GZIP_START);
  return isGzip ? unpack(file, descriptor) : { content: descriptor, size: fstatSync(descriptor).size, isCutShort: false };
}

function describeContent(file: string): Omit<Unpacked, 'content'> {
  const descriptor = openSync(file, 'r');
  try {
    return contentOf(file, descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export const contentBytes = (file: string): number => describeContent(file).size;

export const isCutGzip = (file: string): boolean => describeContent(file).isCutShort;

/** Streams a part of the content through one buffer. Only the last chunk may be short. */
export function* readChunks(file: string, chunkBytes: number, start = 0, end = Infinity): Generator<Buffer, void> {
  const descriptor = openSync(file, 'r');
  try {
    const { content } = contentOf(file, descriptor);
    const buffer = Buffer.allocUnsafe(chunkBytes);
    for (let position = start; position < end; position += chunkBytes) {
      const chunk = fill(content, buffer.subarray(0, Math.min(chunkBytes, end - position)), position);
      if (chunk.length > 0) yield chunk;
      if (chunk.length < chunkBytes) return;
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Fewer bytes come back where the content ends first. */
export function readBytes(file: string, start: number, length: number): Buffer {
  const [bytes = Buffer.alloc(0)] = readChunks(file, length, start, start + length);
  return bytes;
}
