import type { Warning } from '../../device/night/result.js';
import type { SignalSpec } from '../../device/signals.js';
import type { ChannelPicks } from './channels.js';
import type { DateOrder, TimeUnit } from './csv/times.js';

/** What the user may say where a file does not. */
export interface OpenOptions {
  readonly channels?: ChannelPicks;
  /** Hears how far the check of the files has come, from 0 to 1. */
  readonly onProgress?: (share: number) => void;
  /** In a radar module's log, a target beyond this distance counts as nobody. */
  readonly maxRangeM?: number;
  /** The rest is for CSV alone. */
  readonly rateHz?: number;
  readonly timeUnit?: TimeUnit;
  readonly dateOrder?: DateOrder;
  readonly decimalMark?: '.' | ',';
  /** Leaves out a garbled row anywhere, not only at the file's start or end. */
  readonly skipBadRows?: boolean;
  /** The names of the columns, for a file without a header. */
  readonly columns?: readonly string[];
}

/** Frames in a row. `frame` counts from the night's time 0. */
export interface Piece {
  readonly frame: number;
  readonly samples: Float32Array;
}

/** One signal of one file. Its times are on the file's clock. */
export interface Track {
  readonly spec: SignalSpec;
  readonly startS: number;
  readonly endS: number;
  /** The time from start to end, less the gaps. */
  readonly coveredS: number;
  /** Streams in order of time, for a night that begins at `originS` and runs at `rateHz`, which is nearly its own rate. */
  pieces(originS: number, rateHz: number): Iterable<Piece>;
}

/**
 * `night` counts from the night's time 0; `counter` from some unknown moment, such as a logger's boot;
 * `wall` from 1970-01-01 00:00 on the local clock.
 */
export type Clock = 'night' | 'counter' | 'wall';

export interface SourceFile {
  readonly file: string;
  /** The names of all its channels, used or not. */
  readonly labels: readonly string[];
  readonly clock: Clock;
  /** The time on the `wall` clock from which the file counts, where it states one beside the `night` clock. */
  readonly wallZeroS?: number;
  readonly tracks: readonly Track[];
  readonly simulated: boolean;
  readonly carrierGhz?: number;
  /** What the user should know of how the file was read. */
  readonly warnings: readonly Warning[];
}
