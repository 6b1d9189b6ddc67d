// Takes a sampled signal at any rate through 64 Hz down to the 16 Hz baseband.
import { DECIMATOR_BLOCK, DECIMATOR_BYTES, Decimator, designLowPass } from '../dsp/fir';
import { at, put, slice } from '../dsp/floats';
import { PI, TWO_PI } from '../dsp/math';
import { ANALYSIS_HZ, RESAMPLER_BLOCK, RESAMPLER_BYTES, Resampler } from '../dsp/resampler';
import { profile } from '../state/profile';
import * as scratch from '../state/scratch';
import { CHEST_HZ } from '../state/timeline';
import { addBaseband } from './baseband';
import {
  LARGEST_VALUE,
  framesLeftInSecond,
  noteJump,
  startFaults,
  watchFrame,
  watchMissingFrame,
  watchPlainFrames,
} from './faults';
import { startJumps, watchForJumps } from './jumps';
import { chosenPair, comparePairs, startPairs } from './pairs';
import { startPhaseSteps, takeDelay, withoutSteps } from './phase-steps';
import { followVibration, startVibration } from './vibration';

/** A second of taps, which cut just under the baseband's 8 Hz. */
const BASEBAND_TAPS: i32 = 65;
const BASEBAND_CUTOFF_HZ: f32 = 7;

const RESAMPLER = changetype<Resampler>(memory.data(RESAMPLER_BYTES, 16));
const TAPS: usize = memory.data(4 * BASEBAND_TAPS, 16);
const DECIMATOR = changetype<Decimator>(memory.data(DECIMATOR_BYTES + 8 * BASEBAND_TAPS, 16));
/** A run of frames less the origin, after one spare frame for the resampler. A run never reaches past a second's end. */
const RUN = scratch.first(8 * (1 + RESAMPLER_BLOCK));
const RESAMPLED = scratch.after(RUN, 8 * DECIMATOR_BLOCK);
const VIBRATION_WORK = scratch.after(RESAMPLED, 8 * DECIMATOR_BLOCK);

let channels = 1;
/** Samples are taken relative to the first, since a large offset would use up an f32's digits. */
let originI: f32 = NaN;
let originQ: f32 = 0;
let lastPhase: f32 = NaN;
/** Stand in for missing samples. */
let heldI: f32 = 0;
let heldQ: f32 = 0;

export function startIntake(rateHz: f64, channelCount: i32, low: f32, high: f32): void {
  channels = channelCount;
  startFaults(rateHz, profile().isPair, !profile().isAngle, low, high);
  startPairs(<f32>rateHz, channelCount);
  if (profile().isPair) startJumps(<f32>rateHz);
  if (profile().showsHeart) startVibration(<f32>rateHz, min(channelCount, 2));
  if (profile().showsHeart && profile().isAngle) startPhaseSteps(<f32>rateHz);
  RESAMPLER.start(rateHz);
  designLowPass(TAPS, BASEBAND_TAPS, BASEBAND_CUTOFF_HZ / <f32>ANALYSIS_HZ);
  DECIMATOR.start(TAPS, BASEBAND_TAPS, ANALYSIS_HZ / CHEST_HZ);
}

function decimate(count: i32): void {
  const outputs = DECIMATOR.push(RESAMPLED, count, RESAMPLED);
  for (let n = 0; n < outputs; n++) {
    const i = at(RESAMPLED, 2 * n);
    const q = at(RESAMPLED, 2 * n + 1);
    const fastI = at(DECIMATOR.centre(n), 0) - i;
    const fastQ = at(DECIMATOR.centre(n), 1) - q;
    addBaseband(i, q, fastI * fastI + fastQ * fastQ);
  }
}

/** Moves the origin by a turn where a wrapped phase jumps. An unwrapped one soon leaves the range where this applies. */
function unwrap(phase: f32): void {
  const step = phase - lastPhase;
  if (abs(step) > PI && abs(phase) < 6.3 && abs(lastPhase) < 6.3) originI += step > 0 ? TWO_PI : -TWO_PI;
  lastPhase = phase;
}

function hold(i: f32, q: f32): void {
  if (isNaN(originI)) {
    originI = profile().isSpeed ? 0 : i - heldI;
    originQ = q - heldQ;
  }
  if (profile().isAngle) unwrap(i);
  heldI = withoutSteps(i - originI);
  heldQ = q - originQ;
}

function takeFrame(frame: usize, into: usize): void {
  if (channels > 2 && comparePairs(frame)) {
    // Another pair has other offsets, and another size.
    originI = NaN;
    noteJump();
  }
  const i = at(frame, 2 * chosenPair());
  const q: f32 = channels > 1 ? at(frame, 2 * chosenPair() + 1) : 0;
  if (abs(i) < LARGEST_VALUE && abs(q) < LARGEST_VALUE) {
    watchFrame(i, q);
    hold(i, q);
  } else {
    watchMissingFrame();
    if (profile().isSpeed) heldI = 0;
  }
  put(into, 0, heldI);
  put(into, 1, heldQ);
}

/** A single I/Q pair, which a board samples at 1024 Hz, takes the fast way for nearly all of its frames. */
function takeRun(frames: usize, count: i32, into: usize): void {
  for (let n = 0; n < count; n++) {
    if (channels == 2 && !isNaN(originI)) {
      const plain = watchPlainFrames(slice(frames, 2 * n), count - n, n, slice(into, 2 * n), originI, originQ);
      n += plain;
      if (plain > 0) {
        heldI = at(into, 2 * n - 2);
        heldQ = at(into, 2 * n - 1);
      }
    }
    if (n < count) takeFrame(slice(frames, channels * n), slice(into, 2 * n));
  }
}

/** Takes as many of the frames as it can at once, never past a second's end, and returns how many. `endFrames` must follow. */
export function takeIntoBaseband(frames: usize, count: i32): i32 {
  const run = min(count, min(framesLeftInSecond(), RESAMPLER.mostFrames()));
  takeRun(frames, run, slice(RUN, 2));
  watchForJumps(slice(RUN, 2), run);
  const delay = takeDelay();
  const resampled = RESAMPLER.push(slice(RUN, 2 + 2 * delay), run - delay, RESAMPLED);
  followVibration(RESAMPLED, resampled, VIBRATION_WORK);
  decimate(resampled);
  return run;
}

export function frameBytes(): i32 {
  return 4 * channels;
}
