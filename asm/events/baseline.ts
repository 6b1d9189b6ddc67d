// The usual size of a breath: the median over the last two minutes that were free of events and movement.
import { put } from '../dsp/floats';
import { median, quantile } from '../dsp/statistics';
import { BREATH_S, HYPOPNEA_LEVEL } from '../state/band';
import * as scratch from '../state/scratch';
import { Flag, countFlagged } from '../state/timeline';
import { BREATH_STEPS, SMOOTHED, SMOOTHING_S, STEPS_PER_S, excursion } from './excursion';

export const LEARNING_STEPS: i32 = 2 * STEPS_PER_S;
/** The AASM's two minutes. */
const CAPACITY: i32 = 60;
const VIEW_AHEAD_STEPS: i32 = 40 * STEPS_PER_S;
/** Above the median, since the view may hold a pause. */
const SEED_QUANTILE: f32 = 0.7;
/** A fresh baseline weighs as much as 20 s of breathing. */
const SEED_WEIGHT: i32 = 10;
/** In steady breathing, four breaths in five differ by less than a hypopnea falls. */
const STEADY_SPREAD: f32 = 1 - HYPOPNEA_LEVEL;

const SIZES: usize = memory.data(CAPACITY * 4, 16);
const SORTED = scratch.after(SMOOTHED, 4 * CAPACITY);
let count: i32 = 0;
let next: i32 = 0;
let baseline: f32 = NaN;

/** NaN while there is none. */
export function usualSize(): f32 {
  return baseline;
}

function copySizes(): usize {
  memory.copy(SORTED, SIZES, (<usize>count) << 2);
  return SORTED;
}

function add(size: f32): void {
  put(SIZES, next, size);
  next = (next + 1) % CAPACITY;
  count = min(count + 1, CAPACITY);
}

/** Smoothing spreads a movement, and its faint ends are not flagged. */
function stillSize(step: i32): f32 {
  const moving = countFlagged(step / STEPS_PER_S - SMOOTHING_S, (step + BREATH_STEPS) / STEPS_PER_S + SMOOTHING_S, Flag.Moving);
  return moving > 0 ? NaN : excursion(step, BREATH_STEPS);
}

/** A quantile of the sizes of the next still stretch of breathing. NaN where too little of it is in view. */
export function sizeAhead(step: i32, share: f32): f32 {
  let found = 0;
  for (let ahead = step; ahead < step + VIEW_AHEAD_STEPS; ahead += STEPS_PER_S) {
    const size = stillSize(ahead);
    if (size > 0) put(SORTED, found++, size);
    else if (found >= BREATH_S) break;
  }
  return found >= BREATH_S ? quantile(SORTED, found, share) : NaN;
}

export function forgetBaseline(): void {
  count = next = 0;
  baseline = NaN;
}

/** Starts from the breathing that lies ahead, so that a short clip or a new posture needs no history. */
export function seedBaseline(step: i32): void {
  forgetBaseline();
  baseline = sizeAhead(step, SEED_QUANTILE);
  if (isNaN(baseline)) return;
  for (let i = 0; i < SEED_WEIGHT; i++) add(baseline);
}

export function learnBaseline(step: i32): void {
  const size = stillSize(step);
  if (!(size > 0)) return;
  add(size);
  baseline = median(copySizes(), count);
}

export function isBreathingSteady(): bool {
  const sizes = copySizes();
  return count > 2 * SEED_WEIGHT && quantile(sizes, count, 0.9) - quantile(sizes, count, 0.1) < STEADY_SPREAD * baseline;
}
