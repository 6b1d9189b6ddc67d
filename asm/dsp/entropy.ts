import { at, put, slice } from './floats';
import { ln } from './math';

// One word for each template counts its matches of 2, 3 and 4 values, so that a single pass serves both orders.
const COUNT_BITS: i32 = 10;
const MATCH_OF_2: u32 = 1;
const MATCH_OF_3: u32 = MATCH_OF_2 | (1 << COUNT_BITS);
const MATCH_OF_4: u32 = MATCH_OF_3 | (1 << (2 * COUNT_BITS));

function meanLogShare(matches: usize, count: i32, length: i32): f32 {
  const templates = count - length + 1;
  let total: f32 = 0;
  for (let i = 0; i < templates; i++) {
    const found = (load<u32>(slice(matches, i)) >> (COUNT_BITS * (length - 2))) & ((1 << COUNT_BITS) - 1);
    total += ln(<f32>found / <f32>templates);
  }
  return total / <f32>templates;
}

function countMatches(series: usize, count: i32, tolerance: f32, matches: usize): void {
  const last = slice(series, count - 1);
  // Every template matches itself.
  for (let i = 0; i < count; i++) store<u32>(slice(matches, i), MATCH_OF_4);
  for (let i = 0; i < count - 2; i++) {
    const first = at(series, i);
    const second = at(series, i + 1);
    let found: u32 = 0;
    for (let other = slice(series, i + 1); other < last; other += 4) {
      if (abs(at(other, 0) - first) > tolerance || abs(at(other, 1) - second) > tolerance) continue;
      let match = MATCH_OF_2;
      if (other + 4 < last && abs(at(other, 2) - at(series, i + 2)) <= tolerance) {
        match = other + 8 < last && abs(at(other, 3) - at(series, i + 3)) <= tolerance ? MATCH_OF_4 : MATCH_OF_3;
      }
      found += match;
      store<u32>(matches + other - series, load<u32>(matches + other - series) + match);
    }
    store<u32>(slice(matches, i), load<u32>(slice(matches, i)) + found);
  }
}

/**
 * Pincus's approximate entropy of orders 2 and 3, as the first two values of `work`, which takes `count` values: 4 to
 * 1023. `tolerance` is in the series' unit.
 */
export function approximateEntropies(series: usize, count: i32, tolerance: f32, work: usize): void {
  countMatches(series, count, tolerance, work);
  const ofTwo = meanLogShare(work, count, 2);
  const ofThree = meanLogShare(work, count, 3);
  const ofFour = meanLogShare(work, count, 4);
  put(work, 0, ofTwo - ofThree);
  put(work, 1, ofThree - ofFour);
}
