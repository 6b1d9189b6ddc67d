import { at, put } from './floats';

export const HALVER_BYTES: i32 = 28;
export const HALVER_GAIN: f32 = 16;

/**
 * A cheap first stage for a decimator: filters an I/Q pair with the taps 1 4 6 4 1 and keeps every second frame. The filter
 * has a fourfold zero at half the input's rate, where the tones lie that would fold onto the lowest frequencies. Output n is
 * centred on input 2n; before its first frame the input counts as constant.
 */
@unmanaged
export class Halver {
  /** What the next output has summed so far. */
  private sumI: f32 = 0;
  private sumQ: f32 = 0;
  /** The last even frame, and an odd one that waits for the frame after it. */
  private evenI: f32 = 0;
  private evenQ: f32 = 0;
  private oddI: f32 = 0;
  private oddQ: f32 = 0;
  private holdsOdd: bool = false;
  private isStarted: bool = false;

  start(): void {
    this.isStarted = this.holdsOdd = false;
  }

  /** Replaces the frames by the outputs, and returns their number. It also uses the frame's space before `frames`. */
  push(frames: usize, count: i32): i32 {
    if (count == 0) return 0;
    const last = frames + ((<usize>(count - 1)) << 3);
    let input = frames;
    if (!this.isStarted) {
      this.evenI = at(frames, 0);
      this.evenQ = at(frames, 1);
      this.sumI = 11 * this.evenI;
      this.sumQ = 11 * this.evenQ;
      this.isStarted = true;
      input += 8;
    } else if (this.holdsOdd) {
      input -= 8;
      put(input, 0, this.oddI);
      put(input, 1, this.oddQ);
    }
    const pairs = (<i32>(last + 8 - input)) >> 4;
    this.holdsOdd = input + ((<usize>pairs) << 4) == last;
    this.oddI = at(last, 0);
    this.oddQ = at(last, 1);
    if (pairs > 0) this.filter(input, last, frames);
    return pairs;
  }

  private filter(input: usize, last: usize, output: usize): void {
    let sumI = this.sumI;
    let sumQ = this.sumQ;
    let evenI = this.evenI;
    let evenQ = this.evenQ;
    do {
      const oddI: f32 = 4 * at(input, 0);
      const oddQ: f32 = 4 * at(input, 1);
      const earlierI = evenI + oddI;
      const earlierQ = evenQ + oddQ;
      evenI = at(input, 2);
      evenQ = at(input, 3);
      put(output, 0, sumI + oddI + evenI);
      put(output, 1, sumQ + oddQ + evenQ);
      sumI = earlierI + 6 * evenI;
      sumQ = earlierQ + 6 * evenQ;
      input += 16;
      output += 8;
    } while (input < last);
    this.sumI = sumI;
    this.sumQ = sumQ;
    this.evenI = evenI;
    this.evenQ = evenQ;
  }
}
