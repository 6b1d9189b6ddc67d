import { at, put } from './floats';
import { TWO_PI, sin } from './math';

export const MAX_FFT: i32 = 512;
const QUARTER: i32 = MAX_FFT >> 2;

/** sin(2π i / MAX_FFT) over three quarters of a turn, which holds the cosines of half a turn too. */
const SINES: usize = memory.data(3 * QUARTER * 4, 16);
let hasSines = false;

function fillSines(): void {
  for (let i = 0; i < 3 * QUARTER; i++) put(SINES, i, sin((TWO_PI * <f32>i) / <f32>MAX_FFT));
  hasSines = true;
}

function reverseBits(data: usize, count: i32): void {
  for (let i = 1, j = 0; i < count; i++) {
    let bit = count >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j |= bit;
    if (i >= j) continue;
    const real = at(data, 2 * i);
    const imaginary = at(data, 2 * i + 1);
    put(data, 2 * i, at(data, 2 * j));
    put(data, 2 * i + 1, at(data, 2 * j + 1));
    put(data, 2 * j, real);
    put(data, 2 * j + 1, imaginary);
  }
}

/** In place, on `count` interleaved complex values: a power of two up to MAX_FFT. */
export function fft(data: usize, count: i32): void {
  if (!hasSines) fillSines();
  reverseBits(data, count);
  const end = data + (<usize>count << 3);
  for (let half = 1; half < count; half <<= 1) {
    const span = <usize>half << 3;
    const tableStep = MAX_FFT / (2 * half);
    for (let k = 0; k < half; k++) {
      const sine = at(SINES, k * tableStep);
      const cosine = at(SINES, k * tableStep + QUARTER);
      for (let upper = data + (<usize>k << 3); upper < end; upper += span << 1) {
        const lower = upper + span;
        const real = load<f32>(lower) * cosine + load<f32>(lower, 4) * sine;
        const imaginary = load<f32>(lower, 4) * cosine - load<f32>(lower) * sine;
        const upperReal = load<f32>(upper);
        const upperImaginary = load<f32>(upper, 4);
        store<f32>(upper, upperReal + real);
        store<f32>(upper, upperImaginary + imaginary, 4);
        store<f32>(lower, upperReal - real);
        store<f32>(lower, upperImaginary - imaginary, 4);
      }
    }
  }
}
