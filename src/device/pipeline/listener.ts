import type { BreathingEvent, Epoch, Method, Verdict } from '../../protocol/epoch.js';
import type { EndCause } from '../../protocol/records.js';

export interface Night {
  readonly firstEpoch: number;
  /** Up to the last epoch with someone in bed. The empty ones that ended the night are not part of it. */
  readonly epochCount: number;
  readonly method: Method;
  /** Too short a stay for a night, such as making the bed. */
  readonly isVisit: boolean;
}

/** A night is heard as: onNightStart, its epochs and events, onRevision for each epoch in order, onNightEnd. */
export interface PipelineListener {
  onNightStart?(firstEpoch: number): void;
  /** Every epoch, in a night or not, with its live stage. */
  onEpoch?(epoch: Epoch, inNight: boolean): void;
  /** Comes when the event is over. `startS` is on the scale of the epochs' indexes. */
  onEvent?(event: BreathingEvent): void;
  onRevision?(index: number, verdict: Verdict): void;
  /** The journal is cleared after this returns. */
  onNightEnd?(night: Night, cause: EndCause): void;
  /** Every epoch's slot of the trace, after its `onEpoch`. Only a breathing waveform has one. */
  onTrace?(slot: Uint8Array, inNight: boolean): void;
  /** Every epoch's feature row, for training. The array is reused. */
  onFeatures?(index: number, row: Float32Array): void;
}
