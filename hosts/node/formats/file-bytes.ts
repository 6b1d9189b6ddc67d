import { closeSync, openSync, readSync } from 'node:fs';

/** Fills as much of the buffer as the file holds. */
function fill(descriptor: number, buffer: Buffer, position: number): Buffer {
  let filled = 0;
  for (let count = 1; count > 0 && filled < buffer.length; filled += count) {
    count = readSync(descriptor, buffer, filled, buffer.length - filled, position + filled);
  }
  return buffer.subarray(0, filled);
}

/** Streams a part of a file through one buffer. Only the last chunk may be short. */
export function* readChunks(file: string, chunkBytes: number, start = 0, end = Infinity): Generator<Buffer, void> {
  const descriptor = openSync(file, 'r');
  try {
    const buffer = Buffer.allocUnsafe(chunkBytes);
    for (let position = start; position < end; position += chunkBytes) {
      const chunk = fill(descriptor, buffer.subarray(0, Math.min(chunkBytes, end - position)), position);
      if (chunk.length > 0) yield chunk;
      if (chunk.length < chunkBytes) return;
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Fewer bytes come back where the file ends first. */
export function readBytes(file: string, start: number, length: number): Buffer {
  const [bytes = Buffer.alloc(0)] = readChunks(file, length, start, start + length);
  return bytes;
}

/** UTF-8 where it is valid, else the Western code page that older programs write. */
export function decodeText(bytes: Buffer): string {
  const text = bytes.toString('utf8');
  return text.includes('\ufffd') ? bytes.toString('latin1') : text;
}
