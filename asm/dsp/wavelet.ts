// The biorthogonal 6.8 wavelet transform, in PyWavelets' `periodization` mode. Coefficients replace the signal, as
// [approximation, coarsest detail, …, finest detail]. `count` is a multiple of 2^levels that leaves 16 or more values at
// the last level, and `work` takes count + 16 values.
import { dotProduct } from './fir';
import { at, put, slice } from './floats';

const MARGIN: i32 = 8;
const ANALYSIS_LOW: usize = memory.data<f32>([
  0.00190883174, -0.00191428613, -0.0169906399, 0.0119345653, 0.0497329035, -0.0772631732, -0.0940592035, 0.420796285,
  0.825922997, 0.420796285, -0.0940592035, -0.0772631732, 0.0497329035, 0.0119345653, -0.0169906399, -0.00191428613,
  0.00190883174,
]);
const ANALYSIS_HIGH: usize = memory.data<f32>([
  0.0144262825, -0.0144675049, -0.0787220011, 0.040367979, 0.417849109, -0.758907729, 0.417849109, 0.040367979,
  -0.0787220011, -0.0144675049, 0.0144262825,
]);
// With approximation and detail interleaved, each output is one symmetric filter: one for even and one for odd places.
const SYNTHESIS_EVEN: usize = memory.data<f32>([
  -0.00191428613, 0, 0.0119345653, 0.0144675049, -0.0772631732, -0.040367979, 0.420796285, 0.758907729, 0.420796285,
  -0.040367979, -0.0772631732, 0.0144675049, 0.0119345653, 0, -0.00191428613,
]);
const SYNTHESIS_ODD: usize = memory.data<f32>([
  -0.00190883174, 0, 0.0169906399, 0.0144262825, -0.0497329035, -0.0787220011, 0.0940592035, 0.417849109, -0.825922997,
  0.417849109, 0.0940592035, -0.0787220011, -0.0497329035, 0.0144262825, 0.0169906399, 0, -0.00190883174,
]);

function wrapMargins(work: usize, count: i32): void {
  for (let i = 0; i < MARGIN; i++) {
    put(work, i, at(work, count + i));
    put(work, MARGIN + count + i, at(work, MARGIN + i));
  }
}

export function waveletForward(data: usize, count: i32, levels: i32, work: usize): void {
  for (let length = count; length > count >> levels; length >>= 1) {
    const half = length >> 1;
    for (let i = 0; i < length; i++) put(work, MARGIN + i, at(data, i));
    wrapMargins(work, length);
    for (let i = 0; i < half; i++) {
      put(data, i, dotProduct(ANALYSIS_LOW, slice(work, 2 * i), 17));
      put(data, half + i, dotProduct(ANALYSIS_HIGH, slice(work, 2 * i + 4), 11));
    }
  }
}

export function waveletInverse(data: usize, count: i32, levels: i32, work: usize): void {
  for (let half = count >> levels; half < count; half <<= 1) {
    for (let i = 0; i < half; i++) {
      put(work, MARGIN + 2 * i, at(data, i));
      put(work, MARGIN + 2 * i + 1, at(data, half + i));
    }
    wrapMargins(work, 2 * half);
    for (let i = 0; i < half; i++) {
      put(data, 2 * i, dotProduct(SYNTHESIS_EVEN, slice(work, 2 * i + 1), 15));
      put(data, 2 * i + 1, dotProduct(SYNTHESIS_ODD, slice(work, 2 * i + 1), 17));
    }
  }
}

/** Soft thresholding: moves each coefficient towards zero. */
export function shrink(coefficients: usize, count: i32, threshold: f32): void {
  for (let i = 0; i < count; i++) {
    const value = at(coefficients, i);
    put(coefficients, i, value > threshold ? value - threshold : value < -threshold ? value + threshold : 0);
  }
}
