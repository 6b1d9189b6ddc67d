// What the rules read from a feature row, and the rules that the live and the final pass share.
import { at, put } from '../dsp/floats';
import { exp, greater, lesser } from '../dsp/math';
import { BreathingFeature } from '../interface/breathing-features';
import { StageCode } from '../interface/layout';
import { UsualCheck } from '../interface/model';
import { earlyRemMargin } from '../stagers/baseline';
import { NEIGHBOUR_REACH, movedShare } from '../stagers/neighbours';
import { STRONG_DB } from '../state/band';
import { feature } from '../state/io';

/** The span of rates, in breaths a minute, that stable breathing stays under where the signal is strong, and where not. */
const STRICT_SPAN: f32 = 0.5;
const LOOSE_SPAN: f32 = 1.5;
export const SHORTEST_DEEP: i32 = 5;
/** Sleep pressure falls through the night: by this epoch, stable breathing must be twice as stable to be deep. */
const HALF_PRESSURE_EPOCHS: f32 = 400;

/** Moving seconds, with the neighbours' weighed in, that mean wake. */
export const WAKE_COUNT: f32 = 11;
export const NEIGHBOUR_WEIGHT: f32 = 0.6;
export const SECOND_NEIGHBOUR_WEIGHT: f32 = 0.3;
/** Breathing that has no rhythm, and no event to explain that, counts as this many moving seconds. */
const UNRULY_COUNT: f32 = 4;

/** The discriminant against the night's level: REM lies above the first, and deep sleep below the second. */
export const REM_SCORE: f32 = <f32>UsualCheck.RemMargin / 100;
export const DEEP_SCORE: f32 = -(<f32>UsualCheck.DeepMargin) / 100;

export const PROBABILITIES: usize = memory.data(16, 16);

export function isStrong(): bool {
  // Breath times come with no noise figure, and are jittery.
  return feature(BreathingFeature.SignalToNoise) > STRONG_DB;
}

export function orZero(value: f32): f32 {
  return isNaN(value) ? 0 : value;
}

export function restlessness(): f32 {
  const isUnruly = isNaN(feature(BreathingFeature.Rate)) && feature(BreathingFeature.DisturbedShare) < 0.2;
  return orZero(feature(BreathingFeature.Activity)) + (isUnruly ? UNRULY_COUNT : 0);
}

/** Moving again and again for minutes is wake, however short each movement. */
export function isRestlessNearby(): bool {
  return movedShare(NEIGHBOUR_REACH) > <f32>UsualCheck.RestlessPercent / 100;
}

export function remThreshold(epochsAsleep: i32, isLive: bool): f32 {
  return REM_SCORE + earlyRemMargin(epochsAsleep, isLive);
}

export function spanLimit(strong: bool, epochsAsleep: i32): f32 {
  const night = <f32>epochsAsleep / HALF_PRESSURE_EPOCHS;
  return (strong ? STRICT_SPAN : LOOSE_SPAN) / (1 + night * night);
}

export const STABLE_RUN_BYTES: i32 = 12;

/** The epoch rates since the last light epoch. */
@unmanaged
export class StableRun {
  length: i32 = 0;
  low: f32 = 0;
  high: f32 = 0;

  /** A rate that breaks the limit makes its epoch light, and starts a new run after it. NaN does so too. */
  add(rate: f32, limit: f32): void {
    this.low = this.length > 0 ? lesser(this.low, rate) : rate;
    this.high = this.length > 0 ? greater(this.high, rate) : rate;
    this.length = !isNaN(rate) && this.high - this.low < limit ? this.length + 1 : 0;
  }
}

/** Rules give no calibrated probabilities: these rank the stages by their margins, with the chosen one first. */
export function rankStages(chosen: StageCode, count: f32, score: f32): void {
  put(PROBABILITIES, StageCode.Wake, lesser((2.5 * count) / WAKE_COUNT - 2.5, 3));
  put(PROBABILITIES, StageCode.Light, 0);
  put(PROBABILITIES, StageCode.Deep, -orZero(score) - 1.5);
  put(PROBABILITIES, StageCode.Rem, orZero(score) - 1.5);
  let highest: f32 = 0;
  for (let stage = 0; stage < 4; stage++) highest = greater(highest, at(PROBABILITIES, stage));
  put(PROBABILITIES, chosen, highest + 0.5);
  let total: f32 = 0;
  for (let stage = 0; stage < 4; stage++) total += exp(at(PROBABILITIES, stage));
  for (let stage = 0; stage < 4; stage++) put(PROBABILITIES, stage, exp(at(PROBABILITIES, stage)) / total);
}
