import type { LoadKernels } from './kernels/module.js';
import type { SignalSpec } from './signals.js';

/** A sampled sensor with a buffer of its own, so that the firmware may be late. */
export interface Sensor {
  readonly spec: SignalSpec;
  /**
   * Fills the start of `into` with waiting frames and returns their number: 0 when none waits, or minus the number of
   * frames that were lost at this point of the stream.
   */
  read(into: Float32Array): number;
}

/** A partition of NOR flash, shaped like ECMA-419's `embedded:storage/flash`. */
export interface Flash {
  status(): { readonly size: number; readonly blockLength: number; readonly blocks: number };
  /** Erases the blocks from `from` up to, but without, `to`. */
  eraseBlock(from: number, to?: number): void;
  read(into: Uint8Array, offset: number): unknown;
  write(bytes: Uint8Array, offset: number): void;
}

export interface Board {
  readonly loadKernels: LoadKernels;
  readonly carrierGhz: number;
  /** Its samples are the device's time base. */
  readonly radar: Sensor;
  readonly accelerometer?: Sensor;
  readonly microphone?: Sensor;
  /** 1 MiB for the nights. */
  readonly log: Flash;
  /** The feature rows of the night in progress. */
  readonly journal: Flash;
  /** Settings, and a model that the phone installed. */
  readonly settings: Flash;
}
