import { at, put } from './floats';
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
  const end = a + ((<usize>count) << 2);
  for (const fastEnd = a + ((<usize>(count & ~3)) << 2); a < fastEnd; a += 16, b += 16) {
    even += load<f32>(a) * load<f32>(b);
    odd += load<f32>(a, 4) * load<f32>(b, 4);
    even += load<f32>(a, 8) * load<f32>(b, 8);
    odd += load<f32>(a, 12) * load<f32>(b, 12);
  }
  for (; a < end; a += 4, b += 4) even += load<f32>(a) * load<f32>(b);
  return even + odd;
}

/** A decimator's state takes this many bytes, and 16 more for each tap. */
export const DECIMATOR_BYTES: i32 = 32;
const FRAME_BYTES: usize = 8;

/** Two values that share a tap of a symmetric filter, added first to spare a multiplication. */
function folded(early: usize, late: usize, frame: usize): f32 {
  return load<f32>(early + frame * FRAME_BYTES) + load<f32>(late - frame * FRAME_BYTES);
}

function fourTaps(early: usize, late: usize, a: f32, b: f32, c: f32, d: f32): f32 {
  return a * folded(early, late, 0) + b * folded(early, late, 1) + c * folded(early, late, 2) + d * folded(early, late, 3);
}

/**
 * Filters an I/Q pair with an odd number of symmetric taps and keeps every `factor`th frame (`factor` is at most the
 * number of taps). Output n is centred on input n × factor, so time is not shifted; before its first frame the input
 * counts as constant.
 */
@unmanaged
export class Decimator {
  /** The last output. */
  i: f32 = 0;
  q: f32 = 0;
  private taps: usize = 0;
  private count: usize = 0;
  private factor: usize = 0;
  /** Where the next frame goes, and where that will be when an output is due. Frames lie in a row after these fields. */
  private next: usize = 0;
  private due: usize = 0;
  private isFresh: bool = false;

  start(taps: usize, count: i32, factor: i32): void {
    this.taps = taps;
    this.count = count;
    this.factor = factor;
    this.next = this.history() + (this.count >> 1) * FRAME_BYTES;
    this.due = this.history() + this.count * FRAME_BYTES;
    this.isFresh = true;
  }

  /** Returns whether there is a new output. */
  @inline
  push(i: f32, q: f32): bool {
    const frame = this.next;
    store<f32>(frame, i);
    store<f32>(frame, q, 4);
    this.next = frame + FRAME_BYTES;
    if (frame + FRAME_BYTES != this.due) return false;
    this.filter();
    return true;
  }

  /** The address of the input frame that a new output is centred on. */
  centre(): usize {
    return this.next - ((this.count >> 1) + 1) * FRAME_BYTES;
  }

  private history(): usize {
    return changetype<usize>(this) + DECIMATOR_BYTES;
  }

  /** Returns the first frame of the window that is due, and makes room for the frames up to the next one. */
  private takeWindow(): usize {
    const history = this.history();
    const windowBytes = this.count * FRAME_BYTES;
    const stepBytes = this.factor * FRAME_BYTES;
    let window = this.due - windowBytes;
    if (this.isFresh) {
      for (let frame = this.centre(); frame > history; frame -= FRAME_BYTES) store<u64>(frame - FRAME_BYTES, load<u64>(frame));
      this.isFresh = false;
    }
    if (window + stepBytes > history + windowBytes) {
      memory.copy(history, window, windowBytes);
      window = history;
      this.next = history + windowBytes;
    }
    this.due = window + windowBytes + stepBytes;
    return window;
  }

  private filter(): void {
    let early = this.takeWindow();
    let late = early + (this.count - 1) * FRAME_BYTES;
    let taps = this.taps;
    let i: f32 = 0;
    let q: f32 = 0;
    for (const end = taps + 4 * ((this.count >> 1) & ~3); taps < end; taps += 16, early += 32, late -= 32) {
      const a = load<f32>(taps);
      const b = load<f32>(taps, 4);
      const c = load<f32>(taps, 8);
      const d = load<f32>(taps, 12);
      i += inline.always(fourTaps(early, late, a, b, c, d));
      q += inline.always(fourTaps(early + 4, late + 4, a, b, c, d));
    }
    for (; early < late; taps += 4, early += FRAME_BYTES, late -= FRAME_BYTES) {
      i += load<f32>(taps) * folded(early, late, 0);
      q += load<f32>(taps) * folded(early + 4, late + 4, 0);
    }
    this.i = i + load<f32>(taps) * load<f32>(early);
    this.q = q + load<f32>(taps) * load<f32>(early, 4);
  }
}
