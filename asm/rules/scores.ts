// Turns a night's discriminants into scores: smoothed over sleep, and in the sleeper's own mean and spread.
import { greater } from '../dsp/math';
import { LEAST_SPREAD } from './evidence';
import { DISCRIMINANTS, SCORES, epochCount, isAsleep, setValue, valueAt } from './night';

/** The five-minute features look back, so an epoch's own lie a little later. */
const FEATURE_LAG: i32 = 2;
const SMOOTHING_REACH: i32 = 5;
/** Breathing grows less regular towards morning in all stages. Half of that trend, over a sleep cycle each way, is removed. */
const TREND_REACH: i32 = 180;
const TREND_SHARE: f32 = 0.5;

let sum: f32 = 0;
let count: f32 = 0;

function tally(epoch: i32, lag: i32, weight: f32): void {
  const value = valueAt(DISCRIMINANTS, epoch + lag);
  if (isNaN(value) || !isAsleep(epoch)) return;
  sum += weight * value;
  count += weight;
}

/** Adds `factor` times a moving mean of the discriminants to the scores. */
function addMovingMean(reach: i32, lag: i32, factor: f32): void {
  sum = count = 0;
  for (let epoch = -reach; epoch < epochCount(); epoch++) {
    tally(epoch + reach, lag, 1);
    tally(epoch - reach - 1, lag, -1);
    if (epoch >= 0) setValue(SCORES, epoch, count > 0 ? valueAt(SCORES, epoch) + (factor * sum) / count : NaN);
  }
}

export function findScores(): void {
  for (let epoch = 0; epoch < epochCount(); epoch++) setValue(SCORES, epoch, 0);
  addMovingMean(SMOOTHING_REACH, FEATURE_LAG, 1);
  addMovingMean(TREND_REACH, 0, -TREND_SHARE);

  let squares: f32 = 0;
  sum = count = 0;
  for (let epoch = 0; epoch < epochCount(); epoch++) {
    const score = valueAt(SCORES, epoch);
    if (isNaN(score) || !isAsleep(epoch)) continue;
    count++;
    sum += score;
    squares += score * score;
  }
  const centre = sum / count;
  const spread = greater(LEAST_SPREAD, sqrt(squares / count - centre * centre));
  for (let epoch = 0; epoch < epochCount(); epoch++) setValue(SCORES, epoch, (valueAt(SCORES, epoch) - centre) / spread);
}
