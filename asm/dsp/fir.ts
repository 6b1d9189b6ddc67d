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

/** The most frames that a decimator takes at once. */
export const DECIMATOR_BLOCK: i32 = 128;
/** A decimator's state takes this many bytes, and 8 more for each tap. */
export const DECIMATOR_BYTES: i32 = 32 + 8 * DECIMATOR_BLOCK;
const FRAME_BYTES: usize = 8;

/** Two values that share a tap of a symmetric filter, added first to spare a multiplication. */
function folded(early: usize, late: usize, frame: usize): f32 {
  return load<f32>(early + frame * FRAME_BYTES) + load<f32>(late - frame * FRAME_BYTES);
}

function fourTaps(early: usize, late: usize, taps: usize): f32 {
  return (
    at(taps, 0) * folded(early, late, 0) +
    at(taps, 1) * folded(early, late, 1) +
    at(taps, 2) * folded(early, late, 2) +
    at(taps, 3) * folded(early, late, 3)
  );
}

/** One output from the frames between `early` and `late`, both included. */
function filterWindow(early: usize, late: usize, taps: usize, output: usize): void {
  let i: f32 = 0;
  let q: f32 = 0;
  for (let eights = (late - early) >> 7; eights > 0; eights--, taps += 32, early += 64, late -= 64) {
    i += inline.always(fourTaps(early, late, taps));
    q += inline.always(fourTaps(early + 4, late + 4, taps));
    i += inline.always(fourTaps(early + 32, late - 32, taps + 16));
    q += inline.always(fourTaps(early + 36, late - 28, taps + 16));
  }
  for (; early < late; taps += 4, early += FRAME_BYTES, late -= FRAME_BYTES) {
    i += at(taps, 0) * folded(early, late, 0);
    q += at(taps, 0) * folded(early + 4, late + 4, 0);
  }
  i += at(taps, 0) * at(early, 0);
  q += at(taps, 0) * at(early, 1);
  put(output, 0, i);
  put(output, 1, q);
}

/**
 * Filters an I/Q pair with an odd number of symmetric taps and keeps every `factor`th frame (`factor` is at most the
 * number of taps). Output n is centred on input n × factor, so time is not shifted; before its first frame the input
 * counts as constant.
 */
@unmanaged
export class Decimator {
  private taps: usize = 0;
  /** In bytes: from a window's first frame to its last, and from one window to the next. */
  private span: usize = 0;
  private step: usize = 0;
  /** The frames lie in a row after these fields. This is where the next output's window starts, and where they end. */
  private window: usize = 0;
  private end: usize = 0;
  private firstCentre: usize = 0;

  start(taps: usize, count: i32, factor: i32): void {
    this.taps = taps;
    this.span = <usize>(count - 1) * FRAME_BYTES;
    this.step = <usize>factor * FRAME_BYTES;
    this.window = this.end = this.history();
  }

  /** Takes up to DECIMATOR_BLOCK frames, and returns the number of outputs. These may overwrite the frames. */
  push(frames: usize, count: i32, outputs: usize): i32 {
    if (count == 0) return 0;
    this.append(frames, <usize>count * FRAME_BYTES);
    const taps = this.taps;
    const span = this.span;
    const step = this.step;
    let window = this.window;
    let output = outputs;
    this.firstCentre = window + (span >> 1);
    for (const end = this.end; window + span < end; window += step, output += FRAME_BYTES) {
      inline.always(filterWindow(window, window + span, taps, output));
    }
    this.window = window;
    return <i32>((output - outputs) / FRAME_BYTES);
  }

  /** The address of the input frame that an output of the last push is centred on. */
  centre(output: i32): usize {
    return this.firstCentre + <usize>output * this.step;
  }

  private history(): usize {
    return changetype<usize>(this) + 32;
  }

  private append(frames: usize, bytes: usize): void {
    const history = this.history();
    if (this.end == history) {
      for (; this.end < history + (this.span >> 1); this.end += FRAME_BYTES) store<u64>(this.end, load<u64>(frames));
    }
    if (this.end + bytes > history + this.span + <usize>DECIMATOR_BLOCK * FRAME_BYTES) {
      memory.copy(history, this.window, this.end - this.window);
      this.end -= this.window - history;
      this.window = history;
    }
    memory.copy(this.end, frames, bytes);
    this.end += bytes;
  }
}
