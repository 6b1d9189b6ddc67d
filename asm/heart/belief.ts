// The steps of a hidden Markov model of the heart rate. A belief has a weight for each rate, and a last one for "no pulse shows".
import { at, put } from '../dsp/floats';
import { loadCoarse } from '../dsp/half';
import { sum } from '../dsp/statistics';
import { PulseGrid } from '../interface/pulse';

const NO_PULSE: i32 = PulseGrid.Rates;
export const STATES: i32 = PulseGrid.Rates + 1;

/**
 * From frame to frame the rate drifts by about 1.5 %, or swings by about 6 % as in an arousal. The chance of either falls by this
 * factor with each step of the grid.
 */
const DRIFT_DECAY: f32 = 0.27;
const SWING_DECAY: f32 = 0.72;
/** More follows an arousal sooner, and lets noise lead the rate astray more often. */
const SWING_SHARE: f32 = 0.15;
const DRIFT_GAIN: f32 = ((1 - SWING_SHARE) * (1 - DRIFT_DECAY)) / (1 + DRIFT_DECAY);
const SWING_GAIN: f32 = (SWING_SHARE * (1 - SWING_DECAY)) / (1 + SWING_DECAY);
/** The chance in each frame that the pulse is lost, or found. */
const SWITCH: f32 = 0.00001;

/** Moves a belief by one frame, forwards or backwards in time, and scales it to a sum of about 1. */
export function spread(belief: usize, into: usize, isForwards: bool): void {
  const anyRate = sum(belief, PulseGrid.Rates);
  const scale: f32 = 1 / (anyRate + at(belief, NO_PULSE));
  const each: f32 = 1 / <f32>PulseGrid.Rates;
  const found = SWITCH * at(belief, NO_PULSE) * (isForwards ? each : 1);
  put(into, NO_PULSE, scale * (at(belief, NO_PULSE) + SWITCH * anyRate * (isForwards ? 1 : each)));
  let drift: f32 = 0;
  let swing: f32 = 0;
  for (let rate = 0; rate < PulseGrid.Rates; rate++) {
    drift = DRIFT_DECAY * drift + at(belief, rate);
    swing = SWING_DECAY * swing + at(belief, rate);
    put(into, rate, found + DRIFT_GAIN * drift + SWING_GAIN * swing);
  }
  drift = swing = 0;
  for (let rate = PulseGrid.Rates - 1; rate >= 0; rate--) {
    put(into, rate, scale * (at(into, rate) + DRIFT_GAIN * drift + SWING_GAIN * swing));
    drift = DRIFT_DECAY * (drift + at(belief, rate));
    swing = SWING_DECAY * (swing + at(belief, rate));
  }
}

/** `likelihoods` has a coarse value for each rate; `doubt` is the likelihood that no pulse shows. */
export function weigh(belief: usize, likelihoods: usize, doubt: f32, into: usize): void {
  for (let rate = 0; rate < PulseGrid.Rates; rate++) put(into, rate, at(belief, rate) * loadCoarse(likelihoods, rate));
  put(into, NO_PULSE, at(belief, NO_PULSE) * doubt);
}

/** Adds `share` times the probabilities that follow from the frames up to one, and from those after it. */
export function addPosterior(before: usize, after: usize, share: f32, total: usize): void {
  let all: f32 = 0;
  for (let state = 0; state < STATES; state++) all += at(before, state) * at(after, state);
  const scale = share / all;
  for (let state = 0; state < STATES; state++) put(total, state, at(total, state) + scale * at(before, state) * at(after, state));
}
