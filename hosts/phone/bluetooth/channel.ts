import type { Control, GattEvent, GattOperation, GattReply, GattRequest } from '../../../src/simulator/virtual/gatt-messages.js';

interface Port {
  send(request: GattRequest): void;
  close(): void;
}

export type OpenPort = (receive: (message: GattReply | GattEvent) => void, onLost: () => void) => Port;

export function socketPort(url: URL): OpenPort {
  return (receive, onLost) => {
    const socket = new WebSocket(url.href.replace(/^http/, 'ws'));
    const opened = new Promise((resolve) => socket.addEventListener('open', resolve));
    socket.addEventListener('message', (event) => receive(JSON.parse(event.data)));
    socket.addEventListener('close', onLost);
    return { send: (request) => void opened.then(() => socket.send(JSON.stringify(request))), close: () => socket.close() };
  };
}

/** `setup` is the worker's first message. */
export function workerPort(url: string, setup: unknown): OpenPort {
  return (receive, onLost) => {
    const worker = new Worker(url, { type: 'module' });
    worker.addEventListener('message', (event) => receive(event.data));
    worker.addEventListener('error', onLost);
    worker.postMessage(setup);
    return { send: (request) => worker.postMessage(request), close: () => worker.terminate() };
  };
}

/** Requests to a simulated device, and its events. The port opens on demand, and again after it was lost. */
export class Channel {
  readonly #openPort: OpenPort;
  readonly #waiting = new Map<number, (reply: GattReply) => void>();
  readonly #listeners = new Set<(event: GattEvent) => void>();
  #port: Port | undefined;
  #lastId = 0;
  #isClosed = false;

  constructor(openPort: OpenPort) {
    this.#openPort = openPort;
  }

  request(operation: GattOperation | Control): Promise<GattReply> {
    return new Promise((resolve, reject) => {
      if (this.#isClosed) throw new DOMException('The simulated device has stopped.', 'NetworkError');
      const id = ++this.#lastId;
      this.#waiting.set(id, (reply) =>
        reply.error ? reject(new DOMException(reply.error.message, reply.error.name)) : resolve(reply),
      );
      this.#port ??= this.#openPort(
        (message) => this.#receive(message),
        () => this.#lose(),
      );
      this.#port.send({ id, ...operation });
    });
  }

  listen(listener: (event: GattEvent) => void): void {
    this.#listeners.add(listener);
  }

  close(): void {
    this.#isClosed = true;
    this.#lose();
  }

  #receive(message: GattReply | GattEvent): void {
    if ('event' in message) return this.#listeners.forEach((listener) => listener(message));
    this.#waiting.get(message.id)?.(message);
    this.#waiting.delete(message.id);
  }

  #lose(): void {
    this.#port?.close();
    this.#port = undefined;
    const error = { name: 'NetworkError', message: 'The simulated device is not running.' };
    for (const id of this.#waiting.keys()) this.#receive({ id, error });
    this.#receive({ event: 'disconnected' });
  }
}
