import { at, put, slice } from './floats';
import { ln } from './math';
import { mean, slope } from './statistics';

const MAX_SCALES: i32 = 16;

/** The mean square of the profile about a straight line in each box. */
function squaredFluctuation(profile: usize, count: i32, box: i32): f32 {
  const middle = <f32>(box - 1) / 2;
  const spread = (<f32>box * <f32>(box * box - 1)) / 12;
  let total: f32 = 0;
  let covered = 0;
  for (; covered + box <= count; covered += box) {
    const centre = mean(slice(profile, covered), box);
    let product: f32 = 0;
    let square: f32 = 0;
    for (let i = 0; i < box; i++) {
      const value = at(profile, covered + i) - centre;
      product += value * (<f32>i - middle);
      square += value * value;
    }
    total += square - (product * product) / spread;
  }
  return total / <f32>covered;
}

/**
 * The exponent of detrended fluctuation analysis, over boxes from `smallest` (3 or more) to `largest` samples that
 * grow by half each time. `work` takes count + 32 values.
 */
export function fluctuationExponent(series: usize, count: i32, smallest: i32, largest: i32, work: usize): f32 {
  const logBoxes = slice(work, count);
  const logFluctuations = slice(logBoxes, MAX_SCALES);
  const centre = mean(series, count);
  let running: f32 = 0;
  for (let i = 0; i < count; i++) put(work, i, (running += at(series, i) - centre));
  let scales = 0;
  for (let box = smallest; box <= min(largest, count) && scales < MAX_SCALES; box += box >> 1) {
    put(logBoxes, scales, ln(<f32>box));
    put(logFluctuations, scales++, 0.5 * ln(squaredFluctuation(work, count, box)));
  }
  return scales < 2 ? NaN : slope(logBoxes, logFluctuations, scales);
}
