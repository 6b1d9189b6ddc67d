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
  // Twelve counts multiply to less than an f32's largest value, and need only one logarithm.
  for (let first = 0; first < templates; first += 12) {
    const end = min(first + 12, templates);
    let product: f32 = 1;
    for (let i = first; i < end; i++)
      product *= <f32>((load<u32>(slice(matches, i)) >> (COUNT_BITS * (length - 2))) & ((1 << COUNT_BITS) - 1));
    total += ln(product);
  }
  return total / <f32>templates - ln(<f32>templates);
}

/** Counts the matches of the template at `own` with those from `other` up to `end`, whose first values are near its own. */
function matchWithRun(own: usize, other: usize, end: usize, last: usize, tolerance: f32, toMatches: usize): void {
  const second = at(own, 1);
  let found: u32 = 0;
  for (; other < end; other += 4) {
    if (abs(at(other, 1) - second) > tolerance) continue;
    let match = MATCH_OF_2;
    if (other + 4 < last && abs(at(other, 2) - at(own, 2)) <= tolerance) {
      match = other + 8 < last && abs(at(other, 3) - at(own, 3)) <= tolerance ? MATCH_OF_4 : MATCH_OF_3;
    }
    found += match;
    store<u32>(other + toMatches, load<u32>(other + toMatches) + match);
  }
  store<u32>(own + toMatches, load<u32>(own + toMatches) + found);
}

/** Lists each run of equal values as its value and its start, and then the end of the last. Returns where that end is listed. */
function listRuns(series: usize, end: usize, runs: usize): usize {
  for (let value = series; value < end; value += 4) {
    if (value > series && at(value, 0) == at(value, -1)) continue;
    put(runs, 0, at(value, 0));
    store<usize>(runs, value, 4);
    runs += 8;
  }
  store<usize>(runs, end, 4);
  return runs;
}

/** A series of breaths holds each value for some seconds, so whole runs are compared first. */
function countMatches(series: usize, count: i32, tolerance: f32, matches: usize): void {
  const last = slice(series, count - 1);
  const runs = slice(matches, count);
  const runsEnd = listRuns(series, last, runs);
  // Every template matches itself.
  for (let i = 0; i < count; i++) store<u32>(slice(matches, i), MATCH_OF_4);
  for (let run = runs; run != runsEnd; run += 8) {
    const first = at(run, 0);
    for (let otherRun = run; otherRun != runsEnd; otherRun += 8) {
      if (abs(at(otherRun, 0) - first) > tolerance) continue;
      const otherStart = load<usize>(otherRun, 4);
      const otherEnd = load<usize>(otherRun, 12);
      for (let own = load<usize>(run, 4), end = load<usize>(run, 12); own != end; own += 4) {
        inline.always(matchWithRun(own, max(otherStart, own + 4), otherEnd, last, tolerance, matches - series));
      }
    }
  }
}

/**
 * Pincus's approximate entropy of orders 2 and 3, as the first two values of `work`, which takes 3 × `count` values.
 * `count` is 4 to 1023. `tolerance` is in the series' unit.
 */
export function approximateEntropies(series: usize, count: i32, tolerance: f32, work: usize): void {
  countMatches(series, count, tolerance, work);
  const ofTwo = meanLogShare(work, count, 2);
  const ofThree = meanLogShare(work, count, 3);
  const ofFour = meanLogShare(work, count, 4);
  put(work, 0, ofTwo - ofThree);
  put(work, 1, ofThree - ofFour);
}
