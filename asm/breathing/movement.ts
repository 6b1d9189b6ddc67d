// Flags the seconds in which the sleeper moves: those far faster than this sleeper's breathing, or with a burst above 7 Hz.
import { at, put, slice } from '../dsp/floats';
import { greater, lesser } from '../dsp/math';
import { largest, median, quantile } from '../dsp/statistics';
import { Source } from '../interface/layout';
import { SCRATCH } from '../state/io';
import { Flag, flags, setFlags, setMovement, source } from '../state/timeline';
import { BLOCK_LOOKAHEAD_S, BLOCK_S, fastPower, speedPower } from './baseband';

/** In power, over the fastest second of a usual breath. Sighs and recovery breaths stay below it. */
const SPEED_LIMIT: f32 = 14;
/** In power, over the room's own: noise, hum and fans. */
const FAST_LIMIT: f32 = 4;
/** A burst must also matter beside the breathing, some of which leaks above 7 Hz. */
const FAST_LIMIT_OF_SPEED: f32 = 0.1;
const SPEED_BLOCKS: i32 = 9;
/** Five minutes. */
const FAST_BLOCKS: i32 = 30;
const QUIET_BLOCKS: i32 = 6;
/** How far a fan's power rises within a minute, over its quietest 20 s. */
const MOST_HUNTING: f32 = 16;

/** Each recent block's largest second, newest last. */
const SPEED_PEAKS: usize = memory.data(4 * SPEED_BLOCKS, 16);
const FAST_PEAKS: usize = memory.data(4 * FAST_BLOCKS, 16);
let knownBlocks = 0;

function isJudged(second: i32): bool {
  return !((flags(second) | flags(second + 1) | (second > 0 ? flags(second - 1) : 0)) & (Flag.Patched | Flag.Dead));
}

function append(peaks: usize, capacity: i32, value: f32): void {
  for (let i = 1; i < capacity; i++) put(peaks, i - 1, at(peaks, i));
  put(peaks, capacity - 1, value);
}

function rememberPeaks(first: i32): void {
  let speed: f32 = -1;
  let fast: f32 = 0;
  for (let second = first; second < first + BLOCK_S; second++) {
    if (!isJudged(second)) continue;
    speed = greater(speed, speedPower(second));
    fast = greater(fast, fastPower(second));
  }
  if (speed < 0) return;
  append(SPEED_PEAKS, SPEED_BLOCKS, speed);
  append(FAST_PEAKS, FAST_BLOCKS, fast);
  knownBlocks++;
}

function usualSpeed(): f32 {
  const count = min(knownBlocks, SPEED_BLOCKS);
  for (let i = 0; i < count; i++) put(SCRATCH, i, at(SPEED_PEAKS, SPEED_BLOCKS - 1 - i));
  return count > 0 ? quantile(SCRATCH, count, 0.6) : 0;
}

/** The level that follows a second. It excuses breathing that a new posture, or a newcomer, made stronger. */
function comingSpeed(second: i32, end: i32): f32 {
  const first = min(second + 1, end - BLOCK_LOOKAHEAD_S);
  for (let i = 0; i < BLOCK_LOOKAHEAD_S; i++) put(SCRATCH, i, speedPower(first + i));
  return median(SCRATCH, BLOCK_LOOKAHEAD_S);
}

function quietestPeak(span: i32): f32 {
  const known = min(knownBlocks, FAST_BLOCKS);
  let least: f32 = known > 0 ? Infinity : 0;
  for (let first = FAST_BLOCKS - known; first + min(span, known) <= FAST_BLOCKS; first++) {
    least = lesser(least, largest(slice(FAST_PEAKS, first), min(span, known)));
  }
  return least;
}

/** The room's own power above 7 Hz: the peak of the quietest minute, which takes in a fan's sweep and its motor's hunting. */
export function roomFastPower(): f32 {
  // Just after power-on, one movement must not pass for the room; nor later a sleeper who turns every minute.
  const briefly = quietestPeak(2);
  return knownBlocks > 2 * QUIET_BLOCKS ? lesser(quietestPeak(QUIET_BLOCKS), MOST_HUNTING * briefly) : briefly;
}

/** Also flags the look-ahead, for the demodulator's fit; the next block judges it again. */
export function findMovement(block: i32): void {
  const first = block * BLOCK_S;
  const end = first + BLOCK_S + BLOCK_LOOKAHEAD_S;
  const usual = usualSpeed();
  rememberPeaks(first);
  const room = roomFastPower();
  for (let second = first; second < end; second++) {
    let size: f32 = 0;
    if (isJudged(second)) {
      const breathing = greater(usual, comingSpeed(second, end)) + 1e-30;
      size = speedPower(second) / (SPEED_LIMIT * breathing);
      // In airflow, what lies above 7 Hz is snoring or the machine.
      const fastLimit = greater(FAST_LIMIT * room, FAST_LIMIT_OF_SPEED * usual) + 1e-30;
      if (source != Source.Flow) size = greater(size, fastPower(second) / fastLimit);
    }
    setMovement(second, sqrt(lesser(size, 1e6)));
    setFlags(second, (flags(second) & ~Flag.Moving) | (size > 1 ? Flag.Moving : 0));
  }
}
