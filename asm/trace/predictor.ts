// Fits the linear predictor of an epoch's samples by Burg's method, which stays stable in f32 on a very clean signal.
import { at, fill, put } from '../dsp/floats';
import { Timing } from '../interface/layout';
import { Trace } from '../interface/trace';
import * as scratch from '../state/scratch';

export const SAMPLE_COUNT: i32 = Trace.Order + Timing.EpochS * Trace.RateHz;
/** The quantiser's noise over the power that it quantises, at 3 bits a sample. */
export const NOISE_SHARE: f32 = 0.04;
/** The predictor works on decoded samples, so it amplifies their noise. With a higher gain, 2-bit seconds would run away. */
const MOST_GAIN: f32 = 7;

/** The history, then the epoch's samples. */
export const SAMPLES = scratch.first(4 * SAMPLE_COUNT);
/** The weight of the last sample first. */
export const PREDICTOR = scratch.after(SAMPLES, 4 * Trace.Order);
const CANDIDATE = scratch.after(PREDICTOR, 4 * Trace.Order);
const FORWARD = scratch.after(CANDIDATE, 4 * SAMPLE_COUNT);
export const BACKWARD = scratch.after(FORWARD, 4 * SAMPLE_COUNT);

/** The sum of the squared weights. */
export function noiseGain(weights: usize): f32 {
  let gain: f32 = 0;
  for (let i = 0; i < Trace.Order; i++) gain += at(weights, i) * at(weights, i);
  return gain;
}

/** Leaves out each second's first samples, whose errors still depend on the second before. */
function findReflection(seconds: i32): f32 {
  let product: f32 = 0;
  let power: f32 = 1e-30;
  for (let second = 0; second < Timing.EpochS; second++) {
    if (!(seconds & (1 << second))) continue;
    const end = Trace.Order + (second + 1) * Trace.RateHz;
    for (let i = end - Trace.RateHz + Trace.Order; i < end; i++) {
      const forward = at(FORWARD, i);
      const backward = at(BACKWARD, i - 1);
      product += forward * backward;
      power += forward * forward + backward * backward;
    }
  }
  return (2 * product) / power;
}

function updateErrors(reflection: f32): void {
  for (let i = SAMPLE_COUNT - 1; i > 0; i--) {
    const forward = at(FORWARD, i);
    const backward = at(BACKWARD, i - 1);
    put(FORWARD, i, forward - reflection * backward);
    put(BACKWARD, i, backward - reflection * forward);
  }
}

/** Levinson's step from `order` weights to one more. */
function extendCandidate(order: i32, reflection: f32): void {
  for (let low = 0, high = order - 1; low <= high; low++, high--) {
    const lowWeight = at(CANDIDATE, low);
    const highWeight = at(CANDIDATE, high);
    put(CANDIDATE, low, lowWeight - reflection * highWeight);
    put(CANDIDATE, high, highWeight - reflection * lowWeight);
  }
  put(CANDIDATE, order, reflection);
}

/** Fills PREDICTOR from SAMPLES, with the order that leaves the least error. `seconds` has a bit for each second to go by. */
export function fitPredictor(seconds: i32): void {
  memory.copy(FORWARD, SAMPLES, 4 * SAMPLE_COUNT);
  memory.copy(BACKWARD, SAMPLES, 4 * SAMPLE_COUNT);
  fill(CANDIDATE, Trace.Order, 0);
  fill(PREDICTOR, Trace.Order, 0);
  let error: f32 = 1;
  let leastError: f32 = 1;
  for (let order = 0; order < Trace.Order; order++) {
    const reflection = findReflection(seconds);
    if (order + 1 < Trace.Order) updateErrors(reflection);
    extendCandidate(order, reflection);
    error *= 1 - reflection * reflection;
    const gain = noiseGain(CANDIDATE);
    if (gain > MOST_GAIN || !(error / (1 - NOISE_SHARE * gain) < leastError)) continue;
    leastError = error / (1 - NOISE_SHARE * gain);
    memory.copy(PREDICTOR, CANDIDATE, 4 * Trace.Order);
  }
}
