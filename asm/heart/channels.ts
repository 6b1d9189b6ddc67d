// The two signals in which the pulse is sought: the chest's acceleration, and the envelope of its vibration. Each is divided by
// its own level over half a second. That bounds any jolt, and gives the still moments of a breath as much say as the rest.
import { BIQUAD_BYTES, Biquad } from '../dsp/biquad';
import { at, fill, put, slice } from '../dsp/floats';
import { sum } from '../dsp/statistics';
import { usualSpeed } from '../evidence/room-levels';
import { BLOCK_S } from '../intake/baseband';
import { hasVibration, vibration } from '../intake/vibration';
import { PulseGrid } from '../interface/pulse';
import * as scratch from '../state/scratch';
import { CHEST_HZ, Flag, chestVelocity, flags } from '../state/timeline';

export const FRAME_SAMPLES: i32 = 8 * CHEST_HZ;
export const FRAME_STEP: i32 = (BLOCK_S * CHEST_HZ) / PulseGrid.FramesPerBlock;
/** The level is that of this many samples to either side. Over 1.2 s in all, half as many again of the real rates were wrong. */
const REACH: i32 = 4;
const WIDTH: i32 = 2 * REACH + 1;
const HIGH_PASS_HZ: f32 = 0.8;
const SETTLING: i32 = CHEST_HZ;
const COUNT: i32 = FRAME_SAMPLES + (PulseGrid.FramesPerBlock - 1) * FRAME_STEP;
const RAW_COUNT: i32 = SETTLING + COUNT + 2 * REACH;
/** A movement is left in: levelled, it is no worse than noise. */
const UNREADABLE: i32 = Flag.Gap | Flag.Dead | Flag.Saturated;

const FILTER: usize = memory.data(BIQUAD_BYTES, 16);
/** The samples of a block's frames. */
export const ACCELERATION = scratch.first(4 * COUNT);
export const ENVELOPE = scratch.after(ACCELERATION, 4 * COUNT);
const RAW = scratch.after(ENVELOPE, 4 * RAW_COUNT);
const SQUARES = scratch.after(RAW, 4 * RAW_COUNT);

let speedOfBreath: f32 = 0;

/** In a usual breath's fastest second. */
export function breathSpeed(): f32 {
  return speedOfBreath;
}

/** The sample that the channels of a block start with. They end as near to the block's end as their level is known. */
export function firstSample(block: i32): i32 {
  return (block + 1) * BLOCK_S * CHEST_HZ - REACH - COUNT;
}

/** Summed afresh each time: a running sum would keep the rounding error of a jolt. */
function meanAround(values: usize): f32 {
  return (inline.always(sum(values, WIDTH)) + <f32>1e-30) * (1 / <f32>WIDTH);
}

function levelAcceleration(first: i32): void {
  const start = first - REACH - SETTLING;
  for (let i = 0; i < RAW_COUNT; i++) put(RAW, i, start + i > 0 ? chestVelocity(start + i) - chestVelocity(start + i - 1) : 0);
  const filter = changetype<Biquad>(FILTER);
  filter.startHighPass(HIGH_PASS_HZ / <f32>CHEST_HZ);
  filter.filterAll(RAW, RAW_COUNT);
  for (let i = SETTLING; i < RAW_COUNT; i++) put(SQUARES, i, at(RAW, i) * at(RAW, i));
  for (let i = 0; i < COUNT; i++)
    put(ACCELERATION, i, at(RAW, SETTLING + REACH + i) / sqrt(meanAround(slice(SQUARES, SETTLING + i))));
}

function levelEnvelope(first: i32): void {
  for (let i = 0; i < COUNT + 2 * REACH; i++) put(RAW, i, vibration(first - REACH + i));
  for (let i = 0; i < COUNT; i++) put(ENVELOPE, i, at(RAW, REACH + i) / meanAround(slice(RAW, i)) - 1);
}

export function prepareChannels(block: i32): void {
  // First, since its scratch space is the channels'.
  speedOfBreath = sqrt(usualSpeed());
  const first = firstSample(block);
  levelAcceleration(first);
  if (hasVibration()) levelEnvelope(first);
  else fill(ENVELOPE, COUNT, 0);
  for (let i = 0; i < COUNT; i++) {
    if (first + i >= 0 && !(flags((first + i) / CHEST_HZ) & UNREADABLE) && isFinite(at(ACCELERATION, i) + at(ENVELOPE, i)))
      continue;
    put(ACCELERATION, i, 0);
    put(ENVELOPE, i, 0);
  }
}
