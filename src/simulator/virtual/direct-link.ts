import { DeviceClient } from '../../client/sync/client.js';
import type { Link } from '../../client/sync/link.js';
import type { VirtualDevice } from './device.js';
import type { Central, VirtualLink } from './peripheral.js';

export interface DirectOptions extends Partial<Pick<Central, 'phone' | 'mtu' | 'refusesToPair'>> {
  /** How many copies of the next write or notification arrive: 0 loses it, and 2 duplicates it. */
  readonly copies?: () => number;
}

/** A phone's link to a virtual device in the same thread. Replies are immediate, so timeouts fire without waiting. */
export class DirectLink implements Link {
  readonly gatt: VirtualLink;
  readonly #device: VirtualDevice;
  readonly #copies: () => number;
  readonly #listeners = new Map<string, (value: Uint8Array) => void>();

  constructor(device: VirtualDevice, { phone = 'phone', copies = () => 1, ...central }: DirectOptions = {}) {
    this.#device = device;
    this.#copies = copies;
    const onNotify = (uuid: string, value: Uint8Array): void => {
      for (let left = copies(); left > 0; left--) this.#listeners.get(uuid)?.(value);
    };
    this.gatt = device.connect({ ...central, phone, onNotify });
  }

  async read(_service: string, characteristic: string): Promise<Uint8Array> {
    return this.gatt.read(characteristic);
  }

  async write(_service: string, characteristic: string, value: Uint8Array): Promise<void> {
    for (let left = this.#copies(); left > 0; left--) this.gatt.write(characteristic, value);
    this.#device.settle();
  }

  async subscribe(_service: string, characteristic: string, onValue: (value: Uint8Array) => void): Promise<void> {
    this.#listeners.set(characteristic, onValue);
    this.gatt.subscribe(characteristic);
  }

  async unsubscribe(_service: string, characteristic: string): Promise<void> {
    this.gatt.unsubscribe(characteristic);
  }

  after(_ms: number, callback: () => void): () => void {
    const timer = setTimeout(callback);
    return () => clearTimeout(timer);
  }
}

/** Connects as the device's owner does: the button is pressed first if the phone has no bond. */
export async function connectPhone(
  device: VirtualDevice,
  options: DirectOptions = {},
): Promise<{ client: DeviceClient; link: DirectLink }> {
  if (!device.board.radio.bonds.has(options.phone ?? 'phone')) device.pressButton();
  const link = new DirectLink(device, options);
  return { client: await DeviceClient.open(link), link };
}
