import { DeviceError, type Link } from '../../../src/client/sync/link.js';
import { pause } from '../device/pause.js';

/** The first encrypted read waits for the user to accept the phone's pairing prompt, which lasts 30 s. */
const OPERATION_MS = 35_000;
const CONNECT_MS = 15_000;
/** The pauses before an operation is tried again. */
const RETRY_MS = [50, 200, 800];

/** Android throws this for many passing failures, and the same operation then usually works. */
export const isPassingFault = (error: unknown): boolean => (error as Error).name === 'NotSupportedError';

function bytesOf(view: DataView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength).slice();
}

/** One Web Bluetooth connection. Browsers refuse a GATT operation while another runs, so they queue here. */
export class GattLink implements Link {
  /** Resolves when the link drops or is closed. */
  readonly closed: Promise<void>;
  readonly #server: BluetoothRemoteGATTServer;
  readonly #ending = new AbortController();
  readonly #characteristics = new Map<string, BluetoothRemoteGATTCharacteristic>();
  readonly #listeners = new Map<string, (value: Uint8Array) => void>();
  #queue: Promise<unknown> = Promise.resolve();

  constructor(device: BluetoothDevice) {
    const { signal } = this.#ending;
    this.#server = device.gatt!;
    this.closed = new Promise((resolve) => signal.addEventListener('abort', () => resolve()));
  }

  get isOpen(): boolean {
    return !this.#ending.signal.aborted;
  }

  async connect(): Promise<void> {
    await this.#enqueue(() => this.#server.connect(), CONNECT_MS);
    // Listens only after connecting, because the browser may report the end of the previous link late.
    this.#server.device.addEventListener('gattserverdisconnected', () => this.close(), { signal: this.#ending.signal });
  }

  close(): void {
    if (!this.isOpen) return;
    this.#ending.abort();
    this.#server.disconnect();
  }

  read(service: string, uuid: string): Promise<Uint8Array> {
    return this.#use(service, uuid, async (characteristic) => bytesOf(await characteristic.readValue()));
  }

  write(service: string, uuid: string, value: Uint8Array): Promise<void> {
    return this.#use(service, uuid, (characteristic) => characteristic.writeValueWithResponse(value.slice()));
  }

  writeWithoutResponse(service: string, uuid: string, value: Uint8Array): Promise<void> {
    return this.#use(service, uuid, (characteristic) => characteristic.writeValueWithoutResponse(value.slice()));
  }

  subscribe(service: string, uuid: string, onValue: (value: Uint8Array) => void): Promise<void> {
    return this.#use(service, uuid, async (characteristic) => {
      this.#listeners.set(uuid, onValue);
      await characteristic.startNotifications();
    });
  }

  unsubscribe(service: string, uuid: string): Promise<void> {
    return this.#use(service, uuid, async (characteristic) => {
      this.#listeners.delete(uuid);
      await characteristic.stopNotifications();
    });
  }

  after(ms: number, callback: () => void): () => void {
    const timer = setTimeout(callback, ms);
    return () => clearTimeout(timer);
  }

  #use<T>(
    service: string,
    uuid: string,
    operation: (characteristic: BluetoothRemoteGATTCharacteristic) => Promise<T>,
  ): Promise<T> {
    return this.#enqueue(
      async () => operation(this.#characteristics.get(uuid) ?? (await this.#discover(service, uuid))),
      OPERATION_MS,
    );
  }

  async #discover(service: string, uuid: string): Promise<BluetoothRemoteGATTCharacteristic> {
    const characteristic = await (await this.#server.getPrimaryService(service)).getCharacteristic(uuid);
    const onChange = (): void => this.#listeners.get(uuid)?.(bytesOf(characteristic.value!));
    characteristic.addEventListener('characteristicvaluechanged', onChange, { signal: this.#ending.signal });
    this.#characteristics.set(uuid, characteristic);
    return characteristic;
  }

  #enqueue<T>(operation: () => Promise<T>, limitMs: number): Promise<T> {
    const result = this.#queue.then(() => this.#retry(operation, limitMs));
    this.#queue = result.catch(() => undefined);
    return result;
  }

  /** A write may thus arrive twice. Each command is safe to repeat, and an update's garbled frame is sent again. */
  async #retry<T>(operation: () => Promise<T>, limitMs: number): Promise<T> {
    for (const pauseMs of RETRY_MS) {
      try {
        return await this.#run(operation, limitMs);
      } catch (error) {
        if (!isPassingFault(error)) throw error;
      }
      await pause(pauseMs, this.#ending.signal);
    }
    return this.#run(operation, limitMs);
  }

  /** Some stacks never settle an operation that a drop interrupts. One that hangs blocks all others, so it ends the link. */
  #run<T>(operation: () => Promise<T>, limitMs: number): Promise<T> {
    const { signal } = this.#ending;
    if (signal.aborted) return Promise.reject(new DeviceError('closed'));
    return new Promise((resolve, reject) => {
      const cancelTimer = this.after(limitMs, () => this.close());
      const onClose = (): void => {
        cancelTimer();
        reject(new DeviceError('closed'));
      };
      signal.addEventListener('abort', onClose);
      void operation()
        .then(resolve, reject)
        .finally(() => {
          cancelTimer();
          signal.removeEventListener('abort', onClose);
        });
    });
  }
}
