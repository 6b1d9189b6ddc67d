// A model may bound a long night's shares of deep and REM sleep. Where a trial of the final pass falls outside, that
// stage's odds are moved just enough for this sleeper. Which epochs are the likeliest for it stays as it was.
import { at, fill, put } from '../dsp/floats';
import { clamp, exp, greater, ln } from '../dsp/math';
import { sum } from '../dsp/statistics';
import { BreathingFeature } from '../interface/breathing-features';
import { StageCode, Status } from '../interface/layout';
import { PassField, VerdictField } from '../interface/model';
import { feature } from '../state/io';
import { VERDICT, likeliest } from './chain';
import { STATES, countOf } from './pass';

/** A nap may be all deep sleep or have none. */
const LEAST_SLEEP_EPOCHS: i32 = 360;
const BINS_PER_UNIT: f32 = 16;
/** Odds move by at most e³, so that a night with no sign of a stage gets none. */
const HALF_BINS: i32 = 48;

/** For deep and REM sleep: how many epochs have each ln of its odds against the best other stage. */
const TALLIES: usize = memory.data(2 * 2 * HALF_BINS * 2, 16);
const SHIFTS: usize = memory.data(STATES * 4, 16);
let sleepEpochs: i32 = 0;

function tally(stage: i32, bin: i32): usize {
  return TALLIES + <usize>(2 * ((stage - StageCode.Deep) * 2 * HALF_BINS + bin));
}

export function beginShares(): void {
  memory.fill(TALLIES, 0, 2 * 2 * HALF_BINS * 2);
  fill(SHIFTS, STATES, 0);
  sleepEpochs = 0;
}

/** With an epoch's row and verdict in hand. */
export function tallyVerdict(): void {
  if (feature(BreathingFeature.Status) != <f32>Status.Usable || likeliest(VERDICT) == StageCode.Wake) return;
  sleepEpochs++;
  for (let stage: i32 = StageCode.Deep; stage <= StageCode.Rem; stage++) {
    let rival: f32 = 0;
    for (let other = 0; other < STATES; other++) if (other != stage) rival = greater(rival, at(VERDICT, other));
    const position = BINS_PER_UNIT * (ln(at(VERDICT, stage)) - ln(rival)) + <f32>HALF_BINS;
    const bin = tally(stage, position > 0 ? <i32>clamp(position, 0, 2 * <f32>HALF_BINS - 1) : 0);
    store<u16>(bin, load<u16>(bin) + 1);
  }
}

function percentFrom(stage: i32, firstBin: i32): i32 {
  let count = 0;
  for (let bin = firstBin; bin < 2 * HALF_BINS; bin++) count += <i32>load<u16>(tally(stage, bin));
  return (100 * count) / sleepEpochs;
}

export function findShifts(): void {
  for (let stage: i32 = StageCode.Deep; stage <= StageCode.Rem && sleepEpochs >= LEAST_SLEEP_EPOCHS; stage++) {
    const bounds = PassField.ShareBounds + 2 * (stage - StageCode.Deep);
    let bin = HALF_BINS;
    while (bin > 1 && percentFrom(stage, bin) < countOf(bounds)) bin--;
    while (bin < 2 * HALF_BINS - 1 && percentFrom(stage, bin) >= countOf(bounds + 1)) bin++;
    put(SHIFTS, stage, <f32>(HALF_BINS - bin) / BINS_PER_UNIT);
  }
}

export function shiftVerdict(): void {
  for (let stage = 0; stage < STATES; stage++) put(VERDICT, stage, at(VERDICT, stage) * exp(at(SHIFTS, stage)));
  const total = sum(VERDICT, STATES);
  for (let stage = 0; stage < STATES; stage++) put(VERDICT, stage, at(VERDICT, stage) / total);
  put(VERDICT, VerdictField.Stage, <f32>likeliest(VERDICT));
}
