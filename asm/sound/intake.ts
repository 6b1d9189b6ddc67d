// From samples to frames. These 90 ms of buffers are all the audio that the device holds, beyond the driver's queue.
import { BIQUAD_BYTES, Biquad } from '../dsp/biquad';
import { at, fill, put, slice } from '../dsp/floats';
import { clamp } from '../dsp/math';
import { Condition, Frame, HOP, SOUND_HZ } from './frames';
import { clearPeriodicity, measurePeriodicity, takeForPeriodicity } from './periodicity';
import { measureBands } from './spectrum';

const RUMBLE_HZ: f32 = 50;
const FULL_SCALE: f32 = 0.99;
const CLIPPED_SAMPLES: i32 = 4;

/** The hop before, filtered, and the hop in hand. */
const SAMPLES: usize = memory.data(2 * HOP * 4, 16);
export const NEXT_HOP: usize = SAMPLES + <usize>(HOP * 4);

const highPass = changetype<Biquad>(memory.data(BIQUAD_BYTES, 16));
let isRunning: bool = false;
/** Taken off every sample, so that the microphone's offset does not start the filter with a thump. */
let origin: f32 = 0;

function conditionOfHop(): Condition {
  const first = at(NEXT_HOP, 0);
  let clipped = 0;
  let isFlat = true;
  for (let i = 0; i < HOP; i++) {
    const sample = at(NEXT_HOP, i);
    if (sample != first) isFlat = false;
    if (abs(sample) < FULL_SCALE) continue;
    if (!isFinite(sample)) return Condition.Missing;
    put(NEXT_HOP, i, clamp(sample, -1, 1));
    clipped++;
  }
  return isFlat ? Condition.Flat : clipped >= CLIPPED_SAMPLES ? Condition.Clipped : Condition.Sound;
}

function restart(): void {
  highPass.startHighPass(RUMBLE_HZ / <f32>SOUND_HZ);
  origin = at(NEXT_HOP, 0);
  fill(SAMPLES, HOP, 0);
  clearPeriodicity();
}

/** Call it when `NEXT_HOP` is full. */
export function measureFrame(frame: Frame): void {
  frame.condition = conditionOfHop();
  if (frame.hasSound && !isRunning) restart();
  isRunning = frame.hasSound;
  if (!isRunning) return;
  for (let i = 0; i < HOP; i++) put(NEXT_HOP, i, highPass.filter(at(NEXT_HOP, i) - origin));
  measureBands(SAMPLES, frame.bands);
  takeForPeriodicity(NEXT_HOP);
  measurePeriodicity(frame);
  memory.copy(SAMPLES, slice(SAMPLES, HOP), HOP * 4);
}
