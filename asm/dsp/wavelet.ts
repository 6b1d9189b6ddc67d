// The biorthogonal 6.8 wavelet transform, in PyWavelets' `periodization` mode. Coefficients replace the signal, as
// [approximation, coarsest detail, …, finest detail]. `count` is a multiple of 2^levels that leaves 16 or more values at
// the last level, and `work` takes count + 16 values.
import { at, put, slice } from './floats';

const MARGIN: i32 = 8;

/** The filters are symmetric, so the two values at one distance from the centre share a tap. */
function both(centre: usize, distance: i32): f32 {
  return at(centre, -distance) + at(centre, distance);
}

function analyseLow(c: usize): f32 {
  const far: f32 =
    0.0119345653 * both(c, 5) - 0.0169906399 * both(c, 6) - 0.00191428613 * both(c, 7) + 0.00190883174 * both(c, 8);
  const near: f32 = 0.420796285 * both(c, 1) - 0.0940592035 * both(c, 2) - 0.0772631732 * both(c, 3) + 0.0497329035 * both(c, 4);
  return far + near + 0.825922997 * at(c, 0);
}

function analyseHigh(c: usize): f32 {
  const far: f32 = -0.0787220011 * both(c, 3) - 0.0144675049 * both(c, 4) + 0.0144262825 * both(c, 5);
  return far + 0.040367979 * both(c, 2) + 0.417849109 * both(c, 1) - 0.758907729 * at(c, 0);
}

// With approximation and detail interleaved, each output is one filter: one for even and one for odd places.
function synthesiseEven(c: usize): f32 {
  const far: f32 = 0.0144675049 * both(c, 4) + 0.0119345653 * both(c, 5) - 0.00191428613 * both(c, 7);
  return far - 0.0772631732 * both(c, 3) - 0.040367979 * both(c, 2) + 0.420796285 * both(c, 1) + 0.758907729 * at(c, 0);
}

function synthesiseOdd(c: usize): f32 {
  const far: f32 =
    -0.0497329035 * both(c, 4) + 0.0144262825 * both(c, 5) + 0.0169906399 * both(c, 6) - 0.00190883174 * both(c, 8);
  return far - 0.0787220011 * both(c, 3) + 0.0940592035 * both(c, 2) + 0.417849109 * both(c, 1) - 0.825922997 * at(c, 0);
}

function wrapMargins(work: usize, count: i32): void {
  for (let i = 0; i < MARGIN; i++) {
    put(work, i, at(work, count + i));
    put(work, MARGIN + count + i, at(work, MARGIN + i));
  }
}

export function waveletForward(data: usize, count: i32, levels: i32, work: usize): void {
  for (let length = count; length > count >> levels; length >>= 1) {
    const half = length >> 1;
    memory.copy(slice(work, MARGIN), data, (<usize>length) << 2);
    wrapMargins(work, length);
    for (let i = 0; i < half; i++) {
      const centre = slice(work, MARGIN + 2 * i);
      // Both before either store, so that they share their loads.
      const approximation = analyseLow(centre);
      const detail = analyseHigh(slice(centre, 1));
      put(data, i, approximation);
      put(data, half + i, detail);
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
      const centre = slice(work, MARGIN + 2 * i);
      const even = synthesiseEven(centre);
      const odd = synthesiseOdd(slice(centre, 1));
      put(data, 2 * i, even);
      put(data, 2 * i + 1, odd);
    }
  }
}

/** As `waveletInverse` where all details are zero. Only the first `count >> levels` values of `data` are read. */
export function waveletExpand(data: usize, count: i32, levels: i32, work: usize): void {
  for (let half = count >> levels; half < count; half <<= 1) {
    memory.copy(slice(work, MARGIN), data, (<usize>half) << 2);
    wrapMargins(work, half);
    for (let c = slice(work, MARGIN), output = data, end = slice(c, half); c != end; c += 4, output += 8) {
      const even: f32 = 0.0144675049 * both(c, 2) - 0.040367979 * both(c, 1) + 0.758907729 * at(c, 0);
      const far: f32 = 0.0144262825 * (at(c, -2) + at(c, 3)) - 0.0787220011 * (at(c, -1) + at(c, 2));
      const odd: f32 = far + 0.417849109 * (at(c, 0) + at(c, 1));
      put(output, 0, even);
      put(output, 1, odd);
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
