// From samples to frames. These buffers, and the periodicity's 90 ms, are all the audio that the module keeps between calls.
import { at, fill, put, slice } from '../dsp/floats';
import { clamp } from '../dsp/math';
import { sumOfSquares } from '../dsp/statistics';
import { filterHop, startFilters } from './filters';
import { Condition, Frame, HOP } from './frames';
import { TRAVELS, clearPeriodicity, measurePeriodicity, nextLows } from './periodicity';
import { TRANSFORM_SIZE, measureBands } from './spectrum';

const FULL_SCALE: f32 = 0.99;
const CLIPPED_SAMPLES: i32 = 4;

/** The hop before and the hop in hand, both filtered, and then zeros. */
const SAMPLES: usize = memory.data(TRANSFORM_SIZE * 4, 16);
let isRunning: bool = false;

function conditionOf(hop: usize): Condition {
  const first = at(hop, 0);
  let changed = 1;
  while (changed < HOP && at(hop, changed) == first) changed++;
  // Most hops hold less energy than one clipped sample.
  if (sumOfSquares(hop, HOP) < FULL_SCALE * FULL_SCALE) return changed < HOP ? Condition.Sound : Condition.Flat;
  let clipped = 0;
  for (let i = 0; i < HOP; i++) {
    const sample = at(hop, i);
    if (abs(sample) < FULL_SCALE) continue;
    if (!isFinite(sample)) return Condition.Missing;
    put(hop, i, clamp(sample, -1, 1));
    clipped++;
  }
  return changed == HOP ? Condition.Flat : clipped >= CLIPPED_SAMPLES ? Condition.Clipped : Condition.Sound;
}

/** Takes the next HOP samples, and may overwrite them. */
export function measureFrame(hop: usize, frame: Frame): void {
  frame.condition = conditionOf(hop);
  if (frame.hasSound && !isRunning) {
    startFilters(at(hop, 0));
    fill(SAMPLES, HOP, 0);
    clearPeriodicity();
  }
  isRunning = frame.hasSound;
  if (!isRunning) return;
  filterHop(hop, slice(SAMPLES, HOP), nextLows(), TRAVELS);
  measureBands(SAMPLES, frame.bands);
  measurePeriodicity(frame);
  memory.copy(SAMPLES, slice(SAMPLES, HOP), HOP * 4);
}
