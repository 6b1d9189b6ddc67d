import { DECIMATOR_BYTES, Decimator, designLowPass } from './fir';
import { put, slice } from './floats';

export const ANALYSIS_HZ: i32 = 64;
const MAX_TAPS: i32 = 129;
const MAX_FACTOR: i32 = 16;
/** Mains hum, at 50 Hz and up, is then over 70 dB down before it could fold. */
const CUTOFF_HZ: f32 = 26;
const ONE: u32 = 1 << 29;

/** Four samples of one channel, and the Catmull-Rom curve between the middle two. */
@unmanaged
class Spline {
  before: f32 = 0;
  previous: f32 = 0;
  next: f32 = 0;
  after: f32 = 0;

  add(sample: f32, isFirst: bool): void {
    if (isFirst) this.previous = this.next = this.after = sample;
    this.before = this.previous;
    this.previous = this.next;
    this.next = this.after;
    this.after = sample;
  }

  at(t: f32): f32 {
    const linear: f32 = 0.5 * (this.next - this.before);
    const cubic: f32 = 0.5 * (this.after - this.before) + 1.5 * (this.previous - this.next);
    const square = this.next - this.previous - linear - cubic;
    return this.previous + t * (linear + t * (square + t * cubic));
  }
}

// A resampler's fields are followed by its two splines, its taps and its decimator.
const SPLINE_BYTES: i32 = 16;
const SPLINES_AT: i32 = 32;
const TAPS_AT: i32 = SPLINES_AT + 2 * SPLINE_BYTES;
const DECIMATOR_AT: i32 = TAPS_AT + 4 * MAX_TAPS;
export const RESAMPLER_BYTES: i32 = DECIMATOR_AT + DECIMATOR_BYTES + 16 * MAX_TAPS;

/**
 * Brings an I/Q pair at any rate to 64 Hz without shifting time: block means down to about 1 kHz, an FIR decimator down
 * to under 128 Hz, then cubic interpolation.
 */
@unmanaged
export class Resampler {
  block: i32 = 0;
  inBlock: i32 = 0;
  sumI: f32 = 0;
  sumQ: f32 = 0;
  filters: bool = false;
  /** Input frames an output frame, and the next output's place on the splines, both over ONE. */
  step: u32 = 0;
  place: u32 = 0;
  seen: i32 = 0;

  start(rateHz: f64): void {
    const ratio = <i32>(rateHz / ANALYSIS_HZ);
    this.block = max(1, (ratio + MAX_FACTOR - 1) / MAX_FACTOR);
    const factor = max(1, ratio / this.block);
    this.filters = rateHz > ANALYSIS_HZ;
    this.step = <u32>((rateHz / (this.block * factor * ANALYSIS_HZ)) * ONE + 0.5);
    this.inBlock = this.seen = this.place = 0;
    this.sumI = this.sumQ = 0;
    if (!this.filters) return;
    const taps = changetype<usize>(this) + TAPS_AT;
    const count = min(MAX_TAPS, 16 * factor + 17);
    designLowPass(taps, count, (CUTOFF_HZ * <f32>this.block) / <f32>rateHz);
    this.decimator().start(taps, count, factor);
  }

  /** Writes the output frames that are due, at most 64 / the rate rounded up, and returns their number. */
  @inline
  push(i: f32, q: f32, outputs: usize): i32 {
    if (this.filters) {
      if (this.block > 1) {
        this.sumI += i;
        this.sumQ += q;
        if (++this.inBlock < this.block) return 0;
        i = this.sumI / <f32>this.block;
        q = this.sumQ / <f32>this.block;
        this.sumI = this.sumQ = 0;
        this.inBlock = 0;
      }
      if (!this.decimator().push(i, q)) return 0;
      i = this.decimator().i;
      q = this.decimator().q;
    }
    if (this.step != ONE) return this.interpolate(i, q, outputs);
    put(outputs, 0, i);
    put(outputs, 1, q);
    return 1;
  }

  private decimator(): Decimator {
    return changetype<Decimator>(changetype<usize>(this) + DECIMATOR_AT);
  }

  private interpolate(i: f32, q: f32, outputs: usize): i32 {
    const splineI = changetype<Spline>(changetype<usize>(this) + SPLINES_AT);
    const splineQ = changetype<Spline>(changetype<usize>(this) + SPLINES_AT + SPLINE_BYTES);
    splineI.add(i, this.seen == 0);
    splineQ.add(q, this.seen == 0);
    if (this.seen < 2) {
      this.seen++;
      return 0;
    }
    let count = 0;
    for (; this.place < ONE; this.place += this.step, count++, outputs = slice(outputs, 2)) {
      const t = <f32>this.place * (1 / <f32>ONE);
      put(outputs, 0, splineI.at(t));
      put(outputs, 1, splineQ.at(t));
    }
    this.place -= ONE;
    return count;
  }
}
