// Picks one I/Q pair where a radar has several. Of range bins it takes the nearest one that breathes, within the set distance.
// Of other pairs, such as those of several frequencies, it takes the one with the most power in the breathing band.
import { at, fill, put, slice } from '../dsp/floats';
import { TWO_PI } from '../dsp/math';
import { largest } from '../dsp/statistics';
import { Size, Timing } from '../interface/layout';
import { BREATH_S, FAINTEST_SHARE, FASTEST_RATE, LONGEST_APNEA_S, SLOWEST_RATE } from '../state/band';

const BAND_LOW_HZ: f32 = SLOWEST_RATE / 60;
const BAND_HIGH_HZ: f32 = FASTEST_RATE / 60;
/** Twice the amplitude is clearly more: than a bin's noise would put in the band, or than the pair in use has. */
const CLEARLY_MORE: f32 = 4;
/** The choices in a row that it takes to move to a nearer bin, and to a farther one. The second outlasts an apnea. */
const NEARER_AFTER: i32 = 2;
const FARTHER_AFTER: i32 = LONGEST_APNEA_S / Timing.EpochS;

/** For each channel: two low-passes, whose difference is the band, then the last value and the last step. */
const FILTERS: usize = memory.data(Size.MaxRadarPairs * 32, 16);
/** For each pair, since the last choice: the power in the band, and in the change from one step to the next. */
const POWER: usize = memory.data(Size.MaxRadarPairs * 4, 16);
const ROUGHNESS: usize = memory.data(Size.MaxRadarPairs * 4, 16);

let chosen = 0;
let pairs = 0;
/** 0 where the pairs are not range bins. */
let binsInRange = 0;
let fastShare: f32 = 0;
let slowShare: f32 = 0;
let framesPerChoice = 0;
let untilChoice = 0;
let hasBreathed: bool = false;
let wanted = 0;
let wantedFor = 0;
let isOnlyBeyond: bool = false;

export function chosenPair(): i32 {
  return chosen;
}

/** Whether someone breathed beyond the set distance at the last choice, and nobody within it. */
export function breathesOnlyBeyondRange(): bool {
  return isOnlyBeyond;
}

export function startPairs(rateHz: f32, channels: i32): void {
  pairs = channels >> 1;
  fastShare = (TWO_PI * BAND_HIGH_HZ) / (rateHz + TWO_PI * BAND_HIGH_HZ);
  slowShare = (TWO_PI * BAND_LOW_HZ) / (rateHz + TWO_PI * BAND_LOW_HZ);
  framesPerChoice = <i32>(rateHz * <f32>Timing.EpochS);
  untilChoice = <i32>(rateHz * <f32>BREATH_S);
  fill(FILTERS, 8 * Size.MaxRadarPairs, NaN);
}

/** Declares the pairs to be range bins, nearest first, of which the first `count` may be used. */
export function setBinsInRange(count: i32): void {
  binsInRange = count;
}

function strongestPair(): i32 {
  let best = chosen;
  let toBeat = CLEARLY_MORE * at(POWER, chosen);
  for (let pair = 0; pair < pairs; pair++) {
    if (!(at(POWER, pair) > toBeat)) continue;
    toBeat = at(POWER, pair);
    best = pair;
  }
  return best;
}

/** White noise has 6 times its power in the roughness, and about half of `fastShare` times it in the band. A faint bin may be a sidelobe. */
function breathes(bin: i32): bool {
  const power = at(POWER, bin);
  return power > (CLEARLY_MORE * fastShare * at(ROUGHNESS, bin)) / 12 && power > FAINTEST_SHARE * largest(POWER, pairs);
}

function nearestBin(): i32 {
  let bin = 0;
  while (bin < pairs && !breathes(bin)) bin++;
  isOnlyBeyond = bin >= binsInRange && bin < pairs;
  wantedFor = bin == wanted ? wantedFor + 1 : 1;
  wanted = bin;
  if (bin >= binsInRange) return chosen;
  const isFirst = !hasBreathed;
  hasBreathed = true;
  return isFirst || wantedFor >= (bin < chosen ? NEARER_AFTER : FARTHER_AFTER) ? bin : chosen;
}

function measure(channel: i32, value: f32): void {
  const state = slice(FILTERS, 4 * channel);
  if (isNaN(at(state, 0))) {
    fill(state, 3, value);
    put(state, 3, 0);
  }
  const fast = at(state, 0) + fastShare * (value - at(state, 0));
  const slow = at(state, 1) + slowShare * (fast - at(state, 1));
  const step = value - at(state, 2);
  const change = step - at(state, 3);
  put(state, 0, fast);
  put(state, 1, slow);
  put(state, 2, value);
  put(state, 3, step);
  put(POWER, channel >> 1, at(POWER, channel >> 1) + (fast - slow) * (fast - slow));
  put(ROUGHNESS, channel >> 1, at(ROUGHNESS, channel >> 1) + change * change);
}

/** Returns whether the choice changed. */
export function comparePairs(frame: usize): bool {
  for (let channel = 0; channel < 2 * pairs; channel++) if (isFinite(at(frame, channel))) measure(channel, at(frame, channel));
  if (--untilChoice > 0) return false;
  untilChoice = framesPerChoice;
  const before = chosen;
  chosen = binsInRange > 0 ? nearestBin() : strongestPair();
  fill(POWER, pairs, 0);
  fill(ROUGHNESS, pairs, 0);
  return chosen != before;
}
