// Takes a sampled signal at any rate through 64 Hz down to the 16 Hz baseband, and works on each block when it is due.
import { DECIMATOR_BYTES, Decimator, designLowPass } from '../dsp/fir';
import { at, slice } from '../dsp/floats';
import { PI, TWO_PI } from '../dsp/math';
import { ANALYSIS_HZ, RESAMPLER_BYTES, Resampler } from '../dsp/resampler';
import { Source } from '../interface/layout';
import { CHEST_HZ, source } from '../state/timeline';
import { BLOCK_LOOKAHEAD_S, BLOCK_S, addBaseband, basebandCount } from './baseband';
import { demodulateBlock } from './demodulation';
import { startFaults, watchFrame, watchMissingFrame } from './faults';
import { lookForLife, startLifeSigns } from './life-signs';
import { findMovement } from './movement';
import { chosenPair, comparePairs, startPairs } from './pairs';

const BASEBAND_TAPS: i32 = 65;
const BASEBAND_CUTOFF_HZ: f32 = 7;
/** Larger values would overflow when squared, and count as missing. */
const LARGEST_VALUE: f32 = 1e12;

const RESAMPLER = changetype<Resampler>(memory.data(RESAMPLER_BYTES, 16));
const RESAMPLED: usize = memory.data(8 * (ANALYSIS_HZ + 1), 16);
const TAPS: usize = memory.data(4 * BASEBAND_TAPS, 16);
const DECIMATOR = changetype<Decimator>(memory.data(DECIMATOR_BYTES + 16 * BASEBAND_TAPS, 16));

let channels = 1;
let nextBlock = 0;
/** Samples are taken relative to the first, since a large offset would use up an f32's digits. */
let originI: f32 = NaN;
let originQ: f32 = 0;
let lastPhase: f32 = NaN;
/** Stand in for missing samples. */
let heldI: f32 = 0;
let heldQ: f32 = 0;

export function startIntake(rateHz: f64, channelCount: i32, low: f32, high: f32): void {
  channels = channelCount;
  startFaults(rateHz, source() == Source.Radar, source() != Source.Phase, low, high);
  startPairs(<f32>rateHz, channelCount);
  startLifeSigns(<f32>rateHz);
  RESAMPLER.start(rateHz);
  designLowPass(TAPS, BASEBAND_TAPS, BASEBAND_CUTOFF_HZ / <f32>ANALYSIS_HZ);
  DECIMATOR.start(TAPS, BASEBAND_TAPS, ANALYSIS_HZ / CHEST_HZ);
}

function decimate(count: i32): void {
  for (let n = 0; n < count; n++) {
    if (!DECIMATOR.push(at(RESAMPLED, 2 * n), at(RESAMPLED, 2 * n + 1))) continue;
    const fastI = at(DECIMATOR.centre(), 0) - DECIMATOR.i;
    const fastQ = at(DECIMATOR.centre(), 1) - DECIMATOR.q;
    addBaseband(DECIMATOR.i, DECIMATOR.q, fastI * fastI + fastQ * fastQ);
    if (basebandCount() < ((nextBlock + 1) * BLOCK_S + BLOCK_LOOKAHEAD_S) * CHEST_HZ) continue;
    findMovement(nextBlock);
    demodulateBlock(nextBlock);
    lookForLife(nextBlock++);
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
    originI = source() == Source.Flow ? 0 : i - heldI;
    originQ = q - heldQ;
  }
  if (source() == Source.Phase) unwrap(i);
  heldI = i - originI;
  heldQ = q - originQ;
}

export function takeFrames(frames: usize, count: i32): void {
  for (let n = 0; n < count; n++, frames = slice(frames, channels)) {
    // Another pair has other offsets.
    if (channels > 2 && comparePairs(frames)) originI = NaN;
    const i = at(frames, 2 * chosenPair());
    const q: f32 = channels > 1 ? at(frames, 2 * chosenPair() + 1) : 0;
    if (abs(i) < LARGEST_VALUE && abs(q) < LARGEST_VALUE) {
      watchFrame(i, q);
      hold(i, q);
    } else {
      watchMissingFrame();
      if (source() == Source.Flow) heldI = 0;
    }
    const outputs = RESAMPLER.push(heldI, heldQ, RESAMPLED);
    if (outputs > 0) decimate(outputs);
  }
}
