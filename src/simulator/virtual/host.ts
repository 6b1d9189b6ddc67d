import { POLL_MS } from '../../device/firmware/firmware.js';
import type { DaysOptions } from '../index.js';
import { VirtualDevice, type DeviceOptions } from './device.js';
import { connectPhone } from './direct-link.js';
import type { GattEvent, GattReply } from './gatt-messages.js';
import { GattSession } from './gatt-session.js';
import { DAY_MS, eveningsBefore, sleepFrom } from './past-nights.js';

/** When the timer is delayed, as in a hidden tab, the device catches up by at most this much. */
const LONGEST_TICK_MS = 1000;
/** Long enough for the device to treat two stays in bed as separate nights. */
const LEAST_DAYTIME_MS = 5 * 3_600_000;
const SLICE_S = 3600;
const INSTALLER = 'the phone that set the clock';

export interface HostOptions extends Pick<DeviceOptions, 'seed' | 'publicKey' | 'encryptCcm'>, Pick<DaysOptions, 'sensor'> {
  /** How many past nights the device starts with. The last one ends this morning. */
  readonly nights?: number;
  /** Simulated seconds per real second. */
  readonly speed?: number;
  readonly mtu?: number;
  /** Nobody goes to bed. */
  readonly emptyBed?: boolean;
}

const pause = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));

/** Keeps a virtual device running in real time, for the phones that come and go. */
export class VirtualHost {
  readonly device: VirtualDevice;
  readonly mtu: number | undefined;
  speed: number;
  readonly #options: HostOptions;
  readonly #startMs = Date.now();
  #timer: ReturnType<typeof setInterval> | undefined;
  #work: Promise<unknown> = Promise.resolve();
  #isBusy = false;
  #scenes = 0;

  constructor(options: HostOptions = {}) {
    const { nights = 0, speed = 1, publicKey, encryptCcm } = options;
    this.#options = options;
    this.mtu = options.mtu;
    this.speed = speed;
    const startMs = nights > 0 ? eveningsBefore(this.#startMs, nights)[0] - LEAST_DAYTIME_MS : this.#startMs;
    // The board's seed is random so that each start has a new log identity. Otherwise a browser would mistake this log for an
    // earlier one. `options.seed` chooses only the sleeper.
    this.device = new VirtualDevice({ seed: Math.random(), publicKey, encryptCcm, startMs, scene: this.#tonight() });
  }

  async start(onProgress?: (share: number) => void): Promise<void> {
    const { device } = this;
    const { nights = 0 } = this.#options;
    if (nights > 0) {
      await (await connectPhone(device, { phone: INSTALLER })).client.setTime(device.board.nowMs);
      device.board.radio.forgetBonds();
      await this.#sleepUntil(() => Date.now(), eveningsBefore(this.#startMs, nights), onProgress);
    }
    let tickedMs = Date.now();
    this.#timer = setInterval(() => {
      const elapsedMs = Math.max(0, Math.min(LONGEST_TICK_MS, Date.now() - tickedMs));
      tickedMs = Date.now();
      if (!this.#isBusy) device.advance((elapsedMs / 1000) * (this.#isPairing() ? Math.min(1, this.speed) : this.speed));
    }, POLL_MS);
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  openSession(send: (message: GattReply | GattEvent) => void): GattSession {
    return new GattSession(this, send);
  }

  advance(seconds: number): Promise<void> {
    return this.#inTurn(async () => {
      for (let left = seconds; left > 0; left -= SLICE_S) {
        this.device.advance(Math.min(left, SLICE_S));
        await pause();
      }
    });
  }

  /** The device loses its clock. */
  powerCut(offS: number): Promise<void> {
    return this.#inTurn(async () => {
      this.device.cutPower();
      this.device.advance(offS);
      this.device.powerOn();
    });
  }

  /** Advances by whole days, so that the nights still fall at night-time after a phone sets the clock back to the present. */
  sleepNights(nights: number, onProgress?: (share: number) => void): Promise<void> {
    return this.#inTurn(() => {
      const clockMs = this.#clockMs();
      let endMs = clockMs + nights * DAY_MS;
      while (eveningsBefore(endMs, nights)[0] < clockMs + LEAST_DAYTIME_MS) endMs += DAY_MS;
      return this.#sleepUntil(() => endMs, eveningsBefore(endMs, nights), onProgress);
    });
  }

  async #sleepUntil(endMs: () => number, evenings: readonly number[], onProgress?: (share: number) => void): Promise<void> {
    const { device } = this;
    for (const [i, eveningMs] of evenings.entries()) {
      sleepFrom(device, eveningMs - this.#clockMs(), this.#nextSeed());
      onProgress?.((i + 1) / evenings.length);
      await pause();
    }
    device.cutPower({ keepsClock: true });
    device.advance(Math.max(0, endMs() - this.#clockMs()) / 1000);
    device.bedroom.setScene(this.#tonight());
    device.powerOn();
  }

  #clockMs(): number {
    const { nowMs, clockErrorMs = 0 } = this.device.board;
    return nowMs + clockErrorMs;
  }

  #nextSeed(): number {
    return 1000 * (this.#options.seed ?? 1) + this.#scenes++;
  }

  #tonight(): DaysOptions {
    return { seed: this.#nextSeed(), eveningS: 0, empty: this.#options.emptyBed, sensor: this.#options.sensor };
  }

  /** While a phone pairs, time runs no faster than real time, so that the pairing window stays open long enough. */
  #isPairing(): boolean {
    const { links, isBondable } = this.device.board.radio;
    return links.size > 0 ? [...links].some((link) => !link.isBonded) : isBondable;
  }

  #inTurn(task: () => Promise<void>): Promise<void> {
    const done = this.#work.then(async () => {
      this.#isBusy = true;
      await task().finally(() => (this.#isBusy = false));
    });
    this.#work = done.catch(() => undefined);
    return done;
  }
}
