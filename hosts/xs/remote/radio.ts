import type {
  GattCharacteristic,
  GattConnection,
  GattServer,
  GattServerOptions,
  Radio,
} from '../../../src/device/board/peripheral.js';
import type { XsHost } from '../runtime/host.js';

const CALLBACKS = Object.freeze(['onRead', 'onWrite', 'onSubscribe', 'onUnsubscribe'] as const);

export interface CharacteristicFacts extends Pick<GattCharacteristic, 'uuid' | 'properties' | 'value'> {
  readonly id: number;
  readonly callbacks: readonly (typeof CALLBACKS)[number][];
}

export type ServerFacts = Pick<GattServerOptions, 'mtu' | 'security'>;

export type GattEvent =
  | [name: 'onReady']
  | [name: 'onConnect', peer: number, maximumWrite: number]
  | [name: 'onDisconnect', peer: number]
  | [name: 'onSecured', peer: number, state: Parameters<GattServerOptions['onSecured']>[1]]
  | [name: 'onRead' | 'onSubscribe' | 'onUnsubscribe', peer: number, characteristic: number]
  | [name: 'onWrite', peer: number, characteristic: number, value: ArrayBuffer];

/** A radio that lives in Node. */
export class RemoteRadio implements Radio {
  readonly GATTServer: Radio['GATTServer'];
  readonly #host: XsHost;
  readonly #connections = new Map<number, GattConnection>();
  #characteristics: readonly GattCharacteristic[] = [];
  #options!: GattServerOptions;

  constructor(host: XsHost) {
    const open = (options: GattServerOptions): void => this.#open(options);
    this.#host = host;
    this.GATTServer = class implements GattServer {
      readonly startAdvertising: GattServer['startAdvertising'] = (advertisement, response) =>
        host.call('startAdvertising', advertisement, response);

      constructor(options: GattServerOptions) {
        open(options);
      }
    };
  }

  setBondable(isBondable: boolean): void {
    this.#host.call('board', 'radio.setBondable', isBondable);
  }

  setBondedOnly(isBondedOnly: boolean): void {
    this.#host.call('board', 'radio.setBondedOnly', isBondedOnly);
  }

  bondCount(): number {
    return this.#host.call('board', 'radio.bondCount');
  }

  announceServiceChange(): void {
    this.#host.call('board', 'radio.announceServiceChange');
  }

  forgetBonds(): void {
    this.#host.call('board', 'radio.forgetBonds');
  }

  address(): Uint8Array {
    return this.#host.call('board', 'radio.address');
  }

  dispatch(event: GattEvent): Uint8Array | void {
    if (event[0] === 'onReady') return this.#options.onReady();
    if (event[0] === 'onConnect') return this.#options.onConnect(this.#connect(event[1], event[2]));
    const connection = this.#connections.get(event[1]) as GattConnection;
    if (event[0] === 'onSecured') return this.#options.onSecured(connection, event[2]);
    if (event[0] === 'onDisconnect') {
      this.#connections.delete(event[1]);
      return this.#options.onDisconnect(connection);
    }
    const characteristic = this.#characteristics[event[2]];
    if (event[0] === 'onWrite') return characteristic.onWrite?.(event[3], connection);
    return characteristic[event[0]]?.(connection);
  }

  #open(options: GattServerOptions): void {
    this.#options = options;
    this.#characteristics = options.services.flatMap((service) => service.characteristics);
    const describe = (characteristic: GattCharacteristic): CharacteristicFacts => {
      const { uuid, properties, value } = characteristic;
      const callbacks = CALLBACKS.filter((name) => characteristic[name]);
      return { uuid, properties, value, callbacks, id: this.#characteristics.indexOf(characteristic) };
    };
    // In pieces, since copies of the whole table would take hundreds of the firmware's slots, at the peak of its boot.
    for (const { uuid, characteristics } of options.services) {
      this.#host.tell('addService', uuid);
      for (const characteristic of characteristics) this.#host.tell('addCharacteristic', describe(characteristic));
    }
    this.#host.call('openServer', { mtu: options.mtu, security: options.security } satisfies ServerFacts);
  }

  #connect(peer: number, maximumWrite: number): GattConnection {
    const connection: GattConnection = {
      maximumWrite,
      notify: (handle, value) =>
        this.#host.tell('notify', peer, this.#characteristics.indexOf(handle as GattCharacteristic), value),
      close: () => {
        this.#connections.delete(peer);
        this.#host.tell('disconnect', peer);
      },
    };
    this.#connections.set(peer, connection);
    return connection;
  }
}
