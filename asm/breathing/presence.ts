// Tells a person from an empty room. Each block is searched for breathing in the spectrum of the chest's velocity, where
// drift and flicker noise are flat or rising, and hum and fans lie higher: only breathing stands out at the low end.
import { at, put, slice } from '../dsp/floats';
import { decibels, greater, lesser } from '../dsp/math';
import { largest, median } from '../dsp/statistics';
import { welch } from '../dsp/welch';
import { Source, Timing } from '../interface/layout';
import { SCRATCH } from '../state/io';
import { CHEST_HZ, Flag, chestVelocity, countFlagged, flags, source } from '../state/timeline';
import { BLOCK_S } from './baseband';
import { echoSize } from './demodulation';
import { SLOWEST_RATE, findPeakRate, peakShare } from './spectrum';

const FFT_SIZE: i32 = 256;
const BINS_PER_HZ: f32 = 16;
const BREATHING_FIRST_BIN: i32 = 2;
const BREATHING_END_BIN: i32 = 12;
const FLOOR_LOW_HZ: f32 = 1;
const FLOOR_HIGH_HZ: f32 = 3.5;

/** Over the floor: enough to find a person, and enough to keep one. */
const CLEAR_DB: f32 = 14;
const FAINT_DB: f32 = 12;
/**
 * Someone awake and restless has no clear peak, but a phase signal shows how large the movement is: at least that of
 * breaths of 0.1 rad, and less than that of the random phase of an echo that is only noise. Both are velocity densities.
 */
const RESTLESS_DB: f32 = 0;
const RESTLESS_PEAK: f32 = 4e-4;
const RANDOM_PHASE_FLOOR: f32 = 0.1;
const EPOCH_BLOCKS: i32 = Timing.EpochS / BLOCK_S;
/** Quiet blocks in a row that empty the bed. Both exceed a 60 s apnea; leaving usually shows as movement. */
const QUIET_AFTER_MOVEMENT: i32 = 7;
const QUIET_WITHOUT_MOVEMENT: i32 = 9;
const LEAVING_S: i32 = 4;
/** A fan's sweeps a minute, and their share of all slow motion. */
const SLOWEST_SWEEP: f32 = 1;
const SWEEP_SHARE: f32 = 0.45;
const FADED_SHARE: f32 = 0.6;
/** For this long after a sweep, a newcomer must also be seen to move. */
const FAN_MEMORY_EPOCHS: i32 = 6;

const enum Sign {
  None,
  Faint,
  Clear,
}

const KEPT_BLOCKS: i32 = 16;
const SIGNS: usize = memory.data(KEPT_BLOCKS, 16);
/** In dB; NaN for a block with too little signal. */
const PROMINENCE: usize = memory.data(4 * KEPT_BLOCKS, 16);
const MOVING_SECONDS: usize = memory.data(4 * KEPT_BLOCKS, 16);

let floorFirstBin = 0;
let floorEndBin = 0;
/** A sensor on the body that is sampled too slowly to show its noise floor is taken on trust. */
let isFloorHidden: bool = false;
let isPresent: bool = false;
let sleeperEcho: f32 = 0;
let sinceSweep = FAN_MEMORY_EPOCHS;

function prominence(block: i32): f32 {
  return block < 0 ? NaN : at(PROMINENCE, block & (KEPT_BLOCKS - 1));
}

function signOfLife(block: i32): Sign {
  return <Sign>load<u8>(SIGNS + <usize>(block & (KEPT_BLOCKS - 1)));
}

function movingSeconds(block: i32): i32 {
  return block < 0 ? 0 : <i32>at(MOVING_SECONDS, block & (KEPT_BLOCKS - 1));
}

export function startPresence(rateHz: f32): void {
  floorFirstBin = <i32>(BINS_PER_HZ * lesser(FLOOR_LOW_HZ, 0.3 * rateHz));
  floorEndBin = <i32>(BINS_PER_HZ * lesser(FLOOR_HIGH_HZ, 0.45 * rateHz));
  isFloorHidden = (source == Source.Effort || source == Source.Flow) && rateHz < 4 * FLOOR_LOW_HZ;
}

export function lookForLife(block: i32): void {
  const first = block * BLOCK_S;
  const count = BLOCK_S * CHEST_HZ;
  const density = slice(SCRATCH, count);
  for (let i = 0; i < count; i++) {
    const sample = first * CHEST_HZ + i;
    put(SCRATCH, i, flags(sample / CHEST_HZ) & Flag.Moving ? 0 : chestVelocity(sample));
  }
  welch(SCRATCH, count, <f32>CHEST_HZ, count, FFT_SIZE, density, slice(density, FFT_SIZE));
  const peak = largest(slice(density, BREATHING_FIRST_BIN), BREATHING_END_BIN - BREATHING_FIRST_BIN);
  const floor = median(slice(density, floorFirstBin), floorEndBin - floorFirstBin);
  const isSeen = 2 * countFlagged(first, first + BLOCK_S, Flag.Gap | Flag.Dead) <= BLOCK_S;
  const overFloor = decibels(peak / greater(floor, 1e-7 * peak + 1e-36));
  put(PROMINENCE, block & (KEPT_BLOCKS - 1), isSeen ? overFloor : NaN);
  let sign = overFloor > CLEAR_DB ? Sign.Clear : overFloor > FAINT_DB ? Sign.Faint : Sign.None;
  if (source == Source.Phase && overFloor > RESTLESS_DB && peak > RESTLESS_PEAK && floor < RANDOM_PHASE_FLOOR) sign = Sign.Clear;
  if (isFloorHidden) sign = Sign.Clear;
  if (!isSeen) sign = Sign.None;
  store<u8>(SIGNS + <usize>(block & (KEPT_BLOCKS - 1)), <u8>sign);
  put(MOVING_SECONDS, block & (KEPT_BLOCKS - 1), <f32>countFlagged(first, first + BLOCK_S, Flag.Moving));
}

function isQuiet(block: i32): bool {
  return signOfLife(block) == Sign.None && movingSeconds(block) < 2;
}

function hasMovedBefore(block: i32): bool {
  return movingSeconds(block - 1) + movingSeconds(block - 2) >= LEAVING_S;
}

function hasLeft(first: i32): bool {
  const end = first + 2 * EPOCH_BLOCKS;
  let start = end;
  while (start > end - QUIET_WITHOUT_MOVEMENT && start > 0 && isQuiet(start - 1)) start--;
  return end - start >= (hasMovedBefore(start) ? QUIET_AFTER_MOVEMENT : QUIET_WITHOUT_MOVEMENT);
}

/** Something stirs in the epoch, and it and the next hold breathing. Movement alone could be a door or a cat. */
function hasCome(first: i32): bool {
  let seen = 0;
  let breathing = 0;
  let stirs = false;
  for (let block = first; block < first + 2 * EPOCH_BLOCKS; block++) {
    if (!isNaN(prominence(block))) seen++;
    if (signOfLife(block) == Sign.Clear) breathing++;
    if (block < first + EPOCH_BLOCKS && !isQuiet(block)) stirs = true;
  }
  return stirs && breathing > 0 && 3 * breathing >= seen;
}

/** An oscillating fan's housing moves much like a chest, but takes over 11 s a sweep. Looks at this epoch and the next. */
function isSweep(epoch: i32): bool {
  const first = epoch * Timing.EpochS;
  const end = first + 2 * Timing.EpochS;
  if (source != Source.Radar || countFlagged(first, end, Flag.Moving) >= LEAVING_S) return false;
  return findPeakRate(first, end - first, SLOWEST_SWEEP) < SLOWEST_RATE && peakShare > SWEEP_SHARE;
}

/** Call once for each epoch that has a usable signal. */
export function updatePresence(epoch: i32): bool {
  const first = epoch * EPOCH_BLOCKS;
  const wasSweep = sinceSweep == 0;
  // Someone who breathes as slowly as a fan sweeps has not walked off, and still has the echo that they had.
  const hasMoved = hasMovedBefore(first) || hasMovedBefore(first - 1) || hasMovedBefore(first + 1);
  const mayBeGone = !isPresent || hasMoved || echoSize() < FADED_SHARE * sleeperEcho;
  sinceSweep = mayBeGone && isSweep(epoch) ? 0 : min(sinceSweep + 1, FAN_MEMORY_EPOCHS);
  if (isPresent) {
    // One epoch of the fan alone could be an apnea.
    const isFanAlone = sinceSweep == 0 && (wasSweep || hasMoved);
    isPresent = !isFanAlone && !hasLeft(first);
  } else {
    const hasWalkedIn = hasMovedBefore(first) || hasMovedBefore(first + 2) || hasMovedBefore(first + EPOCH_BLOCKS + 1);
    isPresent = hasCome(first) && (sinceSweep == FAN_MEMORY_EPOCHS || (sinceSweep > 0 && hasWalkedIn));
  }
  if (isPresent && sinceSweep > 0 && signOfLife(first + 2 * EPOCH_BLOCKS - 1) == Sign.Clear) {
    sleeperEcho = sleeperEcho > 0 ? sleeperEcho + 0.1 * (echoSize() - sleeperEcho) : echoSize();
  }
  return isPresent;
}

/** The epoch's breathing over the noise floor, in dB. */
export function signalToNoise(epoch: i32): f32 {
  let count = 0;
  for (let block = epoch * EPOCH_BLOCKS; block < (epoch + 1) * EPOCH_BLOCKS; block++) {
    if (!isNaN(prominence(block))) put(SCRATCH, count++, prominence(block));
  }
  return median(SCRATCH, count);
}
