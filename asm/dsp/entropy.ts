import { at, fill, put } from './floats';
import { ln } from './math';

function meanLogShare(matches: usize, templates: i32): f32 {
  let total: f32 = 0;
  for (let i = 0; i < templates; i++) total += ln(at(matches, i) / <f32>templates);
  return total / <f32>templates;
}

/** Pincus's approximate entropy. `tolerance` is in the series' unit, and `work` takes 2 × count values. */
export function approximateEntropy(series: usize, count: i32, order: i32, tolerance: f32, work: usize): f32 {
  const templates = count - order + 1;
  if (templates < 2) return NaN;
  const short = work;
  const long = work + (<usize>count << 2);
  // Every template matches itself.
  fill(work, 2 * count, 1);
  for (let i = 0; i < templates; i++) {
    const first = at(series, i);
    for (let j = i + 1; j < templates; j++) {
      if (abs(at(series, j) - first) > tolerance) continue;
      let length = 1;
      while (length <= order && j + length < count && abs(at(series, i + length) - at(series, j + length)) <= tolerance) length++;
      if (length < order) continue;
      put(short, i, at(short, i) + 1);
      put(short, j, at(short, j) + 1);
      if (length == order) continue;
      put(long, i, at(long, i) + 1);
      put(long, j, at(long, j) + 1);
    }
  }
  return meanLogShare(short, templates) - meanLogShare(long, templates - 1);
}
