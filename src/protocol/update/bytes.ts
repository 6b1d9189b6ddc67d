import type { Cryptography } from './cryptography.js';

export function sha256(cryptography: Cryptography, bytes: Uint8Array): Uint8Array {
  const digest = cryptography.sha256();
  digest.write(bytes);
  return new Uint8Array(digest.close());
}

/** Reads a C string. What is not printable ASCII becomes `?`, since these names end up in messages. */
export function readName(bytes: Uint8Array): string {
  let name = '';
  for (const byte of bytes) {
    if (byte === 0) break;
    name += byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '?';
  }
  return name;
}
