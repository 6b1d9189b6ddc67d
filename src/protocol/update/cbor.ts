// The part of CBOR (RFC 8949) that SMP uses: integers, byte and text strings, arrays, maps, booleans and null.
// Text is decoded as one character a byte. Our own text is ASCII, and this lets an echo return any bytes unchanged.
import { concat, fromAscii } from '../bytes.js';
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
/** Bounds the heap that one request can take. */
const MAX_ITEMS = 48;

function malformed(why: string): Refusal {
  return new Refusal('bad-request', `the CBOR ${why}`);
}

function decodeText(bytes: Uint8Array): string {
  let text = '';
  for (const byte of bytes) text += String.fromCharCode(byte);
  return text;
}

/** An array or a map whose items are still being read. A map's keys and values alternate. */
interface Open {
  readonly isMap: boolean;
  readonly length: number;
  readonly items: Decoded[];
}

function close({ isMap, items }: Open): Decoded {
  if (!isMap) return items;
  if (items.length % 2 !== 0) throw malformed('has a key without a value');
  const map: CborMap = new Map();
  for (let i = 0; i < items.length; i += 2) map.set(items[i], items[i + 1]);
  return map;
}

/** Does not recurse, because XS has a small stack and an overflow is fatal. */
class Decoder {
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  whole(): Decoded {
    const root: Open = { isMap: false, length: 1, items: [] };
    const stack = [root];
    for (let count = 0; root.items.length === 0;) {
      const open = stack[stack.length - 1];
      const isBreak = open.length === Infinity && this.#bytes[this.#at] === BREAK;
      if (isBreak || open.items.length === open.length) {
        if (isBreak) this.#at++;
        stack.pop();
        stack[stack.length - 1].items.push(close(open));
        continue;
      }
      if (++count > MAX_ITEMS) throw malformed(`has more than ${MAX_ITEMS} items`);
      const head = this.#take(1)[0];
      const major = head >> 5;
      const info = head & 31;
      if (major === Major.Array || major === Major.Map) {
        const entries = info === INDEFINITE ? Infinity : this.#argument(info);
        stack.push({ isMap: major === Major.Map, length: major === Major.Map ? 2 * entries : entries, items: [] });
      } else {
        open.items.push(this.#scalar(major, info));
      }
    }
    if (this.#at < this.#bytes.length) throw malformed('goes on after its end');
    return root.items[0];
  }

  #take(length: number): Uint8Array {
    if (length > this.#bytes.length - this.#at) throw malformed('ends early');
    return this.#bytes.subarray(this.#at, (this.#at += length));
  }

  #argument(info: number): number {
    if (info < 24) return info;
    if (info > 27) throw malformed('has an unsupported length');
    let value = 0;
    for (const byte of this.#take(1 << (info - 24))) value = value * 256 + byte;
    return value;
  }

  #scalar(major: Major, info: number): Decoded {
    if (major === Major.Unsigned) return this.#argument(info);
    if (major === Major.Negative) return -1 - this.#argument(info);
    if (major === Major.Bytes) return this.#take(this.#argument(info));
    if (major === Major.Text) return decodeText(this.#take(this.#argument(info)));
    if (major === Major.Simple && info >= FALSE && info <= NULL) return info === NULL ? null : info === TRUE;
    throw malformed('holds an unsupported type');
  }
}

/** Byte strings in the result are views of `bytes`. */
export function decodeCbor(bytes: Uint8Array): Decoded {
  return new Decoder(bytes).whole();
}

/** Writes into one buffer, since on XS a list of small views would take hundreds of the heap's slots. */
class Encoder {
  #bytes: Uint8Array = new Uint8Array(64);
  #length = 0;

  whole(value: Encodable): Uint8Array {
    this.#append(value);
    return this.#bytes.slice(0, this.#length);
  }

  #append(value: Encodable): void {
    if (typeof value === 'number') {
      if (value < 0) this.#head(Major.Negative, -1 - value);
      else this.#head(Major.Unsigned, value);
    } else if (typeof value === 'boolean') {
      this.#head(Major.Simple, value ? TRUE : FALSE);
    } else if (typeof value === 'string' || value instanceof Uint8Array) {
      this.#head(typeof value === 'string' ? Major.Text : Major.Bytes, value.length);
      this.#write(typeof value === 'string' ? fromAscii(value) : value);
    } else if (Array.isArray(value)) {
      this.#head(Major.Array, value.length);
      for (const item of value) this.#append(item);
    } else {
      const names = Object.keys(value).filter((name) => value[name] !== undefined);
      this.#head(Major.Map, names.length);
      for (const name of names) {
        this.#append(name);
        this.#append(value[name]!);
      }
    }
  }

  #head(major: Major, argument: number): void {
    const type = major << 5;
    if (argument < 24) this.#write([type | argument]);
    else if (argument < 0x100) this.#write([type | 24, argument]);
    else if (argument < 0x10000) this.#write([type | 25, argument >> 8, argument]);
    else this.#write([type | 26, argument >> 24, argument >> 16, argument >> 8, argument]);
  }

  #write(part: ArrayLike<number>): void {
    const end = this.#length + part.length;
    if (end > this.#bytes.length) this.#bytes = concat([this.#bytes, new Uint8Array(end)]);
    this.#bytes.set(part, this.#length);
    this.#length = end;
  }
}

export function encodeCbor(value: Encodable): Uint8Array {
  return new Encoder().whole(value);
}
