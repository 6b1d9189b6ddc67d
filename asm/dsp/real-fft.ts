// Transforms of real signals, by complex ones of half their length.
import { MAX_FFT, QUARTER, SINES, fft, prepareFft } from './fft';
import { at, put, slice } from './floats';

function power(real: f32, imaginary: f32): f32 {
  return real * real + imaginary * imaginary;
}

/** What `unfold` makes of the bins. */
const enum Output {
  Bins,
  Powers,
  /** The powers of the whole range are added to one value, and those of its mirror image to another. */
  Totals,
}

function putBin(place: usize, real: f32, imaginary: f32, output: Output): void {
  put(place, 0, output == Output.Powers ? power(real, imaginary) : real);
  if (output == Output.Bins) put(place, 1, imaginary);
}

/**
 * A real signal's transform follows from that of its even and odd samples as `half` complex values, which `data` holds.
 * This finds twice the bins from `first` (1 or more) up to `end` (at most half / 2 + 1), and their mirror images about
 * half / 2. The results go upwards from `low` and downwards from `high`.
 */
function unfold(data: usize, half: i32, first: i32, end: i32, low: usize, high: usize, output: Output): void {
  const binBytes: usize = output == Output.Totals ? 0 : output == Output.Powers ? 4 : 8;
  const turnStep = <usize>((2 * MAX_FFT) / half);
  let turn = SINES + <usize>first * turnStep;
  let own = slice(data, 2 * first);
  let mirror = slice(data, 2 * (half - first));
  let lowTotal: f32 = 0;
  let highTotal: f32 = 0;
  do {
    const evenReal = at(own, 0) + at(mirror, 0);
    const evenImaginary = at(own, 1) - at(mirror, 1);
    const oddReal = at(own, 1) + at(mirror, 1);
    const oddImaginary = at(mirror, 0) - at(own, 0);
    const turnedReal = at(turn, QUARTER) * oddReal + at(turn, 0) * oddImaginary;
    const turnedImaginary = at(turn, QUARTER) * oddImaginary - at(turn, 0) * oddReal;
    if (output == Output.Totals) {
      lowTotal += power(evenReal + turnedReal, turnedImaginary + evenImaginary);
      highTotal += power(evenReal - turnedReal, turnedImaginary - evenImaginary);
    } else {
      putBin(low, evenReal + turnedReal, turnedImaginary + evenImaginary, output);
      putBin(high, evenReal - turnedReal, turnedImaginary - evenImaginary, output);
    }
    own += 8;
    mirror -= 8;
    turn += turnStep;
    low += binBytes;
    high -= binBytes;
  } while (own != slice(data, 2 * end));
  if (output != Output.Totals) return;
  put(low, 0, at(low, 0) + lowTotal);
  put(high, 0, at(high, 0) + highTotal);
}

function unfoldAll(data: usize, half: i32, into: usize, output: Output): void {
  const binBytes: usize = output == Output.Powers ? 4 : 8;
  const last = into + <usize>half * binBytes;
  putBin(into, 2 * (at(data, 0) + at(data, 1)), 0, output);
  putBin(last, 2 * (at(data, 0) - at(data, 1)), 0, output);
  inline.always(unfold(data, half, 1, (half >> 1) + 1, into + binBytes, last - binBytes, output));
}

/** After `fft(data, half)` of 2 × half real values: four times the power in each of half + 1 bins. */
export function unfoldPowers(data: usize, half: i32, powers: usize): void {
  inline.always(unfoldAll(data, half, powers, Output.Powers));
}

/** The same for bands: adds the bins from `first` up to `end` to the value at `low`, and their mirror images to that at `high`. */
export function addPowers(data: usize, half: i32, first: i32, end: i32, low: usize, high: usize): void {
  inline.always(unfold(data, half, first, end, low, high, Output.Totals));
}

/**
 * The transform of a real, even signal of 2 × half values, which is real and even too, by an FFT of a quarter of that length.
 * It replaces the first half + 1 values, and needs room for one more. `half` is from 32 to 256; `work` takes `half` values.
 */
export function cosineTransform(values: usize, half: i32, work: usize): void {
  prepareFft();
  const angleStep = MAX_FFT / (2 * half);
  let firstOdd = at(values, 0) - at(values, half);
  put(work, 0, 0.5 * (at(values, 0) + at(values, half)));
  put(work, half >> 1, at(values, half >> 1));
  for (let i = 1; i < half >> 1; i++) {
    const mean: f32 = 0.5 * (at(values, i) + at(values, half - i));
    const gap = at(values, i) - at(values, half - i);
    const lean = at(SINES, i * angleStep) * gap;
    firstOdd += 2 * at(SINES, i * angleStep + QUARTER) * gap;
    put(work, i, mean - lean);
    put(work, half - i, mean + lean);
  }
  fft(work, half >> 1);
  inline.always(unfoldAll(work, half >> 1, values, Output.Bins));
  // The bins' real parts are the even results, and their imaginary parts the steps between the odd ones.
  for (let i = 1; i < half; i += 2) put(values, i, (firstOdd -= at(values, i)));
}
