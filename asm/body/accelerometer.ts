// Raw x, y, z to each second's movement beyond rest.
import { BIQUAD_BYTES, Biquad } from '../dsp/biquad';
import { at, fill, put } from '../dsp/floats';
import { greater, lesser } from '../dsp/math';
import { followRhythm, restCeiling, samplesPerSign, takeSign } from './rest-ceiling';

const AXES: i32 = 3;
const LOW_HZ: f32 = 0.5;
const HIGH_HZ: f32 = 4.5;
/** Faster input is averaged down to between this rate and twice it, where f32 filters are accurate and cheap. */
const WORKING_HZ: i32 = 25;
/** The filters' ringing and the first estimate of rest take this long. */
const SETTLING_S: i32 = 4;
/** The 95th percentile of |noise| over its RMS. */
const PERCENTILE_95: f32 = 1.96;
/** Rest is this quantile of the seconds' RMS, followed in steps of this size. */
const REST_QUANTILE: f32 = 0.4;
const REST_STEP: f32 = 0.01;
/** In a moving second the step is this share of that, so that long movement does not become rest. */
const MOVING_STEP_SHARE: f32 = 0.02;
/** |x| + |y| + |z| has an RMS of about 1.5 at rest. */
const MOVING_LEVEL: f32 = 4.5;
const STEADY_SMOOTHING: f32 = 0.1;
const RING_S: i32 = 128;

const FILTERS: usize = memory.data(2 * AXES * BIQUAD_BYTES, 16);
const ORIGIN: usize = memory.data(AXES * 4, 16);
const PREVIOUS: usize = memory.data(AXES * 4, 16);
const GROUP_SUMS: usize = memory.data(AXES * 4, 16);
const SQUARES: usize = memory.data(AXES * 4, 16);
const REST: usize = memory.data(AXES * 4, 16);
const STEADY: usize = memory.data(AXES * 4, 16);
const WEIGHTS: usize = memory.data(AXES * 4, 16);
const EXCESS: usize = memory.data(RING_S * 4, 16);

/** Time is kept in 2^-16 of a frame, so that a rate such as 12.5 Hz does not drift. */
const FRAME: i64 = 1 << 16;
let secondLength: i64 = 0;
let intoSecond: i64 = 0;
let second: i32 = 0;
let groupSize: i32 = 1;
let inGroup: i32 = 0;
let workingHz: f32 = 0;
let isRunning = false;
let secondsSeen: i32 = 0;
let samplesInSecond: i32 = 0;
let signStride: i32 = 1;
let untilSign: i32 = 0;
let levelSquares: f32 = 0;
/** The smallest step seen, which stands for the converter's last bit. */
let resolution: f32 = Infinity;

function filterOf(index: i32): Biquad {
  return changetype<Biquad>(FILTERS + <usize>(index * BIQUAD_BYTES));
}

export function startAccelerometer(rateHz: f64): void {
  secondLength = <i64>(rateHz * 65536 + 0.5);
  groupSize = max(1, <i32>rateHz / WORKING_HZ);
  workingHz = <f32>rateHz / <f32>groupSize;
  signStride = samplesPerSign(workingHz);
}

/** Gravity is taken off first, so that neither the start nor the end of a gap rings as a movement. */
function restart(frame: usize): void {
  for (let axis = 0; axis < AXES; axis++) {
    filterOf(axis).startHighPass(lesser(LOW_HZ / workingHz, 0.2));
    filterOf(AXES + axis).startLowPass(lesser(HIGH_HZ / workingHz, 0.45));
  }
  memory.copy(ORIGIN, frame, AXES * 4);
  memory.copy(PREVIOUS, frame, AXES * 4);
  fill(GROUP_SUMS, AXES, 0);
  inGroup = 0;
  isRunning = true;
}

function takeGroup(): void {
  let level: f32 = 0;
  untilSign = (untilSign == 0 ? signStride : untilSign) - 1;
  for (let axis = 0; axis < AXES; axis++) {
    const value = filterOf(AXES + axis).filter(filterOf(axis).filter(at(GROUP_SUMS, axis) / <f32>groupSize));
    put(GROUP_SUMS, axis, 0);
    put(SQUARES, axis, at(SQUARES, axis) + value * value);
    if (untilSign == 0) takeSign(axis, value);
    level += abs(value) * at(WEIGHTS, axis);
  }
  levelSquares += level * level;
  samplesInSecond++;
  inGroup = 0;
}

function takeFrame(frame: usize): void {
  if (!isRunning) restart(frame);
  for (let axis = 0; axis < AXES; axis++) {
    const value = at(frame, axis);
    const step = abs(value - at(PREVIOUS, axis));
    if (step > 0) resolution = lesser(resolution, step);
    put(PREVIOUS, axis, value);
    put(GROUP_SUMS, axis, at(GROUP_SUMS, axis) + (value - at(ORIGIN, axis)));
  }
  if (++inGroup == groupSize) takeGroup();
}

/** Falls at once after a start in mid-movement, and rises only over many minutes of stillness. */
function followRest(axis: i32, isMoving: bool, steady: f32, isRhythmic: bool): void {
  const size = sqrt(at(SQUARES, axis) / <f32>samplesInSecond);
  let rest = at(REST, axis);
  if (secondsSeen < SETTLING_S) rest += size / <f32>SETTLING_S;
  else if (size < 0.1 * rest) rest *= 0.7;
  else rest *= 1 + REST_STEP * (size < rest ? REST_QUANTILE - 1 : REST_QUANTILE * (isMoving ? MOVING_STEP_SHARE : 1));
  rest = lesser(rest, restCeiling(size, steady, isRhythmic));
  // A coarse converter can read the same for minutes: one flip of its last bit is no movement.
  if (secondsSeen >= SETTLING_S && isFinite(resolution)) rest = greater(rest, (0.2 * resolution) / sqrt(<f32>groupSize));
  put(REST, axis, rest);
  put(WEIGHTS, axis, rest > 0 && secondsSeen + 1 >= SETTLING_S ? 1 / (PERCENTILE_95 * rest) : 0);
}

/** Of the mean of each second's last frame, over about ten seconds: gravity, where the recording has it. */
function steadyLength(): f32 {
  const share = greater(STEADY_SMOOTHING, 1 / <f32>(secondsSeen + 1));
  let squares: f32 = 0;
  for (let axis = 0; axis < AXES; axis++) {
    put(STEADY, axis, at(STEADY, axis) + share * (at(PREVIOUS, axis) - at(STEADY, axis)));
    squares += at(STEADY, axis) * at(STEADY, axis);
  }
  return sqrt(squares);
}

function endSecond(): void {
  let excess: f32 = NaN;
  if (samplesInSecond > 0) {
    excess = greater(0, sqrt(levelSquares / <f32>samplesInSecond) - MOVING_LEVEL);
    const steady = steadyLength();
    const isRhythmic = followRhythm();
    for (let axis = 0; axis < AXES; axis++) followRest(axis, excess > 0, steady, isRhythmic);
    secondsSeen++;
  }
  put(EXCESS, second++ & (RING_S - 1), excess);
  fill(SQUARES, AXES, 0);
  levelSquares = 0;
  samplesInSecond = 0;
}

export function takeAcceleration(frames: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    const frame = frames + <usize>(i * AXES * 4);
    if (isFinite(at(frame, 0) + at(frame, 1) + at(frame, 2))) takeFrame(frame);
    else isRunning = false;
    intoSecond += FRAME;
    if (intoSecond >= secondLength) {
      intoSecond -= secondLength;
      endSecond();
    }
  }
}

/** Takes the next second's result from a kept trace, in place of its samples. */
export function restoreAccelerationExcess(excess: f32): void {
  put(EXCESS, second++ & (RING_S - 1), excess);
}

/** Zero at rest, NaN where not measured. It holds for the last two minutes. */
export function accelerationExcess(when: i32): f32 {
  return when < 0 || when >= second ? NaN : at(EXCESS, when & (RING_S - 1));
}
