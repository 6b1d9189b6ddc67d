import { DECIMATOR_BLOCK, DECIMATOR_BYTES, Decimator, designLowPass } from './fir';
import { at, put, slice } from './floats';
import { HALVER_BYTES, HALVER_GAIN, Halver } from './halver';

export const ANALYSIS_HZ: i32 = 64;
const MAX_TAPS: i32 = 129;
/** Slower input is not halved, since a halver would let too much fold into the decimator's passband. */
const HALVED_FROM_HZ: f64 = 512;
/** Enough for 192 kHz. */
const MAX_HALVERS: i32 = 9;
/** Every tone from 50 Hz up, such as mains hum, is then over 70 dB down before it could fold. */
const CUTOFF_HZ: f32 = 26;
/** After halvers the filter is as short as that allows. Its cutoff is lower, for what the last halver folds onto 30 Hz. */
const HALVED_FILTER_S: f64 = 0.125;
const HALVED_CUTOFF_HZ: f32 = 25;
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

// A resampler's fields are followed by its two splines, its halvers, its taps and its decimator.
const SPLINE_BYTES: i32 = 16;
const SPLINES_AT: i32 = 32;
const HALVERS_AT: i32 = SPLINES_AT + 2 * SPLINE_BYTES;
const TAPS_AT: i32 = HALVERS_AT + MAX_HALVERS * HALVER_BYTES;
const DECIMATOR_AT: i32 = TAPS_AT + 4 * MAX_TAPS;
export const RESAMPLER_BYTES: i32 = DECIMATOR_AT + DECIMATOR_BYTES + 8 * MAX_TAPS;
export const RESAMPLER_BLOCK: i32 = 2 * DECIMATOR_BLOCK;

/**
 * Brings an I/Q pair at any rate to 64 Hz without shifting time: halvers down to under 512 Hz, an FIR decimator down to
 * under 128 Hz, then cubic interpolation.
 */
@unmanaged
export class Resampler {
  private halvers: i32 = 0;
  private filters: bool = false;
  /** Input frames an output frame, and the next output's place on the splines, both over ONE. */
  private step: u32 = 0;
  private place: u32 = 0;
  private seen: i32 = 0;

  start(rateHz: f64): void {
    let gain: f32 = 1;
    for (this.halvers = 0; rateHz >= HALVED_FROM_HZ; rateHz /= 2, gain *= HALVER_GAIN) this.halver(this.halvers++).start();
    const factor = max(1, <i32>(rateHz / ANALYSIS_HZ));
    this.filters = rateHz > ANALYSIS_HZ;
    this.step = <u32>((rateHz / (factor * ANALYSIS_HZ)) * ONE + 0.5);
    this.seen = this.place = 0;
    if (!this.filters) return;
    const taps = changetype<usize>(this) + TAPS_AT;
    const count = this.halvers > 0 ? 16 * <i32>((HALVED_FILTER_S * rateHz) / 16 + 0.99) + 1 : 16 * factor + 17;
    designLowPass(taps, count, (this.halvers > 0 ? HALVED_CUTOFF_HZ : CUTOFF_HZ) / <f32>rateHz);
    for (let i = 0; i < count; i++) put(taps, i, at(taps, i) / gain);
    this.decimator().start(taps, count, factor);
  }

  /** The most frames that `push` takes at once: up to RESAMPLER_BLOCK. */
  mostFrames(): i32 {
    return this.halvers > 0 ? RESAMPLER_BLOCK : DECIMATOR_BLOCK;
  }

  /** Writes the output frames that are due, and returns their number. Overwrites the input, and one frame before it. */
  push(frames: usize, count: i32, outputs: usize): i32 {
    for (let stage = 0; stage < this.halvers; stage++) count = this.halver(stage).push(frames, count);
    if (this.filters) count = this.decimator().push(frames, count, frames);
    if (this.step == ONE) {
      memory.copy(outputs, frames, (<usize>count) << 3);
      return count;
    }
    let written = 0;
    for (let n = 0; n < count; n++)
      written += this.interpolate(at(frames, 2 * n), at(frames, 2 * n + 1), slice(outputs, 2 * written));
    return written;
  }

  private halver(stage: i32): Halver {
    return changetype<Halver>(changetype<usize>(this) + HALVERS_AT + stage * HALVER_BYTES);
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
