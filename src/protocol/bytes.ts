/** The sizes in bytes of little-endian integers. A negative size is a signed integer. */
export type Layout = readonly number[];

function sizeOf(layout: Layout): number {
  let size = 0;
  for (let i = 0; i < layout.length; i++) size += Math.abs(layout[i]);
  return size;
}

export function putInteger(bytes: Uint8Array, at: number, size: number, value: number): void {
  for (let i = 0; i < size; i++) bytes[at + i] = value >> (8 * i);
}

export function getUnsigned(bytes: Uint8Array, at: number, size: number): number {
  let value = 0;
  for (let i = 0; i < size; i++) value |= bytes[at + i] << (8 * i);
  return value >>> 0;
}

/** Encodes the values by the layout, and appends `tail`. */
export function pack(layout: Layout, values: readonly number[], tail: ArrayLike<number> = []): Uint8Array {
  const bytes = new Uint8Array(sizeOf(layout) + tail.length);
  let at = 0;
  for (let i = 0; i < layout.length; i++) {
    putInteger(bytes, at, Math.abs(layout[i]), values[i]);
    at += Math.abs(layout[i]);
  }
  bytes.set(tail, at);
  return bytes;
}

/** Thrown when bytes cannot be decoded, or a value is out of range. */
export class MalformedError extends Error {}

/** Ignores bytes past the layout, where later versions add fields. */
export function unpack(layout: Layout, bytes: Uint8Array, at = 0): number[] {
  if (bytes.length < at + sizeOf(layout))
    throw new MalformedError(`${bytes.length} bytes where ${at + sizeOf(layout)} are needed`);
  return layout.map((signedSize) => {
    const size = Math.abs(signedSize);
    const value = getUnsigned(bytes, at, size);
    at += size;
    return signedSize < 0 ? (value << (32 - 8 * size)) >> (32 - 8 * size) : value;
  });
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Shares the view's memory: it makes no copy. */
export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

export function concat(parts: readonly ArrayLike<number>[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

/** The first name is bit 0. */
export function packFlags<Name extends string>(names: readonly Name[], flags: Readonly<Record<Name, boolean>>): number {
  return names.reduce((bits, name, bit) => (flags[name] ? bits | (1 << bit) : bits), 0);
}

export function unpackFlags<Name extends string>(names: readonly Name[], bits: number): Record<Name, boolean> {
  return Object.fromEntries(names.map((name, bit) => [name, (bits & (1 << bit)) !== 0])) as Record<Name, boolean>;
}

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, i) => byte === b[i]);
}

export function fromAscii(text: string): Uint8Array {
  // On XS, `Uint8Array.from` would hold a slot of the heap for each character.
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

export function toHex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

export function fromHex(hex: string): Uint8Array {
  if (hex.length % 2 !== 0 || !Array.from(hex).every((digit) => '0123456789abcdefABCDEF'.includes(digit))) {
    throw new MalformedError('expected pairs of hexadecimal digits');
  }
  return Uint8Array.from({ length: hex.length / 2 }, (_, i) => parseInt(hex.slice(2 * i, 2 * i + 2), 16));
}
