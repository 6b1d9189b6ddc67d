// The module's phase jumps for one frame when it changes range cell, and for many frames while the body moves. Each step is
// kept close to the median of its neighbours, which removes a jump and leaves breathing as it is.
import { clamp, greater, lesser } from '../dsp/math';

/** How far a step may lie from the median, in usual deviations. */
const MOST_DEVIATIONS: f32 = 3;
/** In radians. Keeps the limit from closing in a quiet spell. */
const LEAST_DEVIATION: f32 = 0.02;
/** Over 50 frames, which is most of a breath. */
const DEVIATION_LEARNING: f32 = 0.02;
/** The body moves where more than this share of the last frames lie over a radian from their median. */
const WILD_SHARE: f32 = 0.35;
/** Over 8 frames, which is about half a second. */
const WILD_LEARNING: f32 = 0.125;

/** The last four steps, oldest first. */
let a: f32 = 0;
let b: f32 = 0;
let c: f32 = 0;
let d: f32 = 0;
let usualDeviation: f32 = 0.2;
let jumpShare: f32 = 0;

export function isWild(): bool {
  return jumpShare > WILD_SHARE;
}

/** Returns the step of two frames ago, mended. */
export function despike(step: f32): f32 {
  // The median of five values is the fifth, clamped between the middle two of the other four.
  const low = greater(lesser(a, b), lesser(c, d));
  const high = lesser(greater(a, b), greater(c, d));
  const median = clamp(step, lesser(low, high), greater(low, high));
  const deviation = c - median;
  a = b;
  b = c;
  c = d;
  d = step;
  const limit = MOST_DEVIATIONS * usualDeviation;
  const kept = clamp(deviation, -limit, limit);
  usualDeviation = greater(LEAST_DEVIATION, usualDeviation + DEVIATION_LEARNING * (abs(kept) - usualDeviation));
  jumpShare += WILD_LEARNING * ((abs(deviation) > 1 ? <f32>1 : <f32>0) - jumpShare);
  return median + kept;
}
