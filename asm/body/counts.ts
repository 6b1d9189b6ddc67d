// An actigraph's counts to each second's movement beyond rest. Some count zero at rest, and some never do.
import { at, put } from '../dsp/floats';
import { greater } from '../dsp/math';
import { quantile } from '../dsp/statistics';
import { Timing } from '../interface/layout';
import * as scratch from '../state/scratch';

const RING_S: i32 = 128;
const REST_EPOCHS: i32 = 64;
const REST_QUANTILE: f32 = 0.25;
const MOVING_OVER_REST: f32 = 3;

const SORTED = scratch.first(4 * REST_EPOCHS);

const COUNTS: usize = memory.data(RING_S * 4, 16);
const EPOCH_MEANS: usize = memory.data(REST_EPOCHS * 4, 16);

let second: i32 = 0;
let epochTotal: f32 = 0;
let epochSeconds: i32 = 0;
/** The first is a zero, so that a night which starts in movement does not take it for rest. */
let epochsSeen: i32 = 1;
let threshold: f32 = 0;

export function takeCounts(values: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    const value: f32 = isFinite(at(values, i)) ? abs(at(values, i)) : NaN;
    put(COUNTS, second++ & (RING_S - 1), value);
    if (isNaN(value)) continue;
    epochTotal += value;
    if (++epochSeconds < Timing.EpochS) continue;
    put(EPOCH_MEANS, epochsSeen++ & (REST_EPOCHS - 1), epochTotal / <f32>epochSeconds);
    epochTotal = 0;
    epochSeconds = 0;
  }
}

export function followCountsAtRest(): void {
  const count = min(epochsSeen, REST_EPOCHS);
  memory.copy(SORTED, EPOCH_MEANS, (<usize>count) << 2);
  threshold = MOVING_OVER_REST * quantile(SORTED, count, REST_QUANTILE);
}

/** Zero at rest, NaN where not measured. It holds for the last two minutes. */
export function countExcess(when: i32): f32 {
  return when < 0 || when >= second ? NaN : greater(at(COUNTS, when & (RING_S - 1)) - threshold, 0);
}
