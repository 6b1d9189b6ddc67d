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
  for (const end = slice(samples, HOP); samples != end; lows += 4, travels += 4) {
    // The low-pass's two zeros, summed over a group, change only the weights at the group's edges.
    let total: f32 = 0.75 * low + 0.25 * earlierLow;
    let travel: f32 = 0;
    for (let half = 0; half < THINNING / 4; half++, samples += 16, filtered += 16) {
      // The high-pass's two zeros are a second difference.
      const step0 = at(samples, 0) - sample;
      const step1 = at(samples, 1) - at(samples, 0);
      const step2 = at(samples, 2) - at(samples, 1);
      const step3 = at(samples, 3) - at(samples, 2);
      const high0 = step0 - step - highA2 * earlierHigh - highA1 * high;
      const high1 = step1 - step0 - highA2 * high - highA1 * high0;
      travel += abs(high0 - high) + abs(high1 - high0);
      earlierHigh = step2 - step1 - highA2 * high0 - highA1 * high1;
      high = step3 - step2 - highA2 * high1 - highA1 * earlierHigh;
      travel += abs(earlierHigh - high1) + abs(high - earlierHigh);
      const low0 = high0 - lowA2 * earlierLow - lowA1 * low;
      const low1 = high1 - lowA2 * low - lowA1 * low0;
      earlierLow = earlierHigh - lowA2 * low0 - lowA1 * low1;
      low = high - lowA2 * low1 - lowA1 * earlierLow;
      total += low0 + low1 + earlierLow + low;
      sample = at(samples, 3);
      step = step3;
      put(filtered, 0, high0);
      put(filtered, 1, high1);
      put(filtered, 2, earlierHigh);
      put(filtered, 3, high);
    }
    put(lows, 0, total - (0.75 * low + 0.25 * earlierLow));
    put(travels, 0, travel);
  }
  lastSample = sample;
  lastStep = step;
  highPass.state1 = high;
  highPass.state2 = earlierHigh;
  lowPass.state1 = low;
  lowPass.state2 = earlierLow;
}
