import { fromHex, toHex } from '../../protocol/bytes.js';
import type { VirtualDevice } from './device.js';
import { LIMITS, type GattEvent, type GattReply, type GattRequest } from './gatt-messages.js';
import { GattError, type VirtualLink } from './peripheral.js';

type Answer = Omit<GattReply, 'id'> | void;

/** What a page may do to the virtual device and its bedroom. */
export interface SessionHost {
  readonly device: VirtualDevice;
  readonly mtu?: number;
  speed: number;
  powerCut(offS: number): void;
  advance(seconds: number): void | Promise<void>;
  sleepNights(nights: number, onProgress: (share: number) => void): void | Promise<void>;
}

function within(value: unknown, least: number, most: number, name: string): number {
  if (typeof value !== 'number' || !(value >= least && value <= most))
    throw new RangeError(`${name} must be a number from ${least} to ${most}`);
  return value;
}

/** Serves one page's requests: its phone's link to the device, and the controls. */
export class GattSession {
  readonly #host: SessionHost;
  readonly #send: (message: GattReply | GattEvent) => void;
  #link: VirtualLink | undefined;

  constructor(host: SessionHost, send: (message: GattReply | GattEvent) => void) {
    this.#host = host;
    this.#send = send;
  }

  /** Every request gets a reply, even a malformed one. */
  async receive(request: GattRequest): Promise<void> {
    const id = request?.id;
    try {
      this.#send({ id, ...(await this.#answer(request)) });
    } catch (error) {
      const { name, message } = error as Error;
      this.#send({ id, error: { name, message } });
    }
    this.#host.device.settle();
  }

  close(): void {
    const link = this.#link;
    this.#link = undefined;
    link?.drop();
  }

  #answer(request: GattRequest): Answer | Promise<Answer> {
    const host = this.#host;
    switch (request.op) {
      case 'connect':
        return this.#connect(String(request.phone));
      case 'disconnect':
        return this.close();
      case 'read':
        return { value: toHex(this.#connected().read(request.characteristic)) };
      case 'write':
      case 'writeWithoutResponse':
        return this.#connected().write(request.characteristic, fromHex(request.value), request.op === 'write');
      case 'subscribe':
        return this.#connected().subscribe(request.characteristic);
      case 'unsubscribe':
        return this.#connected().unsubscribe(request.characteristic);
      case 'pressButton':
        return host.device.pressButton();
      case 'dropLink':
        return host.device.dropLinks();
      case 'powerCut':
        return host.powerCut(within(request.offS ?? 0, 0, LIMITS.seconds, 'offS'));
      case 'advance':
        return host.advance(within(request.seconds, 0, LIMITS.seconds, 'seconds'));
      case 'sleepNights':
        return host.sleepNights(Math.floor(within(request.nights, 1, LIMITS.nights, 'nights')), (share) =>
          this.#send({ event: 'progress', share }),
        );
      case 'setSpeed':
        host.speed = within(request.speed, 0, LIMITS.speed, 'speed');
        return;
      case 'readOutputs':
        return { outputs: { ...host.device.board.outputs } };
      default:
        throw new GattError('NotSupportedError', 'there is no such operation');
    }
  }

  #connect(phone: string): Answer {
    const { device, mtu } = this.#host;
    this.close();
    const link: VirtualLink = device.connect({
      phone,
      mtu,
      onNotify: (characteristic, value) => this.#send({ event: 'notify', characteristic, value: toHex(value) }),
      onDisconnect: () => this.#link === link && this.#send({ event: 'disconnected' }),
    });
    this.#link = link;
    return { name: device.board.radio.advertising?.[1]?.name, services: link.services };
  }

  #connected(): VirtualLink {
    if (!this.#link) throw new GattError('NetworkError', 'the device is not connected');
    return this.#link;
  }
}
