// Lends single kernels to hosts/xs/bench/dsp.c. No device links this module.
import { fft } from '../dsp/fft';
import { DECIMATOR_BLOCK, DECIMATOR_BYTES, Decimator, designLowPass } from '../dsp/fir';
import { at, put, slice } from '../dsp/floats';
import { atan2 } from '../dsp/math';

const MOST_TAPS: i32 = 129;
const MOST_VALUES: i32 = 4096;
const TAPS: usize = memory.data(4 * MOST_TAPS, 16);
const DECIMATOR = changetype<Decimator>(memory.data(DECIMATOR_BYTES + 8 * MOST_TAPS, 16));
const INPUT: usize = memory.data(4 * MOST_VALUES, 16);
const OUTPUT: usize = memory.data(4 * MOST_VALUES, 16);

export function tapsAddress(): usize {
  return TAPS;
}

export function inputAddress(): usize {
  return INPUT;
}

export function outputAddress(): usize {
  return OUTPUT;
}

export function startFir(taps: i32, factor: i32): void {
  designLowPass(TAPS, taps, 0.4 / <f32>factor);
  DECIMATOR.start(TAPS, taps, factor);
}

/** In blocks, as the front end uses it. */
export function runFir(frames: i32): void {
  for (let frame = 0, outputs = 0; frame < frames; frame += DECIMATOR_BLOCK) {
    outputs += DECIMATOR.push(slice(INPUT, 2 * frame), min(DECIMATOR_BLOCK, frames - frame), slice(OUTPUT, 2 * outputs));
  }
}

export function runFft(count: i32): void {
  fft(OUTPUT, count);
}

export function runAtan2(count: i32): void {
  for (let i = 0; i < count; i++) put(OUTPUT, i, atan2(at(INPUT, 2 * i), at(INPUT, 2 * i + 1)));
}
