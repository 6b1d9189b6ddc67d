// Node's end of hosts/xs/remote/radio.ts.
import type {
  Advertisement,
  GattCharacteristic,
  GattConnection,
  GattServer,
  Radio,
} from '../../../src/device/board/peripheral.js';
import type { CharacteristicFacts, GattEvent, ServerFacts } from '../../xs/remote/radio.js';
import type { Services } from './session.js';

interface Peer {
  readonly connection: GattConnection;
  /** The handle that `notify` needs, for each characteristic. */
  readonly handles: Map<number, object>;
}

/** Connects a GATT server that runs on XS to a radio in Node. */
export class GattBridge {
  readonly services: Services;
  readonly #send: (...event: GattEvent) => unknown;
  readonly #peers: Peer[] = [];
  readonly #outgoing: (() => void)[] = [];
  readonly #table: { uuid: string; characteristics: GattCharacteristic[] }[] = [];
  #server: GattServer | undefined;

  constructor(radio: Radio, send: (...event: GattEvent) => unknown) {
    this.#send = send;
    this.services = {
      addService: (uuid: string) => this.#table.push({ uuid, characteristics: [] }),
      addCharacteristic: (facts: CharacteristicFacts) => this.#table.at(-1)?.characteristics.push(this.#mirror(facts)),
      openServer: (facts: ServerFacts) => this.#open(radio, facts),
      startAdvertising: (advertisement: Advertisement, response: Advertisement | null) =>
        this.#server?.startAdvertising(advertisement, response ?? undefined),
      notify: (peer: number, characteristic: number, value: Uint8Array) => {
        const { connection, handles } = this.#peers[peer];
        const handle = handles.get(characteristic) ?? {};
        this.#outgoing.push(() => connection.notify(handle, value));
      },
      disconnect: (peer: number) => this.#outgoing.push(() => this.#peers[peer].connection.close()),
    };
  }

  /** Delivers what the server sent. Call it only when XS is idle, because the phone may reply at once. */
  deliver(): void {
    while (this.#outgoing.length > 0) this.#outgoing.shift()?.();
  }

  #open(radio: Radio, options: ServerFacts): void {
    this.#server = new radio.GATTServer({
      ...options,
      services: this.#table,
      onReady: () => this.#send('onReady'),
      onConnect: (connection) => {
        this.#peers.push({ connection, handles: new Map() });
        this.#send('onConnect', this.#idOf(connection), connection.maximumWrite);
      },
      onDisconnect: (connection) => this.#send('onDisconnect', this.#idOf(connection)),
      onSecured: (connection, state) => this.#send('onSecured', this.#idOf(connection), state),
    });
  }

  #mirror({ id, callbacks, ...facts }: CharacteristicFacts): GattCharacteristic {
    const subscribe = (handle: object, connection: GattConnection): void => {
      this.#peers[this.#idOf(connection)].handles.set(id, handle);
      this.#send('onSubscribe', this.#idOf(connection), id);
    };
    const all: Partial<GattCharacteristic> = {
      onRead: (connection) => this.#send('onRead', this.#idOf(connection), id) as Uint8Array,
      onWrite: (value, connection) => this.#send('onWrite', this.#idOf(connection), id, value),
      onSubscribe(connection) {
        subscribe(this, connection);
      },
      onUnsubscribe: (connection) => this.#send('onUnsubscribe', this.#idOf(connection), id),
    };
    return { ...facts, ...Object.fromEntries(callbacks.map((name) => [name, all[name]])) };
  }

  #idOf(connection: GattConnection): number {
    return this.#peers.findIndex((peer) => peer.connection === connection);
  }
}
