// Frames of 30 ms, one every 15 ms. They wait here until the noise around them is known.
import { Timing } from '../interface/layout';

export const SOUND_HZ: i32 = 16000;
export const HOP: i32 = 240;
export const FRAME_S: f32 = <f32>HOP / <f32>SOUND_HZ;
export const EPOCH_FRAMES: i32 = (Timing.EpochS * SOUND_HZ) / HOP;
export const BANDS: i32 = 16;
/** 3.84 s, so that a snore at the very start is measured against the quiet after it. */
export const WAITING_FRAMES: i32 = 256;

export const enum Condition {
  Missing = 0,
  /** Every sample is the same: padding, a noise gate or a dead microphone. */
  Flat = 1,
  Clipped = 2,
  Sound = 3,
}

/** Its bands' powers follow it. */
@unmanaged
export class Frame {
  condition: Condition = Condition.Missing;
  /** How well the waveform under 700 Hz repeats itself, up to 1. */
  voicing: f32 = 0;
  /** The same for the loudness of the highs, which a flapping palate chops up. */
  flutter: f32 = 0;

  get bands(): usize {
    return changetype<usize>(this) + offsetof<Frame>();
  }

  get hasSound(): bool {
    return this.condition >= Condition.Clipped;
  }
}

const FRAME_BYTES: i32 = 12 + 4 * BANDS;
const FRAMES: usize = memory.data(WAITING_FRAMES * FRAME_BYTES, 16);

/** The count may wrap around. */
export function frameAt(count: i32): Frame {
  return changetype<Frame>(FRAMES + <usize>((count & (WAITING_FRAMES - 1)) * FRAME_BYTES));
}
