// Checksums are signed, because XS stores an integer of 2^31 or more as a double, which the chip emulates in software.
const NIBBLES: readonly number[] = Object.freeze(
  Array.from({ length: 16 }, (_, value) => {
    for (let bit = 0; bit < 4; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
    return value;
  }),
);

export type Crc32 = (bytes: Uint8Array, seed: number, from: number, to: number) => number;

declare global {
  /** An XS host sets this to hosts/xs/kernels/crc32.c, because on XS the loop below costs a thousand instructions a byte. */
  var hostCrc32: Crc32 | undefined;
}

/** zlib's `crc32(bytes, seed)`, as a signed integer. To checksum data in parts, pass each result as the next seed. */
export function crc32(bytes: Uint8Array, seed = 0, from = 0, to = bytes.length): number {
  const { hostCrc32 } = globalThis;
  if (hostCrc32) return hostCrc32(bytes, seed, from, to);
  let crc = ~seed;
  for (let i = from; i < to; i++) {
    crc ^= bytes[i];
    crc = (crc >>> 4) ^ NIBBLES[crc & 15];
    crc = (crc >>> 4) ^ NIBBLES[crc & 15];
  }
  return ~crc;
}

export const CRC_BYTES = 4;

/** Writes at `at` the checksum of the bytes before it. */
export function putCrc(bytes: Uint8Array, at: number, seed = 0): void {
  const crc = crc32(bytes, seed, 0, at);
  for (let i = 0; i < CRC_BYTES; i++) bytes[at + i] = crc >> (8 * i);
}

/** Whether the bytes from `from` up to `at` are followed by their checksum. */
export function hasCrc(bytes: Uint8Array, at: number, seed = 0, from = 0): boolean {
  const stored = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
  return at + CRC_BYTES <= bytes.length && stored === crc32(bytes, seed, from, at);
}
