// SMP, the Simple Management Protocol of MCUmgr: an 8-byte header, then a CBOR map.
import { concat, viewOf } from '../bytes.js';
import { type CborMap, decodeCbor, type Encodable, encodeCbor } from './cbor.js';
import { Refusal } from './refusal.js';

export const SMP_SERVICE = '8d53dc1d-1db7-4cd3-868b-8a527460aa84';
export const SMP_CHARACTERISTIC = 'da2e7828-fbce-4e01-ae9e-261174997c48';

const HEADER_BYTES = 8;
/** Clients over UDP fill a datagram of 1472 bytes, whatever size the device asks for. */
export const FRAME_BYTES = 1536;

/** A reply's operation is its request's plus one. */
export const enum Operation {
  Read = 0,
  Write = 2,
}

/** The group times 256, plus the command within it. */
export const enum Command {
  Echo = 0x0000,
  Reset = 0x0005,
  Parameters = 0x0006,
  ApplicationInfo = 0x0007,
  BootloaderInfo = 0x0008,
  ImageState = 0x0100,
  ImageUpload = 0x0101,
  ImageErase = 0x0105,
  SlotInfo = 0x0106,
  /** A Lullwave command. It is separate because clients reject a standard reply that has extra fields. */
  UpdateStatus = 0x4c00,
}

export interface Header {
  readonly operation: number;
  /** 0 for SMP version 1, 1 for version 2. */
  readonly version: number;
  readonly sequence: number;
  readonly command: number;
}

export type Fields = Record<string, Encodable | undefined>;

export function encodeFrame({ operation, version, sequence, command }: Header, fields: Fields): Uint8Array {
  const body = encodeCbor(fields);
  const { length } = body;
  return concat([[(version << 3) | operation, 0, length >> 8, length, command >> 16, command >> 8, sequence, command], body]);
}

/** An empty body counts as an empty map. */
export function decodeBody(body: Uint8Array | undefined): CborMap {
  if (!body) throw new Refusal('too-large', `a frame may have at most ${FRAME_BYTES} bytes`);
  const fields = body.length > 0 ? decodeCbor(body) : new Map();
  if (!(fields instanceof Map)) throw new Refusal('bad-request', 'the CBOR is not a map');
  return fields;
}

/** `body` is valid during the call only, and undefined for a frame that was too long to keep. */
export type OnFrame = (header: Header, body: Uint8Array | undefined) => void;

/** Joins fragments of any size into frames. */
export class FrameReader {
  readonly #buffer = new Uint8Array(FRAME_BYTES);
  readonly #view = viewOf(this.#buffer);
  readonly #onFrame: OnFrame;
  #received = 0;

  constructor(onFrame: OnFrame) {
    this.#onFrame = onFrame;
  }

  /** Forgets an unfinished frame. */
  reset(): void {
    this.#received = 0;
  }

  push(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length;) {
      const part = bytes.subarray(at, at + this.#wanted - this.#received);
      if (this.#received + part.length <= FRAME_BYTES) this.#buffer.set(part, this.#received);
      this.#received += part.length;
      at += part.length;
      if (this.#received === this.#wanted) this.#deliver();
    }
  }

  get #wanted(): number {
    return HEADER_BYTES + (this.#received < HEADER_BYTES ? 0 : this.#view.getUint16(2));
  }

  #deliver(): void {
    const buffer = this.#buffer;
    const body = this.#received <= FRAME_BYTES ? buffer.subarray(HEADER_BYTES, this.#received) : undefined;
    const command = this.#view.getUint16(4) * 256 + buffer[7];
    this.reset();
    this.#onFrame({ operation: buffer[0] & 7, version: (buffer[0] >> 3) & 3, sequence: buffer[6], command }, body);
  }
}
