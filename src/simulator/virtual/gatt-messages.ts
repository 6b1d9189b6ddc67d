// The JSON messages between the companion and a virtual device, over a WebSocket or to a worker.
// UUIDs are in full, and values are hexadecimal.

/** The largest values that the controls accept. */
export const LIMITS = Object.freeze({ speed: 3600, nights: 60, seconds: 7 * 86400 });

export type GattOperation =
  /** `phone` is the identity that a bond belongs to. Answers with `name` and `services`. */
  | { readonly op: 'connect'; readonly phone: string }
  | { readonly op: 'disconnect' }
  | { readonly op: 'read' | 'subscribe' | 'unsubscribe'; readonly characteristic: string }
  | { readonly op: 'write' | 'writeWithoutResponse'; readonly characteristic: string; readonly value: string };

/** Simulated button presses, faults and passing time. These need no connection. */
export type Control =
  | { readonly op: 'pressButton' | 'dropLink' }
  /** The power comes back after `offS` seconds, and the device has lost its clock. */
  | { readonly op: 'powerCut'; readonly offS?: number }
  | { readonly op: 'advance'; readonly seconds: number }
  /** Whole nights pass, and the link drops. Sends `progress` meanwhile. */
  | { readonly op: 'sleepNights'; readonly nights: number }
  /** Simulated seconds per real second. */
  | { readonly op: 'setSpeed'; readonly speed: number }
  /** Answers with `outputs`. */
  | { readonly op: 'readOutputs' };

export type GattRequest = { readonly id: number } & (GattOperation | Control);

export interface GattReply {
  readonly id: number;
  /** Named as Web Bluetooth names its errors: NetworkError, NotFoundError, NotSupportedError or InvalidModificationError. */
  readonly error?: { readonly name: string; readonly message: string };
  readonly value?: string;
  readonly name?: string;
  /** The characteristics of each service. */
  readonly services?: Readonly<Record<string, readonly string[]>>;
  readonly outputs?: Readonly<Record<'light' | 'noise' | 'switch' | 'alarm' | 'pairing', number>>;
}

export type GattEvent =
  | { readonly event: 'notify'; readonly characteristic: string; readonly value: string }
  | { readonly event: 'disconnected' }
  | { readonly event: 'progress'; readonly share: number };
