// Follows the heart rate in a radar's signal. No single frame is clear enough, so a Bayes filter joins their scores, and each rate
// is settled only once 15 s more have been seen.
import { dotProduct } from '../dsp/fir';
import { at, fill, put, slice } from '../dsp/floats';
import { storeCoarse } from '../dsp/half';
import { clamp, exp, ln } from '../dsp/math';
import { sum } from '../dsp/statistics';
import { PulseCue, PulseGrid } from '../interface/pulse';
import { Step, needs } from '../state/order';
import * as scratch from '../state/scratch';
import { ENVELOPE, prepareChannels } from './channels';
import { CUES, RATE_STEP, findCues } from './cues';
import { STATES, addPosterior, spread, weigh } from './belief';
import { noteChange } from './impostors';
import { RATES_AHEAD, SURE, addCertainty, keepTrackedRate } from './tracked';
import { costOfRate, learnUsualRate } from './usual';
import { WEIGHTS } from './weights';

/** Under this, the fastest hearts have no harmonic left. */
const SLOWEST_INPUT_HZ: f32 = 7.5;
/** Frames overlap, so each counts for this share of its score. */
const FRAME_SHARE: f32 = 0.5;
/** One frame may neither prove nor rule out a rate, whatever its score. */
const LARGEST_SCORE: f32 = 8;
/**
 * Two filters differ only in the likelihood that they give "no pulse shows" in every frame. The hopeful one finds the rate. The
 * wary one tells whether the evidence is more than breathing alone ever gives.
 */
const HOPEFUL_DOUBT: f32 = 0.78;
const WARY_DOUBT: f32 = 1.2;
/** The rates this many steps to either side, 7 %, count as one. */
const NEAR: i32 = 3;
/** The loose gate: the probability that the hopeful filter must give a rate. */
const LEAST_PROBABILITY: f32 = 0.6;

const SETTLED_FRAMES: i32 = PulseGrid.FramesPerBlock;
/** A block's frames lie one frame before it, since each takes 4 s more. So these reach back to 15 s before the block's end. */
const FRAMES_AHEAD: i32 = 5;
const FRAMES: i32 = SETTLED_FRAMES + FRAMES_AHEAD;
/** A rate is settled for each 5 s. */
const FRAMES_PER_RATE: i32 = 2;
const SETTLED_RATES: i32 = SETTLED_FRAMES / FRAMES_PER_RATE;
const FRAME_BYTES: i32 = 2 * PulseGrid.Rates;

/** Of each rate, in the frames that are not settled yet. */
const LIKELIHOODS: usize = memory.data(FRAMES * FRAME_BYTES, 16);
/** Each filter's belief after the last settled frame. */
const HOPEFUL: usize = memory.data(4 * STATES, 16);
const WARY: usize = memory.data(4 * STATES, 16);

const FORWARD = scratch.after(ENVELOPE, 4 * STATES * SETTLED_FRAMES);
const BACKWARD = scratch.after(FORWARD, 4 * STATES);
const WEIGHED = scratch.after(BACKWARD, 4 * STATES);
const HOPEFUL_POSTERIORS = scratch.after(WEIGHED, 4 * STATES * SETTLED_RATES);
const WARY_POSTERIORS = scratch.after(HOPEFUL_POSTERIORS, 4 * STATES * SETTLED_RATES);

let isStarted = false;

export function startTracker(rateHz: f32): void {
  isStarted = rateHz >= SLOWEST_INPUT_HZ;
  for (let i = 0; i < FRAMES * PulseGrid.Rates; i++) storeCoarse(LIKELIHOODS, i, HOPEFUL_DOUBT);
  fill(HOPEFUL, STATES, 0.1 / <f32>PulseGrid.Rates);
  put(HOPEFUL, PulseGrid.Rates, 1);
  memory.copy(WARY, HOPEFUL, 4 * STATES);
}

function likelihoodsOf(frame: i32): usize {
  return LIKELIHOODS + frame * FRAME_BYTES;
}

function scoreFrames(block: i32): void {
  memory.copy(LIKELIHOODS, likelihoodsOf(SETTLED_FRAMES), FRAMES_AHEAD * FRAME_BYTES);
  prepareChannels(block);
  for (let frame = 0; frame < PulseGrid.FramesPerBlock; frame++) {
    findCues(block, frame);
    for (let rate = 0; rate < PulseGrid.Rates; rate++) {
      const score = FRAME_SHARE * dotProduct(slice(CUES, rate * PulseCue.Count), WEIGHTS, PulseCue.Count) - costOfRate(rate);
      storeCoarse(likelihoodsOf(FRAMES_AHEAD + frame), rate, exp(clamp(score, -LARGEST_SCORE, LARGEST_SCORE)));
    }
  }
}

/** Moves a filter past the frames that are settled now, and leaves their posteriors, one for each 5 s. */
function smooth(belief: usize, doubt: f32, posteriors: usize): void {
  for (let frame = 0; frame < SETTLED_FRAMES; frame++) {
    spread(belief, WEIGHED, true);
    weigh(WEIGHED, likelihoodsOf(frame), doubt, belief);
    memory.copy(slice(FORWARD, frame * STATES), belief, 4 * STATES);
  }
  fill(posteriors, STATES * SETTLED_RATES, 0);
  fill(BACKWARD, STATES, 1);
  for (let frame = FRAMES - 2; frame >= 0; frame--) {
    weigh(BACKWARD, likelihoodsOf(frame + 1), doubt, WEIGHED);
    spread(WEIGHED, BACKWARD, false);
    if (frame >= SETTLED_FRAMES) continue;
    const total = slice(posteriors, (frame / FRAMES_PER_RATE) * STATES);
    addPosterior(slice(FORWARD, frame * STATES), BACKWARD, 1 / <f32>FRAMES_PER_RATE, total);
  }
}

function probabilityNear(posterior: usize, rate: i32): f32 {
  const first = max(rate - NEAR, 0);
  return sum(slice(posterior, first), min(rate + NEAR + 1, PulseGrid.Rates) - first);
}

function settle(index: i32, hopeful: usize, wary: usize): void {
  let best = 0;
  let probability: f32 = 0;
  for (let rate = 0; rate < PulseGrid.Rates; rate++) {
    const near = probabilityNear(hopeful, rate);
    if (near <= probability) continue;
    best = rate;
    probability = near;
  }
  let steps: f32 = 0;
  for (let rate = max(best - NEAR, 0); rate < min(best + NEAR + 1, PulseGrid.Rates); rate++)
    steps += <f32>rate * at(hopeful, rate);
  const lnRate: f32 = probability >= LEAST_PROBABILITY ? ln(<f32>PulseGrid.Slowest) + (RATE_STEP * steps) / probability : NaN;
  noteChange(lnRate);
  keepTrackedRate(index, lnRate);
  const certainty: f32 = isNaN(lnRate) ? 0 : 0.5 * (probability + probabilityNear(wary, best));
  addCertainty(index, certainty);
  if (certainty >= SURE) learnUsualRate(steps / probability);
}

/** Settles the rates from 25 to 15 s before the block's end. */
export function trackPulse(block: i32): void {
  needs(Step.Demodulation);
  if (!isStarted) return;
  scoreFrames(block);
  smooth(HOPEFUL, HOPEFUL_DOUBT, HOPEFUL_POSTERIORS);
  smooth(WARY, WARY_DOUBT, WARY_POSTERIORS);
  for (let i = 0; i < SETTLED_RATES; i++) {
    const index = block * SETTLED_RATES + i - RATES_AHEAD;
    if (index >= 0) settle(index, slice(HOPEFUL_POSTERIORS, i * STATES), slice(WARY_POSTERIORS, i * STATES));
  }
}
