import { DECIMATOR_BYTES, Decimator, designLowPass } from './fir';
import { put } from './floats';

export const ANALYSIS_HZ: i32 = 64;
const MAX_TAPS: i32 = 129;
const MAX_FACTOR: i32 = 16;
/** Mains hum, at 50 Hz and up, is then over 70 dB down before it could fold. */
const CUTOFF_HZ: f32 = 26;
const ONE: u32 = 1 << 29;

export const RESAMPLER_TAPS_BYTES: i32 = 4 * MAX_TAPS;
const FIELD_BYTES: i32 = 48;
export const RESAMPLER_BYTES: i32 = FIELD_BYTES + DECIMATOR_BYTES + 8 * MAX_TAPS;

/**
 * Brings any rate to 64 Hz without shifting time: block means down to about 1 kHz, an FIR decimator down to under
 * 128 Hz, then cubic interpolation.
 */
@unmanaged
export class Resampler {
  block: i32 = 0;
  inBlock: i32 = 0;
  blockSum: f32 = 0;
  filters: bool = false;
  /** Input samples an output sample, and the next output's place after `previous`, both over ONE. */
  step: u32 = 0;
  place: u32 = 0;
  seen: i32 = 0;
  previous: f32 = 0;
  next: f32 = 0;
  after: f32 = 0;

  start(rateHz: f64, taps: usize): void {
    const ratio = <i32>(rateHz / ANALYSIS_HZ);
    this.block = max(1, (ratio + MAX_FACTOR - 1) / MAX_FACTOR);
    const factor = max(1, ratio / this.block);
    this.filters = rateHz > ANALYSIS_HZ;
    this.step = <u32>((rateHz / (this.block * factor * ANALYSIS_HZ)) * ONE + 0.5);
    this.inBlock = this.seen = this.place = 0;
    this.blockSum = 0;
    if (!this.filters) return;
    const count = min(MAX_TAPS, 16 * factor + 17);
    designLowPass(taps, count, (CUTOFF_HZ * <f32>this.block) / <f32>rateHz);
    this.decimator().start(taps, count, factor);
  }

  /** Writes the outputs that are due, at most 64 / the rate rounded up, and returns their number. */
  push(sample: f32, outputs: usize): i32 {
    if (this.filters) {
      if (this.block > 1) {
        this.blockSum += sample;
        if (++this.inBlock < this.block) return 0;
        sample = this.blockSum / <f32>this.block;
        this.blockSum = 0;
        this.inBlock = 0;
      }
      if (!this.decimator().push(sample)) return 0;
      sample = this.decimator().output();
    }
    if (this.step != ONE) return this.interpolate(sample, outputs);
    put(outputs, 0, sample);
    return 1;
  }

  private decimator(): Decimator {
    return changetype<Decimator>(changetype<usize>(this) + FIELD_BYTES);
  }

  /** Catmull-Rom, between `previous` and `next`. */
  private interpolate(sample: f32, outputs: usize): i32 {
    if (this.seen == 0) this.previous = this.next = this.after = sample;
    const before = this.previous;
    const previous = (this.previous = this.next);
    const next = (this.next = this.after);
    this.after = sample;
    if (this.seen < 2) {
      this.seen++;
      return 0;
    }
    const linear: f32 = 0.5 * (next - before);
    const cubic: f32 = 0.5 * (sample - before) + 1.5 * (previous - next);
    const square = next - previous - linear - cubic;
    let count = 0;
    for (; this.place < ONE; this.place += this.step) {
      const t = <f32>this.place * (1 / <f32>ONE);
      put(outputs, count++, previous + t * (linear + t * (square + t * cubic)));
    }
    this.place -= ONE;
    return count;
  }
}
