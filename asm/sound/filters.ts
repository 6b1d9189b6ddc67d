// All that is done to every sample, in one pass. Gains are left out: the spectrum's window makes up for the high-pass's,
// and periodicity does not depend on the other.
import { BIQUAD_BYTES, Biquad } from '../dsp/biquad';
import { at, put, slice } from '../dsp/floats';
import { HOP, SOUND_HZ } from './frames';

const RUMBLE_HZ: f32 = 50;
const LOW_HZ: f32 = 700;
/** The low waveform is kept at 2 kHz. */
export const THINNING: i32 = 8;

const highPass = changetype<Biquad>(memory.data(BIQUAD_BYTES, 16));
const lowPass = changetype<Biquad>(memory.data(BIQUAD_BYTES, 16));
let lastSample: f32 = 0;
let lastStep: f32 = 0;

/** Starts as if the input had always been `sample`, so that the microphone's offset makes no thump. */
export function startFilters(sample: f32): void {
  highPass.startHighPass(RUMBLE_HZ / <f32>SOUND_HZ);
  lowPass.startLowPass(LOW_HZ / <f32>SOUND_HZ);
  lastSample = sample;
  lastStep = 0;
}

/** What the filtered samples must be multiplied by. */
export function highPassGain(): f32 {
  return highPass.b0;
}

/** The output of a section's two poles, given their last two outputs. */
function poles(input: f32, last: f32, earlier: f32, a1: f32, a2: f32): f32 {
  return input - a2 * earlier - a1 * last;
}

function stepAt(samples: usize, index: i32): f32 {
  return at(samples, index) - at(samples, index - 1);
}

/** The high-pass's two zeros are a second difference. */
function bendAt(samples: usize, index: i32): f32 {
  return stepAt(samples, index) - stepAt(samples, index - 1);
}

/**
 * Takes the rumble out of a hop. For each THINNING samples it also writes to `lows` the sum of what lies under LOW_HZ, and to
 * `travels` the sum of their steps, which is the loudness of the highs. The sections' states hold their last two outputs.
 */
export function filterHop(samples: usize, filtered: usize, lows: usize, travels: usize): void {
  const highA1 = highPass.a1;
  const highA2 = highPass.a2;
  const lowA1 = lowPass.a1;
  const lowA2 = lowPass.a2;
  let sample = lastSample;
  let step = lastStep;
  let high = highPass.state1;
  let earlierHigh = highPass.state2;
  let low = lowPass.state1;
  let earlierLow = lowPass.state2;
  let edge: f32 = 0.75 * low + 0.25 * earlierLow;
  for (const end = slice(samples, HOP); samples != end; samples += 4 * THINNING, filtered += 4 * THINNING) {
    const firstStep = at(samples, 0) - sample;
    const high0 = poles(firstStep - step, high, earlierHigh, highA1, highA2);
    const high1 = poles(stepAt(samples, 1) - firstStep, high0, high, highA1, highA2);
    const high2 = poles(bendAt(samples, 2), high1, high0, highA1, highA2);
    const high3 = poles(bendAt(samples, 3), high2, high1, highA1, highA2);
    const high4 = poles(bendAt(samples, 4), high3, high2, highA1, highA2);
    const high5 = poles(bendAt(samples, 5), high4, high3, highA1, highA2);
    const high6 = poles(bendAt(samples, 6), high5, high4, highA1, highA2);
    const high7 = poles(bendAt(samples, 7), high6, high5, highA1, highA2);
    sample = at(samples, 7);
    step = stepAt(samples, 7);
    const low0 = poles(high0, low, earlierLow, lowA1, lowA2);
    const low1 = poles(high1, low0, low, lowA1, lowA2);
    const low2 = poles(high2, low1, low0, lowA1, lowA2);
    const low3 = poles(high3, low2, low1, lowA1, lowA2);
    const low4 = poles(high4, low3, low2, lowA1, lowA2);
    const low5 = poles(high5, low4, low3, lowA1, lowA2);
    const low6 = poles(high6, low5, low4, lowA1, lowA2);
    const low7 = poles(high7, low6, low5, lowA1, lowA2);
    put(filtered, 0, high0);
    put(filtered, 1, high1);
    put(filtered, 2, high2);
    put(filtered, 3, high3);
    put(filtered, 4, high4);
    put(filtered, 5, high5);
    put(filtered, 6, high6);
    put(filtered, 7, high7);
    // The low-pass's two zeros, summed over a group, change only the weights at the group's edges.
    const total = edge + (low0 + low1 + low2 + low3) + (low4 + low5 + low6 + low7);
    edge = 0.75 * low7 + 0.25 * low6;
    put(lows, 0, total - edge);
    const travel = abs(high0 - high) + abs(high1 - high0) + (abs(high2 - high1) + abs(high3 - high2));
    put(travels, 0, travel + (abs(high4 - high3) + abs(high5 - high4)) + (abs(high6 - high5) + abs(high7 - high6)));
    high = high7;
    earlierHigh = high6;
    low = low7;
    earlierLow = low6;
    lows += 4;
    travels += 4;
  }
  lastSample = sample;
  lastStep = step;
  highPass.state1 = high;
  highPass.state2 = earlierHigh;
  lowPass.state1 = low;
  lowPass.state2 = earlierLow;
}
