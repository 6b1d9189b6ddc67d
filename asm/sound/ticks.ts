// What is known every 5 s, for the last five minutes. Tick t ends at 5 t seconds.

export const EPOCH_TICKS: i32 = 6;
const KEPT_TICKS: i32 = 64;

/** The rhythm is that of the 24 s before it. What could not be measured is NaN. */
@unmanaged
export class Tick {
  periodS: f32 = 0;
  regularity: f32 = 0;
  intensity: f32 = 0;
  delayS: f32 = 0;
  /** The energy that breaths reach, in dB. */
  usualPeak: f32 = 0;
  /** The highest score of any candidate in these 5 s. */
  snoreScore: f32 = 0;
  /** There is more than steady noise. */
  isAudible: bool = false;
  /** The rhythm could be breathing. */
  isBreathing: bool = false;
}

const TICK_BYTES: i32 = 28;
const TICKS: usize = memory.data(KEPT_TICKS * TICK_BYTES, 16);

/** Ticks before the first are all zero. */
export function tickAt(index: i32): Tick {
  return changetype<Tick>(TICKS + <usize>((index & (KEPT_TICKS - 1)) * TICK_BYTES));
}
