// Turns the baseband into chest velocity. For I/Q that is the way travelled along the arc, in the input's unit: unlike the
// phase, it keeps its scale when a fit misjudges the radius, or gives way to the principal axis.
import { CLOUD_BYTES, Cloud } from '../dsp/cloud';
import { put } from '../dsp/floats';
import { atan2 } from '../dsp/math';
import { Source } from '../interface/layout';
import * as scratch from '../state/scratch';
import { CHEST_HZ, Flag, chestVelocity, flags, setChestVelocity, source } from '../state/timeline';
import { BLOCK_LOOKAHEAD_S, BLOCK_S, basebandI, basebandQ, speedPower } from './baseband';

const FIT_BEFORE_S: i32 = 10;
const SHORTEST_FIT_S: i32 = 3;
/** The circle must leave at most this share of the principal axis's error. */
const CIRCLE_GAIN: f32 = 0.4;
/** Over the cloud's size. A flatter arc is as good as a line. */
const LARGEST_RADIUS: f32 = 12;
/** The mean square step over the cloud's size², from which the points are noise rather than a track. */
const NOISE_STEP: f32 = 1.2;
/** The line error of a cloud that covers most of a turn. An ellipse needs that, and a close fit. */
const ROUNDNESS: f32 = 0.25;
const ELLIPSE_ERROR: f32 = 0.004;
const LARGEST_IMBALANCE: f32 = 0.45;
const IMBALANCE_LEARNING: f32 = 0.25;
/** The radius is trusted, for millimetres, where the circle leaves at most this share of the axis's error. */
const TRUSTED_GAIN: f32 = 0.2;

const CLOUD = changetype<Cloud>(memory.data(CLOUD_BYTES, 16));
/** I and Q of every second sample of the longest fit. */
const POINTS = scratch.first(4 * CHEST_HZ * (FIT_BEFORE_S + BLOCK_S + BLOCK_LOOKAHEAD_S));
const ELLIPSE_WORK = scratch.after(POINTS, 4 * 36);

/** The module's gain and phase imbalance, which is learnt slowly, and the matrix that undoes it. */
let stretch: f32 = 0;
let shear: f32 = 0;
let gainI: f32 = 1;
let gainQ: f32 = 1;
let crosstalk: f32 = 0;
let isCircle = false;
let direction: f32 = 1;

let phaseScale: f32 = NaN;

/** Units of chest velocity for one radian of phase; NaN where no fit can tell. */
export function unitsPerRadian(): f32 {
  return phaseScale;
}

/** The RMS size of the I/Q cloud at the last fit. */
export function echoSize(): f32 {
  return CLOUD.size;
}

function correctedI(sample: i32): f32 {
  return gainI * basebandI(sample) + crosstalk * basebandQ(sample);
}

function correctedQ(sample: i32): f32 {
  return gainQ * basebandQ(sample) + crosstalk * basebandI(sample);
}

function wayTravelled(sample: i32): f32 {
  const fromI = correctedI(sample - 1);
  const fromQ = correctedQ(sample - 1);
  const toI = correctedI(sample);
  const toQ = correctedQ(sample);
  if (!isCircle) return (toI - fromI) * CLOUD.axisX + (toQ - fromQ) * CLOUD.axisY;
  const scale: f32 = 1 / CLOUD.radius;
  const x0 = (fromI - CLOUD.centreX) * scale;
  const y0 = (fromQ - CLOUD.centreY) * scale;
  const x1 = (toI - CLOUD.centreX) * scale;
  const y1 = (toQ - CLOUD.centreY) * scale;
  const cross = x0 * y1 - y0 * x1;
  const dot = x0 * x1 + y0 * y1;
  // Weighing by the echo's own strength quiets the phase slips of a fade.
  return atan2(cross, dot) * sqrt(sqrt(cross * cross + dot * dot)) * CLOUD.radius;
}

/** The points are corrected already, so their ellipse is what is left of the imbalance. */
function learnImbalance(count: i32): void {
  CLOUD.fitEllipse(POINTS, count, ELLIPSE_WORK);
  const newStretch = stretch + IMBALANCE_LEARNING * CLOUD.stretch;
  const newShear = shear + IMBALANCE_LEARNING * CLOUD.shear;
  const imbalance = newStretch * newStretch + newShear * newShear;
  if (!(CLOUD.ellipseError < ELLIPSE_ERROR && imbalance < LARGEST_IMBALANCE * LARGEST_IMBALANCE)) return;
  stretch = newStretch;
  shear = newShear;
}

/** The square root of the ellipse's matrix. */
function applyImbalance(): void {
  const root = sqrt<f32>(1 - stretch * stretch - shear * shear);
  const scale: f32 = 1 / sqrt<f32>(2 + 2 * root);
  gainI = (1 - stretch + root) * scale;
  gainQ = (1 + stretch + root) * scale;
  crosstalk = -shear * scale;
}

function chooseShape(first: i32, end: i32): void {
  let steps: f32 = 0;
  for (let second = first; second < end; second++) steps += speedPower(second);
  const isTrack = steps < NOISE_STEP * CLOUD.size * CLOUD.size * <f32>(end - first);
  isCircle = isTrack && CLOUD.circleError < CIRCLE_GAIN * CLOUD.lineError && CLOUD.radius < LARGEST_RADIUS * CLOUD.size;
  if (isCircle || !isTrack || CLOUD.lineError < ROUNDNESS) return;
  // A fading echo fills a disc, which has no axis: the phase turns about its middle.
  isCircle = true;
  CLOUD.centreX = CLOUD.meanX;
  CLOUD.centreY = CLOUD.meanY;
  CLOUD.radius = CLOUD.size;
}

/** Fits the still seconds around `second`: offsets jump when the sleeper turns. */
function refit(second: i32, blockStart: i32): void {
  let first = second;
  let end = second;
  while (first > blockStart - FIT_BEFORE_S && !(flags(first - 1) & Flag.Spoiled)) first--;
  while (end < blockStart + BLOCK_S + BLOCK_LOOKAHEAD_S && !(flags(end) & Flag.Spoiled)) end++;
  if (end - first < SHORTEST_FIT_S) return;

  applyImbalance();
  const count = ((end - first) * CHEST_HZ) >> 1;
  for (let i = 0; i < count; i++) {
    put(POINTS, 2 * i, correctedI(first * CHEST_HZ + 2 * i));
    put(POINTS, 2 * i + 1, correctedQ(first * CHEST_HZ + 2 * i));
  }
  CLOUD.fit(POINTS, count);
  chooseShape(first, end);
  phaseScale = isCircle && CLOUD.circleError < TRUSTED_GAIN * CLOUD.lineError ? CLOUD.radius : NaN;
  if (isCircle && CLOUD.lineError > ROUNDNESS) learnImbalance(count);

  // A fit has no sign of its own: take the one that continues the signal.
  let agreement: f32 = 0;
  for (let sample = first * CHEST_HZ + 1; sample < second * CHEST_HZ; sample += 2) {
    agreement += wayTravelled(sample) * (chestVelocity(sample) + chestVelocity(sample - 1));
  }
  if (agreement != 0) direction = agreement > 0 ? 1 : -1;
}

function velocity(sample: i32): f32 {
  if (source() == Source.Radar) return direction * wayTravelled(sample);
  return source() == Source.Flow ? basebandI(sample) : basebandI(sample) - basebandI(sample - 1);
}

export function demodulateBlock(block: i32): void {
  const first = block * BLOCK_S;
  if (source() == Source.Phase) phaseScale = 1;
  for (let second = first; second < first + BLOCK_S; second++) {
    const startsStretch = !(flags(second) & Flag.Spoiled) && (second == first || (flags(second - 1) & Flag.Spoiled) != 0);
    if (source() == Source.Radar && startsStretch) refit(second, first);
    const isMissing = (flags(second) & (Flag.Gap | Flag.Dead)) != 0;
    for (let sample = second * CHEST_HZ; sample < (second + 1) * CHEST_HZ; sample++) {
      setChestVelocity(sample, isMissing ? 0 : velocity(sample));
    }
  }
}
