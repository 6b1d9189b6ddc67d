// The part of CBOR (RFC 8949) that SMP uses: integers, byte and text strings, arrays, maps, booleans and null.
import { concat } from '../protocol/bytes.js';
import { Refusal } from './refusal.js';

/** Maps are read into a Map: XS has room for a fixed number of property names, which a client must not use up. */
export type CborMap = Map<Decoded, Decoded>;
export type Decoded = number | string | boolean | null | Uint8Array | Decoded[] | CborMap;
/** Fields that are undefined are left out. Numbers are whole and fit 32 bits. */
export type Encodable = number | string | boolean | Uint8Array | Encodable[] | { [name: string]: Encodable | undefined };

const enum Major {
  Unsigned,
  Negative,
  Bytes,
  Text,
  Array,
  Map,
  Simple = 7,
}
const FALSE = 20;
const TRUE = 21;
const NULL = 22;
const INDEFINITE = 31;
const BREAK = 0xff;
const PERCENT = 0x25;
// These bound the stack and the heap that one request can take.
const MAX_DEPTH = 6;
const MAX_ITEMS = 96;

function malformed(why: string): Refusal {
  return new Refusal('bad-request', `the CBOR ${why}`);
}

// The URI functions are the one UTF-8 codec that every engine has.
function decodeText(bytes: Uint8Array): string {
  let escaped = '';
  for (const byte of bytes) {
    const isPlain = byte >= 0x20 && byte < 0x7f && byte !== PERCENT;
    escaped += isPlain ? String.fromCharCode(byte) : `%${byte.toString(16).padStart(2, '0')}`;
  }
  try {
    return decodeURIComponent(escaped);
  } catch {
    throw malformed('holds text that is not UTF-8');
  }
}

function encodeText(text: string): Uint8Array {
  const escaped = encodeURIComponent(text);
  const bytes = new Uint8Array(escaped.length);
  let length = 0;
  for (let i = 0; i < escaped.length; i++) {
    const isEscape = escaped[i] === '%';
    bytes[length++] = isEscape ? parseInt(escaped.slice(i + 1, i + 3), 16) : escaped.charCodeAt(i);
    if (isEscape) i += 2;
  }
  return bytes.subarray(0, length);
}

class Decoder {
  readonly #bytes: Uint8Array;
  #at = 0;
  #items = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  whole(): Decoded {
    const value = this.#item(0);
    if (this.#at < this.#bytes.length) throw malformed('goes on after its end');
    return value;
  }

  #take(length: number): Uint8Array {
    if (length > this.#bytes.length - this.#at) throw malformed('ends early');
    return this.#bytes.subarray(this.#at, (this.#at += length));
  }

  #argument(info: number): number {
    if (info < 24) return info;
    if (info > 27) throw malformed('has an unsupported length');
    return this.#take(1 << (info - 24)).reduce((value, byte) => value * 256 + byte, 0);
  }

  #each(info: number, readEntry: () => void): void {
    if (info !== INDEFINITE) {
      for (let left = this.#argument(info); left > 0; left--) readEntry();
      return;
    }
    while (this.#bytes[this.#at] !== BREAK) readEntry();
    this.#at++;
  }

  #item(depth: number): Decoded {
    if (depth > MAX_DEPTH || ++this.#items > MAX_ITEMS) throw malformed('has too many items or levels');
    const [head] = this.#take(1);
    const info = head & 31;
    switch (head >> 5) {
      case Major.Unsigned:
        return this.#argument(info);
      case Major.Negative:
        return -1 - this.#argument(info);
      case Major.Bytes:
        return this.#take(this.#argument(info));
      case Major.Text:
        return decodeText(this.#take(this.#argument(info)));
      case Major.Array: {
        const array: Decoded[] = [];
        this.#each(info, () => array.push(this.#item(depth + 1)));
        return array;
      }
      case Major.Map: {
        const map: CborMap = new Map();
        this.#each(info, () => map.set(this.#item(depth + 1), this.#item(depth + 1)));
        return map;
      }
      case Major.Simple:
        if (info >= FALSE && info <= NULL) return info === NULL ? null : info === TRUE;
    }
    throw malformed('holds an unsupported type');
  }
}

/** Byte strings in the result are views of `bytes`. */
export function decodeCbor(bytes: Uint8Array): Decoded {
  return new Decoder(bytes).whole();
}

function headOf(major: Major, argument: number): Uint8Array {
  const type = major << 5;
  if (argument < 24) return Uint8Array.of(type | argument);
  if (argument < 0x100) return Uint8Array.of(type | 24, argument);
  if (argument < 0x10000) return Uint8Array.of(type | 25, argument >> 8, argument);
  return Uint8Array.of(type | 26, argument >> 24, argument >> 16, argument >> 8, argument);
}

function append(value: Encodable, parts: Uint8Array[]): void {
  if (typeof value === 'number') {
    parts.push(value < 0 ? headOf(Major.Negative, -1 - value) : headOf(Major.Unsigned, value));
  } else if (typeof value === 'boolean') {
    parts.push(headOf(Major.Simple, value ? TRUE : FALSE));
  } else if (typeof value === 'string') {
    const bytes = encodeText(value);
    parts.push(headOf(Major.Text, bytes.length), bytes);
  } else if (value instanceof Uint8Array) {
    parts.push(headOf(Major.Bytes, value.length), value);
  } else if (Array.isArray(value)) {
    parts.push(headOf(Major.Array, value.length));
    for (const item of value) append(item, parts);
  } else {
    const names = Object.keys(value).filter((name) => value[name] !== undefined);
    parts.push(headOf(Major.Map, names.length));
    for (const name of names) {
      append(name, parts);
      append(value[name]!, parts);
    }
  }
}

export function encodeCbor(value: Encodable): Uint8Array {
  const parts: Uint8Array[] = [];
  append(value, parts);
  return concat(parts);
}
