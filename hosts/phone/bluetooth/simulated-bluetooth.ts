// The part of Web Bluetooth that the app uses, over a channel to a simulated device. It is as strict as Chrome with no flags set,
// so that what works here works there:
// - the chooser needs a tap, there is no `getDevices`, and a device's id changes with each page load;
// - a device that has been unseen for three minutes connects only after it has been chosen again;
// - one operation runs at a time, on declared services only, and nothing outlasts its connection.
import { fromHex, toHex } from '../../../src/protocol/bytes.js';
import { CHARACTERISTICS, fullUuid } from '../../../src/protocol/uuids.js';
import type { GattEvent, GattOperation, GattReply } from '../../../src/simulator/virtual/gatt-messages.js';
import type { Channel } from './channel.js';

export type Radio = Pick<Bluetooth, 'requestDevice'> & Partial<Pick<Bluetooth, 'getDevices' | 'getAvailability'>>;

const MAX_VALUE_BYTES = 512;
const FORGOTTEN_MS = 180_000;
const BLOCKLISTED = fullUuid(CHARACTERISTICS.serialNumber);

class Characteristic extends EventTarget {
  value: DataView | undefined;
  readonly #uuid: string;
  readonly #operate: (operation: GattOperation) => Promise<GattReply>;

  constructor(uuid: string, operate: (operation: GattOperation) => Promise<GattReply>) {
    super();
    this.#uuid = uuid;
    this.#operate = operate;
  }

  async readValue(): Promise<DataView> {
    return this.change((await this.#operate({ op: 'read', characteristic: this.#uuid })).value ?? '');
  }

  writeValueWithResponse(value: Uint8Array): Promise<void> {
    return this.#write('write', value);
  }

  writeValueWithoutResponse(value: Uint8Array): Promise<void> {
    return this.#write('writeWithoutResponse', value);
  }

  async startNotifications(): Promise<void> {
    await this.#operate({ op: 'subscribe', characteristic: this.#uuid });
  }

  async stopNotifications(): Promise<void> {
    await this.#operate({ op: 'unsubscribe', characteristic: this.#uuid });
  }

  /** A read fires the event as a notification does. */
  change(hex: string): DataView {
    const value = (this.value = new DataView(fromHex(hex).buffer));
    this.dispatchEvent(new Event('characteristicvaluechanged'));
    return value;
  }

  async #write(op: 'write' | 'writeWithoutResponse', value: Uint8Array): Promise<void> {
    if (value.length > MAX_VALUE_BYTES) throw new DOMException("Value can't exceed 512 bytes.", 'InvalidModificationError');
    await this.#operate({ op, characteristic: this.#uuid, value: toHex(value) });
  }
}

interface Connection {
  readonly services: NonNullable<GattReply['services']>;
  readonly characteristics: Map<string, Characteristic>;
  isBusy: boolean;
}

/** It is its own GATT server. */
class Device extends EventTarget {
  readonly id = toHex(crypto.getRandomValues(new Uint8Array(16)));
  readonly gatt = this;
  readonly device = this;
  name: string | undefined;
  allowedServices: readonly unknown[] = [];
  seenAtMs = 0;
  readonly #channel: Channel;
  readonly #phone: string;
  #connection: Connection | undefined;

  constructor(channel: Channel, phone: string) {
    super();
    this.#channel = channel;
    this.#phone = phone;
    channel.listen((event) => this.#onEvent(event));
  }

  async connect(): Promise<this> {
    if (this.#connection) return this;
    if (Date.now() - this.seenAtMs > FORGOTTEN_MS)
      throw new DOMException('Bluetooth Device is no longer in range.', 'NetworkError');
    const { name, services = {} } = await this.#channel.request({ op: 'connect', phone: this.#phone });
    this.name = name;
    this.#connection = { services, characteristics: new Map(), isBusy: false };
    return this;
  }

  /** Also calls off a connection that is being made. */
  disconnect(): void {
    this.#channel.request({ op: 'disconnect' }).catch(() => undefined);
    this.#drop();
  }

  async getPrimaryService(service: string): Promise<{ getCharacteristic(uuid: string): Promise<Characteristic> }> {
    const connection = this.#current(this.#connection);
    if (!this.allowedServices.includes(service)) throw new DOMException(`${service} was not asked for.`, 'SecurityError');
    if (!connection.services[service]) throw new DOMException(`No service ${service}.`, 'NotFoundError');
    return {
      getCharacteristic: async (uuid) => {
        if (uuid === BLOCKLISTED) throw new DOMException(`${uuid} is blocklisted.`, 'SecurityError');
        if (!connection.services[service].includes(uuid)) throw new DOMException(`No characteristic ${uuid}.`, 'NotFoundError');
        const characteristic = new Characteristic(uuid, (operation) => this.#operate(connection, operation));
        connection.characteristics.set(uuid, characteristic);
        return characteristic;
      },
    };
  }

  #current(connection: Connection | undefined): Connection {
    if (!connection || connection !== this.#connection) throw new DOMException('GATT Server is disconnected.', 'NetworkError');
    return connection;
  }

  async #operate(connection: Connection, operation: GattOperation): Promise<GattReply> {
    if (this.#current(connection).isBusy) throw new DOMException('GATT operation already in progress.', 'NetworkError');
    connection.isBusy = true;
    try {
      return await this.#channel.request(operation);
    } finally {
      connection.isBusy = false;
    }
  }

  #onEvent(event: GattEvent): void {
    if (event.event === 'disconnected') this.#drop();
    if (event.event === 'notify') this.#connection?.characteristics.get(event.characteristic)?.change(event.value);
  }

  #drop(): void {
    if (!this.#connection) return;
    this.#connection = undefined;
    this.seenAtMs = Date.now();
    this.dispatchEvent(new Event('gattserverdisconnected'));
  }
}

/** `phone` is the identity that the device bonds with. The demo connects by itself, so for it `needsTap` is false. */
export function simulatedBluetooth(channel: Channel, phone: string, needsTap = true): Radio {
  const device = new Device(channel, phone);
  return {
    requestDevice: async (options) => {
      if (needsTap && globalThis.navigator?.userActivation?.isActive === false)
        throw new DOMException('Must be handling a user gesture to show a permission request.', 'SecurityError');
      const filters = options && 'filters' in options ? options.filters : [];
      device.allowedServices = [...filters.flatMap((filter) => filter.services ?? []), ...(options?.optionalServices ?? [])];
      device.seenAtMs = Date.now();
      return device as unknown as BluetoothDevice;
    },
  };
}
