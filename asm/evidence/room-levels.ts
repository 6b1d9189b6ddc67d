// The levels that movement must stand out from: this sleeper's usual breathing, and the room's noise, hum and fans.
import { at, put, slice } from '../dsp/floats';
import { clamp, greater, lesser } from '../dsp/math';
import { largest, quantile } from '../dsp/statistics';
import * as scratch from '../state/scratch';
import { Flag, flags } from '../state/timeline';
import { BLOCK_S, fastPower, speedPower } from '../intake/baseband';

const MINUTE_BLOCKS: i32 = 60 / BLOCK_S;
/** Long enough for breaths to outnumber an apnea's blocks, and for the room to have a quiet minute. */
const SPEED_BLOCKS: i32 = 9;
const FAST_BLOCKS: i32 = 5 * MINUTE_BLOCKS;
/** How far a fan's power rises within a minute: over its quietest 20 s, and over its quietest second. */
const MOST_HUNTING: f32 = 16;
const MOST_OVER_CALM: f32 = 100;
/** Each block, the calm levels may rise by this factor, unless someone moves about. */
const CALM_RISE: f32 = 1.5;

const SORTED = scratch.first(4 * SPEED_BLOCKS);

/** Each recent block's largest second, newest last. */
const SPEED_PEAKS: usize = memory.data(4 * SPEED_BLOCKS, 16);
const FAST_PEAKS: usize = memory.data(4 * FAST_BLOCKS, 16);
let knownBlocks = 0;
let calmSlow: f32 = Infinity;
let calmFast: f32 = Infinity;

/** The powers of the calmest recent second. */
export function calmSpeed(): f32 {
  return calmSlow;
}

/** The step at the edge of a gap, or in a jump, says nothing of the room. */
export function isJudged(second: i32): bool {
  return !((flags(second) | flags(second + 1) | (second > 0 ? flags(second - 1) : 0)) & (Flag.Patched | Flag.Dead | Flag.Jump));
}

function append(peaks: usize, capacity: i32, value: f32): void {
  for (let i = 1; i < capacity; i++) put(peaks, i - 1, at(peaks, i));
  put(peaks, capacity - 1, value);
}

function calmer(calm: f32, power: f32): f32 {
  return clamp(calm, 1e-6 * power, power);
}

/** Learns from the block that starts at `first`; the calm levels also from the seconds up to `end`. */
export function learnLevels(first: i32, end: i32): void {
  let speed: f32 = -1;
  let fast: f32 = 0;
  for (let second = first; second < end; second++) {
    if (!isJudged(second)) continue;
    if (!(flags(second) & Flag.Saturated)) {
      calmSlow = calmer(calmSlow, speedPower(second));
      calmFast = calmer(calmFast, fastPower(second));
    }
    if (second >= first + BLOCK_S) continue;
    speed = greater(speed, speedPower(second));
    fast = greater(fast, fastPower(second));
  }
  if (speed < 0) return;
  append(SPEED_PEAKS, SPEED_BLOCKS, speed);
  append(FAST_PEAKS, FAST_BLOCKS, fast);
  knownBlocks++;
}

export function ageCalmLevels(): void {
  calmSlow *= CALM_RISE;
  calmFast *= CALM_RISE;
}

/** The speed power of the fastest second of a usual breath. */
export function usualSpeed(): f32 {
  const count = min(knownBlocks, SPEED_BLOCKS);
  for (let i = 0; i < count; i++) put(SORTED, i, at(SPEED_PEAKS, SPEED_BLOCKS - 1 - i));
  return count > 0 ? quantile(SORTED, count, 0.6) : 0;
}

function quietestPeak(blocks: i32): f32 {
  const known = min(knownBlocks, FAST_BLOCKS);
  const span = min(blocks, known);
  let least: f32 = known > 0 ? Infinity : 0;
  for (let first = FAST_BLOCKS - known; first + span <= FAST_BLOCKS; first++) {
    least = lesser(least, largest(slice(FAST_PEAKS, first), span));
  }
  return least;
}

/**
 * The room's own power above 7 Hz: the peak of the quietest minute, which takes in a fan's sweep and its motor's hunting.
 * Shorter quiet spells cap it, so that a sleeper who moves in every minute does not pass for the room.
 */
export function roomFastPower(): f32 {
  const briefly = quietestPeak(2);
  const overMinute = knownBlocks > 2 * MINUTE_BLOCKS ? lesser(quietestPeak(MINUTE_BLOCKS), MOST_HUNTING * briefly) : briefly;
  return lesser(overMinute, MOST_OVER_CALM * calmFast);
}
