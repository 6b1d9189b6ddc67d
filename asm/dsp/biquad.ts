import { TWO_PI, cos, sin } from './math';

export const BIQUAD_BYTES: i32 = 24;

/** A second-order section. `cutoff` is over the sample rate; both designs are Butterworth, with b2 equal to b0. */
@unmanaged
export class Biquad {
  b0: f32 = 0;
  b1: f32 = 0;
  a1: f32 = 0;
  a2: f32 = 0;
  state1: f32 = 0;
  state2: f32 = 0;

  startLowPass(cutoff: f32): void {
    const halfSine = sin(0.5 * TWO_PI * cutoff);
    this.start(cutoff, halfSine * halfSine, 2);
  }

  startHighPass(cutoff: f32): void {
    const halfCosine = cos(0.5 * TWO_PI * cutoff);
    this.start(cutoff, halfCosine * halfCosine, -2);
  }

  filter(sample: f32): f32 {
    const output = this.b0 * sample + this.state1;
    this.state1 = this.b1 * sample - this.a1 * output + this.state2;
    this.state2 = this.b0 * sample - this.a2 * output;
    return output;
  }

  /** Filters in place, from the value at `first` in steps of `stride` bytes. */
  filterAll(first: usize, count: i32, stride: i32 = 4): void {
    const b0 = this.b0;
    const b1 = this.b1;
    const a1 = this.a1;
    const a2 = this.a2;
    let state1 = this.state1;
    let state2 = this.state2;
    for (const end = first + count * stride; first != end; first += stride) {
      const sample = load<f32>(first);
      const outer = b0 * sample;
      const output = outer + state1;
      state1 = b1 * sample - a1 * output + state2;
      state2 = outer - a2 * output;
      store<f32>(first, output);
    }
    this.state1 = state1;
    this.state2 = state2;
  }

  private start(cutoff: f32, outer: f32, middleRatio: f32): void {
    const damping: f32 = 0.70710678 * sin(TWO_PI * cutoff);
    const scale: f32 = 1 / (1 + damping);
    this.b0 = outer * scale;
    this.b1 = middleRatio * this.b0;
    this.a1 = -2 * cos(TWO_PI * cutoff) * scale;
    this.a2 = (1 - damping) * scale;
    this.state1 = this.state2 = 0;
  }
}
