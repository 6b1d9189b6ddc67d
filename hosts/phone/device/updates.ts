import { Refusal } from '../../../src/update/refusal.js';
import { SMP_CHARACTERISTIC, SMP_SERVICE } from '../../../src/update/smp.js';
import { UpdateClient, type UpdateStatus } from '../../node/update/client.js';
import type { ImageInfo } from '../../node/update/inspect.js';
import { foreseeRefusal, outcomeOf } from '../../node/update/outcome.js';
import { messageOf } from '../errors.js';
import { Observable } from '../observable.js';
import type { Connection, Peer } from './connection.js';
import { pause } from './pause.js';

const POLL_MS = 1000;
/** Long enough for the device to erase its slot or check a signature. */
const SILENCE_MS = 30_000;
const MAX_WRITE_BYTES = 512;
/** A restart that leaves the old firmware running, with no word of a rollback, is tried this often. */
const MAX_RESTARTS = 3;

export interface Image {
  readonly bytes: Uint8Array;
  readonly info: ImageInfo;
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

async function openUpdateClient({ link, client }: Peer): Promise<UpdateClient> {
  const packetBytes = Math.min(MAX_WRITE_BYTES, client.hello.maximumWrite);
  let cancelTimer: (() => void) | undefined;
  const updates = new UpdateClient(async (frame) => {
    // A reply that never comes ends the link, and the next link resumes the upload.
    cancelTimer = link.after(SILENCE_MS, () => link.close());
    for (let at = 0; at < frame.length; at += packetBytes) {
      await link.writeWithoutResponse(SMP_SERVICE, SMP_CHARACTERISTIC, frame.subarray(at, at + packetBytes));
    }
  });
  const request = updates.request.bind(updates);
  updates.request = (...values) => request(...values).finally(() => cancelTimer?.());
  void link.closed.then(() => updates.close(new Error('the link dropped')));
  await link.subscribe(SMP_SERVICE, SMP_CHARACTERISTIC, (bytes) => updates.receive(bytes));
  return updates;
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
    if (!this.#clients.has(peer)) this.#clients.set(peer, openUpdateClient(peer));
    return this.#clients.get(peer)!;
  }

  async #install({ bytes, info }: Image, signal: AbortSignal): Promise<void> {
    const show = (step: UpdateStep, share?: number): void => {
      signal.throwIfAborted();
      this.state.patch({ step, share });
    };
    let restarts = 0;
    for (;;) {
      const peer = (await this.#connection.state.until((state) => state.peer?.link.isOpen === true, signal)).peer!;
      try {
        const client = await this.#clientOf(peer);
        const status = await this.readStatus(peer);
        const outcome = outcomeOf(status, info.hash);
        // A rollback from before this attempt is no outcome of it.
        if (outcome === 'installed' || (outcome === 'rolled-back' && restarts > 0)) return show(outcome);
        if (status.state === 'trial') show('trial');
        else {
          const refusal = foreseeRefusal(status, info);
          if (refusal) throw new Refusal('fault', refusal);
          const force = this.#isForced;
          if (outcome === 'not-installed' || outcome === 'rolled-back') {
            await client.upload(bytes, { force, onProgress: (sent, length) => show('uploading', sent / length) });
          }
          // Once marked, the image boots at the next restart whatever we do, so that waits too.
          if (outcome !== 'pending' && !force && (await this.readStatus(peer)).mustWait) throw new Refusal('asleep', '');
          signal.throwIfAborted();
          if (outcome !== 'pending' && ++restarts > MAX_RESTARTS) throw new Refusal('fault', 'the device keeps starting its old firmware');
          await client.test(info.hash);
          await client.reset({ force });
          show('restarting');
          await Promise.race([peer.link.closed, pause(SILENCE_MS, signal)]);
          continue;
        }
      } catch (error) {
        if (error instanceof Refusal && error.code === 'asleep') show('waiting');
        // A browser may fail the operation before it reports the drop.
        else if ((error as Error).name === 'NetworkError') peer.link.close();
        else if (error instanceof Refusal || peer.link.isOpen) throw error;
      }
      await pause(POLL_MS, signal);
    }
  }
}
