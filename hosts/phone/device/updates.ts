import { DeviceError } from '../../../src/client/sync/link.js';
import { Refusal } from '../../../src/protocol/update/refusal.js';
import { SMP_CHARACTERISTIC, SMP_SERVICE } from '../../../src/protocol/update/smp.js';
import { UpdateClient, type UpdateStatus } from '../../../src/client/update/client.js';
import type { ImageInfo } from '../../../src/client/update/inspect.js';
import { outcomeOf } from '../../../src/client/update/outcome.js';
import type { GattLink } from '../bluetooth/gatt-link.js';
import { messageOf } from '../errors.js';
import { Observable } from '../observable.js';
import { isDrop, type Connection, type Peer } from './connection.js';
import { pause } from './pause.js';

const POLL_MS = 1000;
/** Long enough for the device to erase its slot or check a signature. */
const SILENCE_MS = 30_000;
const MAX_WRITE_BYTES = 512;
/** A restart that leaves the old firmware running, with no word of a rollback, is tried this often. */
const MAX_ACTIVATIONS = 3;

export interface Image {
  readonly bytes: Uint8Array;
  readonly info: ImageInfo;
}

interface Run extends Image {
  readonly signal: AbortSignal;
  activations: number;
}

export type UpdateStep = 'uploading' | 'waiting' | 'restarting' | 'trial' | 'installed' | 'rolled-back' | 'failed';

export interface UpdateState {
  /** The device's last word. */
  readonly status?: UpdateStatus;
  readonly image?: Image;
  /** Unset until the user starts. */
  readonly step?: UpdateStep;
  readonly share?: number;
  readonly problem?: string;
}

export function isUnderWay(step: UpdateStep | undefined): boolean {
  return step === 'uploading' || step === 'waiting' || step === 'restarting' || step === 'trial';
}

/** The update client on one link. A reply that never comes ends the link, and the next link resumes the upload. */
class LinkedUpdateClient extends UpdateClient {
  readonly #link: GattLink;

  private constructor(link: GattLink, packetBytes: number) {
    super(async (frame) => {
      for (let at = 0; at < frame.length; at += packetBytes) {
        await link.writeWithoutResponse(SMP_SERVICE, SMP_CHARACTERISTIC, frame.subarray(at, at + packetBytes));
      }
    });
    this.#link = link;
  }

  static async open({ link, client }: Peer): Promise<UpdateClient> {
    const updates = new LinkedUpdateClient(link, Math.min(MAX_WRITE_BYTES, client.hello.maximumWrite));
    void link.closed.then(() => updates.close(new DeviceError('closed')));
    await link.subscribe(SMP_SERVICE, SMP_CHARACTERISTIC, (bytes) => updates.receive(bytes));
    return updates;
  }

  override request(...request: Parameters<UpdateClient['request']>): ReturnType<UpdateClient['request']> {
    const cancelTimer = this.#link.after(SILENCE_MS, () => this.#link.close());
    return super.request(...request).finally(cancelTimer);
  }
}

/** Sees an update through. Each step follows from the device's status alone, so a drop at any point is resumed. */
export class Updates {
  readonly state = new Observable<UpdateState>({});
  readonly #connection: Connection;
  readonly #clients = new WeakMap<Peer, Promise<UpdateClient>>();
  #running: AbortController | undefined;
  #isForced = false;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  async readStatus(peer: Peer): Promise<UpdateStatus> {
    const status = await (await this.#clientOf(peer)).status();
    this.state.patch({ status });
    return status;
  }

  /** Without an image, it calls off what has not reached the device yet. */
  select(image?: Image): void {
    this.#running?.abort();
    this.state.set({ status: this.state.value.status, image });
  }

  start(): void {
    const { signal } = (this.#running = new AbortController());
    this.#isForced = false;
    this.state.patch({ step: 'uploading', share: 0, problem: undefined });
    this.#install(this.state.value.image!, signal).catch((error: unknown) => {
      if (!signal.aborted) this.state.patch({ step: 'failed', problem: messageOf(error) });
    });
  }

  force(): void {
    this.#isForced = true;
  }

  #clientOf(peer: Peer): Promise<UpdateClient> {
    if (!this.#clients.has(peer)) this.#clients.set(peer, LinkedUpdateClient.open(peer));
    return this.#clients.get(peer)!;
  }

  async #install(image: Image, signal: AbortSignal): Promise<void> {
    const run: Run = { ...image, signal, activations: 0 };
    for (;;) {
      const peer = (await this.#connection.state.until((state) => state.peer?.link.isOpen === true, signal)).peer!;
      try {
        if (await this.#advance(run, peer)) return;
      } catch (error) {
        if (error instanceof Refusal && error.code === 'asleep') this.#show(run, 'waiting');
        // A browser may fail the operation before it reports the drop.
        else if (isDrop(error)) peer.link.close();
        else throw error;
      }
      await pause(POLL_MS, signal);
    }
  }

  /** Does what the device's status calls for, and tells whether the update is over. */
  async #advance(run: Run, peer: Peer): Promise<boolean> {
    const { bytes, info, signal } = run;
    const force = this.#isForced;
    const client = await this.#clientOf(peer);
    const status = await this.readStatus(peer);
    const outcome = outcomeOf(status, info.hash);
    if (outcome === 'pending' || outcome === 'trial') run.activations ||= 1;
    // A rollback from before this run is no outcome of it.
    if (outcome === 'installed' || (outcome === 'rolled-back' && run.activations > 0)) {
      this.#show(run, outcome);
      return true;
    }
    if (status.state === 'trial') {
      this.#show(run, 'trial');
      return false;
    }
    if (outcome !== 'pending') {
      const onProgress = (sent: number, length: number): void => this.#show(run, 'uploading', sent / length);
      if (outcome !== 'uploaded') await client.upload(bytes, { force, onProgress });
      // Once activated, the image boots at any restart and cannot be called off, so that waits for the sleeper too.
      if (!force && (await this.readStatus(peer)).mustWait) throw new Refusal('asleep', 'someone is asleep');
      signal.throwIfAborted();
      if (++run.activations > MAX_ACTIVATIONS) throw new Error('the device keeps starting its old firmware');
      await client.test(info.hash);
    }
    await client.reset({ force });
    this.#show(run, 'restarting');
    await Promise.race([peer.link.closed, pause(SILENCE_MS, signal)]);
    return false;
  }

  #show({ signal }: Run, step: UpdateStep, share?: number): void {
    signal.throwIfAborted();
    this.state.patch({ step, share });
  }
}
