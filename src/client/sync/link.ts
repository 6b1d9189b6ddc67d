/** One connection to a device. UUIDs are in full. Each call rejects when the link drops. */
export interface Link {
  read(service: string, characteristic: string): Promise<Uint8Array>;
  /** Writes with a response. The value may be longer than a packet, up to 512 bytes. */
  write(service: string, characteristic: string, value: Uint8Array): Promise<void>;
  subscribe(service: string, characteristic: string, onValue: (value: Uint8Array) => void): Promise<void>;
  unsubscribe(service: string, characteristic: string): Promise<void>;
  /** The host's timer. Returns a function that cancels it. */
  after(ms: number, callback: () => void): () => void;
}

const MESSAGES = Object.freeze({
  notBonded: "this phone is not paired: press the device's button, then connect again within a minute",
  newerProtocol: 'the device speaks a newer protocol: update this app',
  timeout: 'the device does not answer',
  closed: 'the connection to the device was lost',
  cursorAhead:
    'the device holds less than this phone has already fetched from it: erase the nights on the device to start afresh',
  unknownCommand: "the device's firmware is too old for this: update it",
  malformed: 'the device refused that value',
  outOfOrder: 'the device missed a part of the model: send it again',
  badModel: 'the device cannot use this model: it is damaged, or made for other signals or another version',
  otherLog: 'the device has been erased since',
  failed: 'the device could not carry out the command',
});

export class DeviceError extends Error {
  override readonly name = 'DeviceError';
  readonly code: keyof typeof MESSAGES;

  constructor(code: keyof typeof MESSAGES) {
    super(MESSAGES[code]);
    this.code = code;
  }
}
