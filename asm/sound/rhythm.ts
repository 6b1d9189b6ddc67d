// The rhythm of breathing in the last 24 s of energy.
import { autocorrelate } from '../dsp/correlation';
import { at, fill, put, slice } from '../dsp/floats';
import { greater } from '../dsp/math';
import { quantile, sumOfSquares, variance as varianceOf } from '../dsp/statistics';
import { FRAME_S } from './frames';
import { Tick } from './ticks';

/** The energy's windows are 60 ms long, so averaging four frames into one step loses little. */
const STEP_FRAMES: i32 = 4;
const STEP_S: f32 = <f32>STEP_FRAMES * FRAME_S;
const STEPS: i32 = 400;
const LEAST_KNOWN_STEPS: i32 = 240;
/** A little under 1 s, so that a clock's tick is found as such; and 10 s. */
const FIRST_LAG: i32 = 15;
const LAST_LAG: i32 = 167;
const TRANSFORM_SIZE: i32 = 512;
/** Where inhale and exhale are both heard, the very first peak is the step between them. It is lower than the period's. */
const SHARE_OF_HIGHEST: f32 = 0.8;
/** The energy of steady noise varies less than this, in dB. */
const LEAST_DEVIATION: f32 = 2.5;

const LEAST_REGULARITY: f32 = 0.25;
/** 40 breaths a minute. */
const SHORTEST_BREATH_S: f32 = 1.5;
/** A breath lasts longer than 0.24 s, and a clock's tick or a drip does not. */
const LASTING_LAG: i32 = 4;
const LEAST_LASTING: f32 = 0.3;
/** Breathing fills the window: each of its thirds has at least this share of the mean variance. Two stray noises do not. */
const PARTS: i32 = 3;
const LEAST_PART: f32 = 0.3;

const RING: usize = memory.data(STEPS * 4, 16);
const WINDOW: usize = memory.data(STEPS * 4, 16);
const CORRELATION: usize = memory.data((TRANSFORM_SIZE / 2 + 2) * 4, 16);
const WORK: usize = memory.data(TRANSFORM_SIZE * 4, 16);
let oldest: i32 = 0;
let stepFrames: i32 = 0;
let stepTotal: f32 = 0;

export function startRhythm(): void {
  fill(RING, STEPS, NaN);
}

/** In dB; NaN in a gap. */
export function takeEnergy(energy: f32): void {
  stepTotal += energy;
  if (++stepFrames < STEP_FRAMES) return;
  put(RING, oldest, stepTotal / <f32>STEP_FRAMES);
  oldest = (oldest + 1) % STEPS;
  stepTotal = 0;
  stepFrames = 0;
}

/** Lays the window out about its mean, with zero for a gap. Returns the mean, or NaN if too much is missing. */
function centreWindow(): f32 {
  let total: f32 = 0;
  let known = 0;
  for (let i = 0; i < STEPS; i++) {
    if (isNaN(at(RING, i))) continue;
    total += at(RING, i);
    known++;
  }
  if (known < LEAST_KNOWN_STEPS) return NaN;
  const centre = total / <f32>known;
  for (let i = 0; i < STEPS; i++) {
    const value = at(RING, (oldest + i) % STEPS);
    put(WINDOW, i, isNaN(value) ? 0 : value - centre);
  }
  return centre;
}

function isPeak(values: usize, index: i32, reach: i32): bool {
  const value = at(values, index);
  for (let i = 1; i <= reach; i++) if (at(values, index - i) >= value || at(values, index + i) > value) return false;
  return value > 0;
}

/** 0 if there is none. */
function firstPeak(): i32 {
  let highest: f32 = 0;
  for (let lag = FIRST_LAG; lag <= LAST_LAG; lag++) {
    if (isPeak(CORRELATION, lag, 1)) highest = greater(highest, at(CORRELATION, lag));
  }
  for (let lag = FIRST_LAG; lag <= LAST_LAG; lag++) {
    if (isPeak(CORRELATION, lag, 1) && at(CORRELATION, lag) >= SHARE_OF_HIGHEST * highest) return lag;
  }
  return 0;
}

/** The top of the parabola through the peak and its neighbours. */
function refined(lag: i32): f32 {
  const before = at(CORRELATION, lag - 1);
  const after = at(CORRELATION, lag + 1);
  return <f32>lag + (0.5 * (before - after)) / (before - 2 * at(CORRELATION, lag) + after);
}

function rhythmIntensity(period: i32): f32 {
  const peak = at(CORRELATION, period);
  let total: f32 = 0;
  for (let lag = 0; lag <= period; lag++) {
    const gap = at(CORRELATION, lag) - (1 + ((peak - 1) * <f32>lag) / <f32>period);
    total += gap * gap;
  }
  return (peak * total) / <f32>(period + 1);
}

/** The mean time between peaks that are under half a period apart. From exhale to inhale takes longer, because of the rest. */
function inhaleToExhaleS(period: i32): f32 {
  const reach = period / 6;
  let last = -STEPS;
  let total = 0;
  let pairs = 0;
  for (let i = reach; i < STEPS - reach; i++) {
    if (!isPeak(WINDOW, i, reach)) continue;
    if (i - last <= period / 2) {
      total += i - last;
      pairs++;
    }
    last = i;
  }
  return (STEP_S * <f32>total) / <f32>pairs;
}

function isSustained(variance: f32): bool {
  const steps = STEPS / PARTS;
  let filled = 0;
  for (let part = 0; part < PARTS; part++) {
    if (varianceOf(slice(WINDOW, part * steps), steps) >= LEAST_PART * variance) filled++;
  }
  return filled == PARTS;
}

export function measureRhythm(tick: Tick): void {
  const level = centreWindow();
  const variance = sumOfSquares(WINDOW, STEPS) / <f32>STEPS;
  tick.isAudible = tick.isBreathing = false;
  tick.periodS = tick.delayS = tick.usualPeak = NaN;
  tick.intensity = tick.regularity = isNaN(level) ? NaN : 0;
  if (isNaN(level) || variance < 1e-4) return;
  autocorrelate(WINDOW, STEPS, LAST_LAG + 1, TRANSFORM_SIZE, CORRELATION, WORK);
  for (let lag = LAST_LAG + 1; lag >= 0; lag--) put(CORRELATION, lag, at(CORRELATION, lag) / at(CORRELATION, 0));
  const period = firstPeak();
  if (period > 0) {
    tick.periodS = STEP_S * refined(period);
    tick.regularity = at(CORRELATION, period);
    tick.intensity = rhythmIntensity(period);
    tick.delayS = inhaleToExhaleS(period);
    const lasts = at(CORRELATION, min(LASTING_LAG, period / 12)) >= LEAST_LASTING;
    const repeats = tick.regularity >= LEAST_REGULARITY && tick.periodS >= SHORTEST_BREATH_S;
    tick.isBreathing = lasts && repeats && isSustained(variance);
  }
  tick.isAudible = tick.isBreathing || variance >= LEAST_DEVIATION * LEAST_DEVIATION;
  tick.usualPeak = level + quantile(WINDOW, STEPS, 0.95);
}
