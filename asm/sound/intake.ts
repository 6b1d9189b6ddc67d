// From samples to frames. The module holds no audio but its input, this row and the periodicity's buffers: 150 ms at most.
import { at, fill, put, slice } from '../dsp/floats';
import { clamp } from '../dsp/math';
import { sumOfSquares } from '../dsp/statistics';
import { filterHop, startFilters } from './filters';
import { Condition, Frame, HOP } from './frames';
import { TRAVELS, clearPeriodicity, measurePeriodicity, nextLows } from './periodicity';
import { MARGIN, measureBands } from './spectrum';

const FULL_SCALE: f32 = 0.99;
const CLIPPED_SAMPLES: i32 = 4;

/** Filtered hops in a row. A frame is two of them, and only when the row is full is the last one moved to its start. */
const ROW_HOPS: i32 = 8;
const ROW: usize = memory.data((ROW_HOPS * HOP + 2 * MARGIN) * 4, 16);
const SAMPLES: usize = ROW + 4 * <usize>MARGIN;
let earlierHop: i32 = 0;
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
    earlierHop = 0;
    clearPeriodicity();
  }
  isRunning = frame.hasSound;
  if (!isRunning) return;
  const samples = slice(SAMPLES, earlierHop * HOP);
  filterHop(hop, slice(samples, HOP), nextLows(), TRAVELS);
  measureBands(samples, frame.bands);
  measurePeriodicity(frame);
  if (++earlierHop < ROW_HOPS - 1) return;
  memory.copy(SAMPLES, slice(samples, HOP), HOP * 4);
  earlierHop = 0;
}
