import { fft } from './fft';
import { dotProduct } from './fir';
import { at, fill, put, slice } from './floats';
import { cosineTransform, unfoldPowers } from './real-fft';

function fourProducts(a: usize, b: usize): f32 {
  return at(a, 0) * at(b, 0) + at(a, 1) * at(b, 1) + at(a, 2) * at(b, 2) + at(a, 3) * at(b, 3);
}

/**
 * For each of `lags` lags from 0, the dot product of `count` values of `pattern` with `signal` from that lag on. Four lags
 * at a time share their loads.
 */
export function correlate(pattern: usize, count: i32, signal: usize, lags: i32, into: usize): void {
  const fastEnd = slice(pattern, count & ~3);
  const end = slice(pattern, count);
  for (; lags >= 4; lags -= 4, signal += 16, into += 16) {
    let first: f32 = 0;
    let second: f32 = 0;
    let third: f32 = 0;
    let fourth: f32 = 0;
    let a = pattern;
    let b = signal;
    for (; a != fastEnd; a += 16, b += 16) {
      first += inline.always(fourProducts(a, b));
      second += inline.always(fourProducts(a, b + 4));
      third += inline.always(fourProducts(a, b + 8));
      fourth += inline.always(fourProducts(a, b + 12));
    }
    for (; a != end; a += 4, b += 4) {
      first += at(a, 0) * at(b, 0);
      second += at(a, 0) * at(b, 1);
      third += at(a, 0) * at(b, 2);
      fourth += at(a, 0) * at(b, 3);
    }
    put(into, 0, first);
    put(into, 1, second);
    put(into, 2, third);
    put(into, 3, fourth);
  }
  for (let lag = 0; lag < lags; lag++) put(into, lag, dotProduct(pattern, slice(signal, lag), count));
}

/**
 * The sums of a series' products with itself at the lags 0 to `lastLag`, times 4 × `size`. It takes two transforms of `size` values: a power of two
 * from 64 to 512, at least `count` and twice `lastLag`. `into` takes size / 2 + 2 values, and `work` takes `size`.
 */
export function autocorrelate(series: usize, count: i32, lastLag: i32, size: i32, into: usize, work: usize): void {
  const half = size >> 1;
  memory.copy(work, series, (<usize>count) << 2);
  fill(slice(work, count), size - count, 0);
  fft(work, half);
  unfoldPowers(work, half, into);
  cosineTransform(into, half, work);
  // The transform is circular, so at long lags the series' end has met its start.
  for (let lag = size - count + 1; lag <= lastLag; lag++) {
    put(into, lag, at(into, lag) - 4 * <f32>size * dotProduct(series, slice(series, size - lag), count - size + lag));
  }
}
