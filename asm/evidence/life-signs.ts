// Measures each block in the spectrum of the chest's velocity. There drift and flicker noise are flat or rising, and hum and
// blades lie higher: only breathing stands out at the low end. measure.ts weighs what is found here.
import { at, put, slice } from '../dsp/floats';
import { TWO_PI, decibels, greater, lesser } from '../dsp/math';
import { largest, median, quantile } from '../dsp/statistics';
import { welch } from '../dsp/welch';
import { BLOCK_S } from '../intake/baseband';
import { Timing } from '../interface/layout';
import { FASTEST_RATE, SLOWEST_RATE, TURN_S } from '../state/band';
import { Step, needs } from '../state/order';
import { profile } from '../state/profile';
import * as scratch from '../state/scratch';
import { CHEST_HZ, Flag, chestVelocity, countFlagged, flags } from '../state/timeline';
import { ageCalmLevels, calmSpeed, roomFastPower } from './room-levels';
import { FFT_SIZE } from './spectrum';

const BINS_PER_HZ: f32 = <f32>(FFT_SIZE / CHEST_HZ);
const BREATHING_FIRST_BIN: i32 = <i32>((BINS_PER_HZ * SLOWEST_RATE) / 60) + 1;
const BREATHING_END_BIN: i32 = <i32>((BINS_PER_HZ * FASTEST_RATE) / 60) + 1;
/** The floor lies above breathing, and within what any amplifier passes. */
const FLOOR_LOW_HZ: f32 = 1;
const FLOOR_HIGH_HZ: f32 = 3.5;

/** Flat noise, the worst that a radar has, reaches 5 dB with a deviation of 3. This is three deviations more. */
const CLEAR_DB: f32 = 14;
/**
 * Uneven breathing has no clear peak, but a phase shows how large the movement is: at least that of breaths of 0.1 rad, and less
 * than that of the random phase of an echo that is only noise. Both are velocity densities.
 */
const UNEVEN_PEAK: f32 = 4e-4;
const RANDOM_PHASE_FLOOR: f32 = 0.1;
/** This much of a simulated tone can fold into the breathing band: of a fan's blades with no filter before the converter, or of a heart. */
const FOLDED_SHARE: f32 = 0.04;
export const EPOCH_BLOCKS: i32 = Timing.EpochS / BLOCK_S;

export const enum Sign {
  /** A gap, a dead channel, or a jump that leaves too little to judge. */
  Unseen,
  /** Too little for a person, even if it had a rhythm. */
  None,
  /** No breathing shows in so short a time. */
  Unclear,
  /** A body moves about. */
  Restless,
  Clear,
}

export const KEPT_BLOCKS: i32 = 16;
const SIGNS: usize = memory.data(KEPT_BLOCKS, 16);
/** The peak over the floor in dB, and the power of the breathing band. */
const PROMINENCE: usize = memory.data(4 * KEPT_BLOCKS, 16);
const POWER: usize = memory.data(4 * KEPT_BLOCKS, 16);

const BLOCK_SAMPLES: i32 = BLOCK_S * CHEST_HZ;
const SAMPLES = scratch.first(4 * BLOCK_SAMPLES);
const DENSITY = scratch.after(SAMPLES, 4 * (FFT_SIZE / 2 + 1));
const WORK = scratch.after(DENSITY, 8 * FFT_SIZE);
const SORTED = scratch.first(4 * KEPT_BLOCKS);

let floorFirstBin = 0;
let floorEndBin = 0;
let blocks = 0;

function slot(block: i32): i32 {
  return block & (KEPT_BLOCKS - 1);
}

export function measuredBlocks(): i32 {
  return blocks;
}

export function signOfLife(block: i32): Sign {
  return block < 0 ? Sign.Unseen : <Sign>load<u8>(SIGNS + <usize>slot(block));
}

export function blockPower(block: i32): f32 {
  return at(POWER, slot(block));
}

export function movingSeconds(block: i32): i32 {
  return countFlagged(block * BLOCK_S, (block + 1) * BLOCK_S, Flag.Moving);
}

export function isQuiet(block: i32): bool {
  return signOfLife(block) < Sign.Restless && movingSeconds(block) < TURN_S;
}

/** A quantile of some blocks' breathing over the noise floor, in dB. NaN where none was seen. */
export function prominence(first: i32, end: i32, share: f32): f32 {
  let count = 0;
  for (let block = first; block < end; block++)
    if (signOfLife(block) != Sign.Unseen) put(SORTED, count++, at(PROMINENCE, slot(block)));
  return quantile(SORTED, count, share);
}

export function noteBlock(block: i32, sign: Sign, decibels: f32): void {
  store<u8>(SIGNS + <usize>slot(block), <u8>sign);
  put(PROMINENCE, slot(block), decibels);
  blocks = block + 1;
}

export function startLifeSigns(rateHz: f32): void {
  floorFirstBin = <i32>(BINS_PER_HZ * lesser(FLOOR_LOW_HZ, 0.3 * rateHz));
  floorEndBin = <i32>(BINS_PER_HZ * lesser(FLOOR_HIGH_HZ, 0.45 * rateHz));
  // Sampled this slowly, a sensor on the body has breathing in what should be its floor.
  if (!profile().isRadar && floorFirstBin < <i32>(BINS_PER_HZ * FLOOR_LOW_HZ)) profile().watchedDb = NaN;
}

/** The power of the displacement in the breathing band, from the density of its velocity. */
function breathingPower(): f32 {
  let power: f32 = 0;
  for (let bin = BREATHING_FIRST_BIN; bin < BREATHING_END_BIN; bin++) {
    const radiansPerSample = (TWO_PI * <f32>bin) / <f32>FFT_SIZE;
    power += at(DENSITY, bin) / (BINS_PER_HZ * radiansPerSample * radiansPerSample);
  }
  return power;
}

/** Fills DENSITY from the seconds without the `skipped` flags, and returns its floor. */
function measureSpectrum(first: i32, skipped: i32): f32 {
  for (let i = 0; i < BLOCK_SAMPLES; i++) {
    const sample = first * CHEST_HZ + i;
    put(SAMPLES, i, flags(sample / CHEST_HZ) & skipped ? 0 : chestVelocity(sample));
  }
  welch(SAMPLES, BLOCK_SAMPLES, <f32>CHEST_HZ, BLOCK_SAMPLES, FFT_SIZE, DENSITY, WORK);
  return median(slice(DENSITY, floorFirstBin), floorEndBin - floorFirstBin);
}

function findSign(block: i32, peak: f32, floor: f32, overFloor: f32): Sign {
  if (profile().isPair && blockPower(block) < FOLDED_SHARE * roomFastPower()) return Sign.None;
  const isUneven = profile().isAngle && peak > greater(floor, UNEVEN_PEAK) && floor < RANDOM_PHASE_FLOOR;
  // The filters of a sensor on the body can lift its noise any distance over the floor.
  if (profile().isRadar && (overFloor > CLEAR_DB || isUneven)) return Sign.Clear;
  if (profile().isAngle && floor >= RANDOM_PHASE_FLOOR) return Sign.None;
  return peak > FOLDED_SHARE * largest(slice(DENSITY, floorFirstBin), floorEndBin - floorFirstBin) ? Sign.Unclear : Sign.None;
}

export function lookForLife(block: i32): void {
  needs(Step.Movement | Step.Demodulation);
  const first = block * BLOCK_S;
  const floor = measureSpectrum(first, Flag.Moving | Flag.Jump);
  const peak = largest(slice(DENSITY, BREATHING_FIRST_BIN), BREATHING_END_BIN - BREATHING_FIRST_BIN);
  const overFloor = decibels(greater(peak / greater(floor, 1e-7 * peak + 1e-36), 0.01));
  put(POWER, slot(block), breathingPower());
  const isSeen = 2 * countFlagged(first, first + BLOCK_S, Flag.Gap | Flag.Dead) <= BLOCK_S;
  let sign = isSeen ? findSign(block, peak, floor, overFloor) : Sign.Unseen;
  // A body's movement fills the whole spectrum, which a fan's lines do not.
  if (isSeen && sign != Sign.Clear && movingSeconds(block) >= TURN_S && measureSpectrum(first, 0) > calmSpeed())
    sign = Sign.Restless;
  if (sign == Sign.Unclear && countFlagged(first, first + BLOCK_S, Flag.Jump) > 0) sign = Sign.Unseen;
  if (sign != Sign.Restless) ageCalmLevels();
  noteBlock(block, sign, overFloor);
}
