// Turns the baseband into chest velocity. For I/Q that is the way travelled along the track's heading, in the input's unit.
// On a circle it is the arctangent's step times the radius. Unlike a phase, it keeps its scale whatever shape is fitted.
import { CLOUD_BYTES, Cloud } from '../dsp/cloud';
import { at, put } from '../dsp/floats';
import { PI, lesser } from '../dsp/math';
import { BLOCK_LOOKAHEAD_S, BLOCK_S, basebandI, basebandQ, speedPower } from '../intake/baseband';
import { Timing } from '../interface/layout';
import { Step, needs, provides } from '../state/order';
import { profile } from '../state/profile';
import * as scratch from '../state/scratch';
import { CHEST_HZ, Flag, chestVelocity, flags, setChestVelocity } from '../state/timeline';
import { HEADINGS, LONGEST_TRACK_S, TRACK, TRACK_HZ, fitHeadings, setHeadings } from './heading';
import { noteWhirl } from './whirl';

/** Most of a breath. */
const SHORTEST_FIT_S: i32 = 3;
/** The track is an arc where a circle leaves at most this share of the principal axis's error. */
const CIRCLE_GAIN: f32 = 0.2;
/** The mean square step over the cloud's size², from which the points are noise rather than a track. */
const NOISE_STEP: f32 = 1.2;
const SPREAD_STRIDE: i32 = 5;
/** The line error of a cloud that covers most of a turn. An ellipse needs that, and a close fit. */
const ROUNDNESS: f32 = 0.25;
const ELLIPSE_ERROR: f32 = 0.004;
/** The simulated module has about 0.13. A body's loop can look like an imbalance too, so each fit counts only for a share. */
const LARGEST_IMBALANCE: f32 = 0.45;
const IMBALANCE_LEARNING: f32 = 0.25;
/** The evidence for the sign is a sum of skewnesses, up to this. As much against it turns the sign over. */
const LEAN_TO_TURN: f32 = 2.5;
/** The chest's level is the mean of this many steps to either side: 6 s in all. */
const LEVEL_STEPS: i32 = 3 * TRACK_HZ;
const LEVEL_WIDTH: i32 = 2 * LEVEL_STEPS + 1;
const LIGHT_MM_PER_NS: f32 = 299.79246;

const CLOUD = changetype<Cloud>(memory.data(CLOUD_BYTES, 16));
const WAY = scratch.after(HEADINGS, 4 * TRACK_HZ * LONGEST_TRACK_S);
const ELLIPSE_WORK = scratch.after(WAY, 4 * 36);

/** The module's gain and phase imbalance, which is learnt slowly, and the matrix that undoes it. */
let stretch: f32 = 0;
let shear: f32 = 0;
let gainI: f32 = 1;
let gainQ: f32 = 1;
let crosstalk: f32 = 0;
/** The samples at which the fitted track starts and ends, and its number of steps. */
let trackStart = 0;
let trackEnd = 0;
let trackSteps = 0;
/** The sign that makes breathing in positive, and the evidence for it since the last movement. */
let direction: f32 = 1;
let lean: f32 = 0;

/** Units of chest velocity for one radian of phase; NaN where no fit can tell. */
let phaseScale: f32 = NaN;
let mmPerRadian: f32 = NaN;

export function setCarrier(carrierGhz: f32): void {
  mmPerRadian = LIGHT_MM_PER_NS / carrierGhz / (4 * PI);
}

/** Millimetres for one unit of chest movement; NaN where no fit can tell. */
export function mmPerUnit(): f32 {
  return mmPerRadian / phaseScale;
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

/** The part of a step along the heading. Outside the fitted track, as in a movement, the last principal axis serves. */
function alongHeading(sample: i32, byI: f32, byQ: f32): f32 {
  if (sample < trackStart || sample >= trackEnd) return byI * CLOUD.axisX + byQ * CLOUD.axisY;
  const step = max(0, min((sample - trackStart - 3) >> 1, trackSteps - 1));
  return byI * at(HEADINGS, 2 * step) + byQ * at(HEADINGS, 2 * step + 1);
}

function wayTravelled(sample: i32): f32 {
  return alongHeading(sample, correctedI(sample) - correctedI(sample - 1), correctedQ(sample) - correctedQ(sample - 1));
}

function followWhirl(second: i32): void {
  for (let sample = second * CHEST_HZ + 1; sample < (second + 1) * CHEST_HZ; sample += 2) {
    const byI = correctedI(sample) - correctedI(sample - 2);
    const byQ = correctedQ(sample) - correctedQ(sample - 2);
    noteWhirl(sample, alongHeading(sample, byI, byQ), alongHeading(sample, byQ, -byI));
  }
}

/** The points are corrected already, so their ellipse is what is left of the imbalance. */
function learnImbalance(count: i32): void {
  CLOUD.fitEllipse(TRACK, count, ELLIPSE_WORK);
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

/** Each point is the mean of a quarter second, centred two samples after its place. That removes 60 Hz hum folded to 4 Hz. */
function smoothTrack(): void {
  for (let point = 0, sample = trackStart; point <= trackSteps; point++, sample += 2) {
    const i: f32 =
      0.5 * (basebandI(sample) + basebandI(sample + 4)) + basebandI(sample + 1) + basebandI(sample + 2) + basebandI(sample + 3);
    const q: f32 =
      0.5 * (basebandQ(sample) + basebandQ(sample + 4)) + basebandQ(sample + 1) + basebandQ(sample + 2) + basebandQ(sample + 3);
    put(TRACK, 2 * point, 0.25 * (gainI * i + crosstalk * q));
    put(TRACK, 2 * point + 1, 0.25 * (gainQ * q + crosstalk * i));
  }
}

/** Whether the samples scatter like noise, rather than follow a track. It goes by them unsmoothed, since a track may be fast. */
function isNoise(first: i32, end: i32): bool {
  let steps: f32 = 0;
  let spread: f32 = 0;
  for (let second = first; second < end; second++) steps += speedPower(second);
  for (let sample = trackStart; sample < trackEnd; sample += SPREAD_STRIDE) {
    const fromMeanI = correctedI(sample) - CLOUD.meanX;
    const fromMeanQ = correctedQ(sample) - CLOUD.meanY;
    spread += fromMeanI * fromMeanI + fromMeanQ * fromMeanQ;
  }
  return !(steps * <f32>CHEST_HZ < NOISE_STEP * spread * <f32>SPREAD_STRIDE);
}

/** Of the position along the headings. A chest rests breathed out, so this is positive where breathing in is. */
function skewness(): f32 {
  let position: f32 = 0;
  let total: f32 = 0;
  let squares: f32 = 1e-12;
  let cubes: f32 = 0;
  for (let step = 0; step < trackSteps; step++) {
    position += (at(TRACK, 2 * step + 2) - at(TRACK, 2 * step)) * at(HEADINGS, 2 * step);
    position += (at(TRACK, 2 * step + 3) - at(TRACK, 2 * step + 1)) * at(HEADINGS, 2 * step + 1);
    put(WAY, step, position);
    total += position;
    if (step < 2 * LEVEL_STEPS) continue;
    const height = at(WAY, step - LEVEL_STEPS) - total / <f32>LEVEL_WIDTH;
    total -= at(WAY, step - 2 * LEVEL_STEPS);
    squares += height * height;
    cubes += height * height * height;
  }
  return cubes / squares / sqrt(squares / <f32>max(trackSteps - 2 * LEVEL_STEPS, 1));
}

/** A fit has no sign of its own. It takes the one that continues the signal, unless the breaths' shape long says otherwise. */
function chooseDirection(second: i32): void {
  let agreement: f32 = 0;
  for (let sample = trackStart + 1; sample < second * CHEST_HZ; sample += 2) {
    agreement += wayTravelled(sample) * (chestVelocity(sample) + chestVelocity(sample - 1));
  }
  const isFresh = agreement == 0;
  if (!isFresh) direction = agreement > 0 ? 1 : -1;
  lean = lesser((isFresh ? 0 : lean) + direction * skewness(), LEAN_TO_TURN);
  if (lean >= (isFresh ? 0 : -LEAN_TO_TURN)) return;
  direction = -direction;
  lean = -lean;
}

/** Fits the still seconds around `second`: offsets jump when the sleeper turns. */
function refit(second: i32, blockStart: i32): void {
  let first = second;
  let end = second;
  while (first > blockStart - BLOCK_S && !(flags(first - 1) & Flag.Spoiled)) first--;
  while (end < blockStart + BLOCK_S + BLOCK_LOOKAHEAD_S && !(flags(end) & Flag.Spoiled)) end++;
  if (end - first < SHORTEST_FIT_S) return;

  applyImbalance();
  trackStart = first * CHEST_HZ;
  trackEnd = end * CHEST_HZ;
  trackSteps = (end - first) * TRACK_HZ - 3;
  smoothTrack();
  const count = trackSteps + 1;
  CLOUD.fit(TRACK, count);
  const isTrack = !isNoise(first, end) && fitHeadings(count);
  if (!isTrack) setHeadings(count, CLOUD.axisX, CLOUD.axisY);
  chooseDirection(second);

  const isArc = isTrack && CLOUD.circleError < CIRCLE_GAIN * CLOUD.lineError;
  phaseScale = isArc ? CLOUD.radius : NaN;
  // The imbalance changes slowly, and its fit is costly.
  if (isArc && CLOUD.lineError > ROUNDNESS && second % Timing.EpochS == 0) learnImbalance(count);
}

function velocity(sample: i32): f32 {
  if (profile().isPair) return direction * wayTravelled(sample);
  return profile().isSpeed ? basebandI(sample) : basebandI(sample) - basebandI(sample - 1);
}

export function demodulateBlock(block: i32): void {
  needs(Step.Movement);
  provides(Step.Demodulation);
  const first = block * BLOCK_S;
  // The last block's headings were in scratch memory.
  trackEnd = 0;
  if (profile().isAngle) phaseScale = 1;
  for (let second = first; second < first + BLOCK_S; second++) {
    const startsStretch = !(flags(second) & Flag.Spoiled) && (second == first || (flags(second - 1) & Flag.Spoiled) != 0);
    if (profile().isPair && startsStretch) refit(second, first);
    if (profile().isPair) followWhirl(second);
    const isMissing = (flags(second) & (Flag.Gap | Flag.Dead)) != 0;
    for (let sample = second * CHEST_HZ; sample < (second + 1) * CHEST_HZ; sample++) {
      setChestVelocity(sample, isMissing ? 0 : velocity(sample));
    }
  }
}
