// What an owner does with a virtual device, over its radio and through the phone's own code.
import type { DeviceClient } from '../../../src/client/sync/client.js';
import { assembleNights } from '../../../src/client/sync/assemble.js';
import type { SyncedNight } from '../../../src/client/sync/night.js';
import { MemoryRecordStore } from '../../../src/client/sync/store.js';
import { SMP_CHARACTERISTIC, SMP_SERVICE } from '../../../src/protocol/update/smp.js';
import { encryptCcm } from '../serve/encrypt-ccm.js';
import { UpdateClient } from '../../../src/client/update/client.js';
import { inspectImage } from '../../../src/client/update/inspect.js';
import { generateSigningKey } from '../update/keys.js';
import { packImage } from '../../../src/client/update/pack.js';
import { VirtualDevice, type DeviceOptions } from '../../../src/simulator/virtual/device.js';
import { connectPhone, DirectLink } from '../../../src/simulator/virtual/direct-link.js';
import { makeSampleApplication } from '../../../src/client/update/esp-image.js';
import { builtInModel } from '../../../src/device/stagers/built-in.js';

const UTC = { utcOffsetMin: 0, changes: [] };
const ALARM = { isEnabled: true, endMinute: 5 * 60, windowMin: 30, days: 0x7f };
const LEVELS = { wake: 60, light: 20, deep: 0, rem: 0, absent: 0 };
/** More than the XS heap, so that an updater which kept the image would fail. */
const IMAGE_BYTES = 128 * 1024;
const UPDATE_MTU = 247;

/** The largest built-in model that works with a radar's signals, which excludes the one for sound. */
export function largestModel(): Uint8Array {
  const models = ['crf-radar', 'crf-beats', 'crf-wrist', 'hmm-beats'].flatMap((name) => builtInModel(name) ?? []);
  return models.reduce((largest, model) => (model.length > largest.length ? model : largest));
}

export class Owner {
  readonly device: VirtualDevice;
  readonly #key = generateSigningKey();
  readonly #store = new MemoryRecordStore();

  constructor(options: DeviceOptions) {
    this.device = new VirtualDevice({ ...options, encryptCcm, publicKey: this.#key.publicKey });
  }

  /** Connects, sets the clock, does something and leaves. */
  async usePhone<Result>(use: (client: DeviceClient) => Promise<Result>): Promise<Result> {
    const { client } = await connectPhone(this.device);
    await client.setTime(this.device.board.nowMs, UTC);
    const result = await use(client);
    this.device.dropLinks();
    return result;
  }

  /** Pairs, and turns on the alarm, the outputs and BTHome. */
  async setUp(): Promise<void> {
    const bthome = { isEnabled: true, key: null };
    await this.usePhone((client) =>
      client.changeSettings({ alarm: ALARM, light: LEVELS, noise: LEVELS, switch: LEVELS, bthome }),
    );
  }

  /** Returns all the nights that the phone then has. */
  async sync(): Promise<SyncedNight[]> {
    const { logId } = await this.usePhone((client) => client.sync(this.#store));
    return assembleNights(this.#store.logs.get(logId) ?? []).nights;
  }

  async useUpdates<Result>(use: (client: UpdateClient) => Promise<Result>): Promise<Result> {
    const link = new DirectLink(this.device, { mtu: UPDATE_MTU });
    const client = new UpdateClient(async (frame) => {
      const most = UPDATE_MTU - 3;
      for (let at = 0; at < frame.length; at += most)
        await link.write(SMP_SERVICE, SMP_CHARACTERISTIC, frame.subarray(at, at + most));
    });
    await link.subscribe(SMP_SERVICE, SMP_CHARACTERISTIC, (bytes) => client.receive(bytes));
    const result = await use(client);
    this.device.dropLinks();
    return result;
  }

  /** Signs and uploads an image, and marks it for the next boot. */
  async upload(version: string): Promise<void> {
    const image = packImage(makeSampleApplication({ version, bytes: IMAGE_BYTES }), this.#key);
    await this.useUpdates(async (client) => {
      await client.upload(image);
      await client.test(inspectImage(image).hash);
    });
  }

  /** Throws if the firmware reported a fault, since its figures would then leave out the failed work. */
  checkNoFaults(): void {
    const [fault] = this.device.faults;
    if (fault) throw new Error(`the firmware's ${fault.part} failed: ${String(fault.error)}`, { cause: fault.error });
  }
}
