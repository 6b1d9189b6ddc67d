// The companion's side of an update. It has no timers: its caller owns timeouts and reconnecting. Also runs in browsers.
import { fromHex, toHex } from '../../protocol/bytes.js';
import { sha256 } from '../../protocol/update/bytes.js';
import type { CborMap } from '../../protocol/update/cbor.js';
import type { UpdateState } from '../../device/update/installer.js';
import { Refusal, type RefusalCode, REFUSALS } from '../../protocol/update/refusal.js';
import { Command, decodeBody, encodeFrame, type Fields, FrameReader, type Header, Operation } from '../../protocol/update/smp.js';
import { CRYPTOGRAPHY } from './cryptography.js';

/** Small enough that a request, with its header and other fields, fits the device's frame. */
const CHUNK_BYTES = 1408;
/** Without a limit, a device that keeps asking for an earlier offset would make the upload endless. */
const MAX_SETBACKS = 8;

/** Hashes are in hex. */
export interface UpdateStatus {
  readonly state: UpdateState;
  readonly version: string;
  readonly hash: string;
  readonly chip: string;
  readonly board: string;
  /** Undefined if the firmware has no key, and so takes no updates. */
  readonly keyHash?: string;
  /** Someone is asleep. */
  readonly mustWait: boolean;
  readonly idleVersion?: string;
  readonly idleHash?: string;
  /** After a rollback: the failed self-tests, separated by commas, or `interrupted`. */
  readonly failure?: string;
}

export interface UploadOptions {
  /** Uploads even if someone is asleep. */
  readonly force?: boolean;
  readonly onProgress?: (sentBytes: number, totalBytes: number) => void;
}

interface Awaited {
  readonly request: Header;
  resolve(reply: CborMap): void;
  reject(error: unknown): void;
}

function refusalIn(reply: CborMap): Refusal | undefined {
  if (!reply.get('rc') && !reply.has('err')) return undefined;
  const [, code = '', message] = /^([a-z-]+): (.*)$/s.exec(String(reply.get('rsn'))) ?? [];
  const known = Object.keys(REFUSALS).includes(code) ? (code as RefusalCode) : 'fault';
  return new Refusal(known, message ?? 'the device refused, and gave no reason');
}

/** One client serves one connection, one request at a time. What the device turns down rejects with a `Refusal`. */
export class UpdateClient {
  readonly #send: (frame: Uint8Array) => Promise<void> | void;
  readonly #reader = new FrameReader((header, body) => this.#onReply(header, body));
  #queue: Promise<unknown> = Promise.resolve();
  #sequence = 0;
  #awaited?: Awaited;
  #closedBy?: Error;

  /** `send` gets whole frames of up to 1536 bytes, and may cut them anywhere. */
  constructor(send: (frame: Uint8Array) => Promise<void> | void) {
    this.#send = send;
  }

  /** Takes each notification of the SMP characteristic. */
  receive(bytes: Uint8Array): void {
    this.#reader.push(bytes);
  }

  /** Rejects the pending request and all later ones: for a dropped link, a timeout or a cancel. */
  close(reason: Error): void {
    this.#closedBy = reason;
    this.#awaited?.reject(reason);
  }

  async status(): Promise<UpdateStatus> {
    const reply = await this.request(Operation.Read, Command.UpdateStatus);
    const entries = [...reply].map(([name, value]) => [name, value instanceof Uint8Array ? toHex(value) : value]);
    return Object.fromEntries(entries) as UpdateStatus;
  }

  /** Resolves once the device has verified the image. After a dropped link or a wait, call it again to resume. */
  async upload(image: Uint8Array, { force, onProgress }: UploadOptions = {}): Promise<void> {
    const first = { len: image.length, sha: sha256(CRYPTOGRAPHY, image) };
    let offset = 0;
    let setbacks = 0;
    do {
      const data = image.subarray(offset, offset + CHUNK_BYTES);
      const fields = { off: offset, data, force: force || undefined, ...(offset === 0 && first) };
      const next = (await this.request(Operation.Write, Command.ImageUpload, fields)).get('off');
      if (typeof next !== 'number' || next < 0 || next > image.length || (next <= offset && ++setbacks > MAX_SETBACKS)) {
        throw new Refusal('fault', 'the device does not get on with the upload');
      }
      offset = next;
      onProgress?.(offset, image.length);
    } while (offset < image.length);
  }

  /** Marks the uploaded image to boot on trial at the next restart. */
  async test(hash: string): Promise<void> {
    await this.request(Operation.Write, Command.ImageState, { hash: fromHex(hash), confirm: false });
  }

  /** If this is refused with `asleep` after `test`, the device restarts by itself once the sleeper has woken. */
  async reset({ force }: { force?: boolean } = {}): Promise<void> {
    await this.request(Operation.Write, Command.Reset, { force: force ? 1 : undefined });
  }

  request(operation: Operation, command: Command, fields: Fields = {}): Promise<CborMap> {
    const reply = this.#queue.then(() => this.#exchange(operation, command, fields));
    this.#queue = reply.catch(() => undefined);
    return reply;
  }

  #exchange(operation: Operation, command: Command, fields: Fields): Promise<CborMap> {
    return new Promise((resolve, reject) => {
      if (this.#closedBy) throw this.#closedBy;
      const request = { operation, command, version: 1, sequence: this.#sequence++ & 0xff };
      this.#awaited = { request, resolve, reject };
      Promise.resolve(this.#send(encodeFrame(request, fields))).catch(reject);
    });
  }

  #onReply(header: Header, body: Uint8Array | undefined): void {
    const awaited = this.#awaited;
    if (header.sequence !== awaited?.request.sequence || header.command !== awaited.request.command) return;
    try {
      const reply = decodeBody(body?.slice());
      const refusal = refusalIn(reply);
      if (refusal) awaited.reject(refusal);
      else awaited.resolve(reply);
    } catch (error) {
      awaited.reject(error);
    }
  }
}
