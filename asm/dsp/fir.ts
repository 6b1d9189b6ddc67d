import { at, fill, put, slice } from './floats';
import { PI, TWO_PI, cos, sin } from './math';
import { sum } from './statistics';

/** A Blackman-windowed sinc with unit gain. `cutoff` is the -6 dB point over the sample rate; `count` is odd. */
export function designLowPass(taps: usize, count: i32, cutoff: f32): void {
  const middle = count >> 1;
  for (let i = 0; i <= middle; i++) {
    const offset = <f32>(i - middle);
    const angle = (PI * <f32>i) / <f32>middle;
    const window: f32 = 0.42 - 0.5 * cos(angle) + 0.08 * cos(2 * angle);
    const tap = window * (i == middle ? TWO_PI * cutoff : sin(TWO_PI * cutoff * offset) / offset);
    put(taps, i, tap);
    put(taps, count - 1 - i, tap);
  }
  const gain = sum(taps, count);
  for (let i = 0; i < count; i++) put(taps, i, at(taps, i) / gain);
}

export function dotProduct(a: usize, b: usize, count: i32): f32 {
  let even: f32 = 0;
  let odd: f32 = 0;
  const end = a + (<usize>count << 2);
  for (const fastEnd = a + (<usize>(count & ~3) << 2); a < fastEnd; a += 16, b += 16) {
    even += load<f32>(a) * load<f32>(b);
    odd += load<f32>(a, 4) * load<f32>(b, 4);
    even += load<f32>(a, 8) * load<f32>(b, 8);
    odd += load<f32>(a, 12) * load<f32>(b, 12);
  }
  for (; a < end; a += 4, b += 4) even += load<f32>(a) * load<f32>(b);
  return even + odd;
}

/** A decimator's state takes this many bytes, and 8 more for each tap. */
export const DECIMATOR_BYTES: i32 = 20;

/**
 * Filters with symmetric taps and keeps every `factor`th sample. Output n is centred on input n × factor, so time is
 * not shifted; before its first sample the input counts as constant.
 */
@unmanaged
export class Decimator {
  taps: usize = 0;
  count: i32 = 0;
  factor: i32 = 0;
  /** Of the oldest sample; negative until the first one comes. */
  position: i32 = 0;
  untilOutput: i32 = 0;

  start(taps: usize, count: i32, factor: i32): void {
    this.taps = taps;
    this.count = count;
    this.factor = factor;
    this.position = -1;
    this.untilOutput = (count >> 1) + 1;
  }

  /** Returns whether an output is due. */
  push(sample: f32): bool {
    const history = changetype<usize>(this) + DECIMATOR_BYTES;
    const count = this.count;
    let position = this.position;
    if (position < 0) {
      fill(history, 2 * count, sample);
      position = 0;
    }
    // Each sample is kept twice, so that the last `count` always lie in a row.
    put(history, position, sample);
    put(history, position + count, sample);
    this.position = position + 1 == count ? 0 : position + 1;
    if (--this.untilOutput > 0) return false;
    this.untilOutput = this.factor;
    return true;
  }

  output(): f32 {
    return dotProduct(this.taps, slice(changetype<usize>(this) + DECIMATOR_BYTES, this.position), this.count);
  }

  /** The input that the output is centred on. */
  centre(): f32 {
    return at(changetype<usize>(this) + DECIMATOR_BYTES, this.position + (this.count >> 1));
  }
}
