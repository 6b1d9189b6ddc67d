// A frame's power in bands, which widen from 60 Hz at the bottom to a third of an octave.
import { butterfly, finishEvenFft, prepareFft, reversedIndex } from '../dsp/fft';
import { at, fill, put, slice } from '../dsp/floats';
import { PI, sin } from '../dsp/math';
import { addPowers } from '../dsp/real-fft';
import { BANDS, HOP } from './frames';

const TRANSFORM_SIZE: i32 = 512;
const QUARTER: i32 = TRANSFORM_SIZE / 4;
export const MARGIN: i32 = TRANSFORM_SIZE / 2 - HOP;
/** The real samples go through a transform of half their length, as its real and imaginary parts. */
const HALF: i32 = TRANSFORM_SIZE / 2;
/** Each band's first bin, of 31.25 Hz. */
const EDGES: usize = memory.data<u8>([2, 4, 6, 8, 11, 15, 20, 26, 34, 44, 57, 74, 96, 124, 160, 200, 240]);

const WINDOW: usize = memory.data(TRANSFORM_SIZE * 4, 16);
/** The bands' powers, and then a value that takes the bins above the last band. */
const POWERS: usize = memory.data((BANDS + 1) * 4, 16);
const WORK: usize = memory.data(2 * HALF * 4, 16);

function edge(band: i32): i32 {
  return <i32>load<u8>(EDGES + <usize>band);
}

export function binsIn(band: i32): f32 {
  return <f32>(edge(band + 1) - edge(band));
}

/** The squares of overlapping sine windows sum to a constant. The scale makes each bin of white noise its variance. */
export function startSpectrum(gain: f32): void {
  const scale: f32 = (0.5 * gain) / sqrt(<f32>HOP);
  for (let i = 0; i < 2 * HOP; i++) put(WINDOW, MARGIN + i, scale * sin((PI * (<f32>i + 0.5)) / <f32>(HOP << 1)));
  prepareFft();
}

/** Four complex values, a quarter of the transform apart, times their weights. The result goes to its bit-reversed place. */
function joinWeighted(index: i32, values: usize, a: f32, b: f32, c: f32, d: f32, e: f32, f: f32, g: f32, h: f32): void {
  butterfly(
    WORK + ((<usize>reversedIndex(index)) << 4),
    8,
    a * at(values, 0),
    b * at(values, 1),
    e * at(values, 2 * QUARTER),
    f * at(values, 2 * QUARTER + 1),
    c * at(values, QUARTER),
    d * at(values, QUARTER + 1),
    g * at(values, 3 * QUARTER),
    h * at(values, 3 * QUARTER + 1),
  );
}

/** The window, the bit reversal and the transform's first pass in one. The window is symmetric, so its weights serve twice. */
function beginTransform(samples: usize): void {
  for (let early = 0, late = HALF / 4 - 1; early < late; early++, late--) {
    const weights = slice(WINDOW, 2 * early);
    const a = at(weights, 0);
    const b = at(weights, 1);
    const c = at(weights, QUARTER);
    const d = at(weights, QUARTER + 1);
    const e = at(weights, 2 * QUARTER);
    const f = at(weights, 2 * QUARTER + 1);
    const g = at(weights, 3 * QUARTER);
    const h = at(weights, 3 * QUARTER + 1);
    inline.always(joinWeighted(early, slice(samples, 2 * early), a, b, c, d, e, f, g, h));
    inline.always(joinWeighted(late, slice(samples, 2 * late), h, g, f, e, d, c, b, a));
  }
}

/** `samples` holds two hops. The MARGIN values on either side are read too, with a weight of zero, and must be finite. */
export function measureBands(samples: usize, bands: usize): void {
  beginTransform(slice(samples, -MARGIN));
  finishEvenFft(WORK, HALF);
  fill(POWERS, BANDS + 1, 0);
  // Bins come in pairs, one from each end of the spectrum. A run of pairs ends where either side reaches a band's edge.
  let low = 0;
  let high = BANDS;
  for (let first = edge(0); first < HALF / 2;) {
    const lowEnd = edge(low + 1);
    const highEnd = HALF + 1 - edge(high);
    const end = min(min(lowEnd, highEnd), HALF / 2);
    inline.always(addPowers(WORK, HALF, first, end, slice(POWERS, low), slice(POWERS, high)));
    if (end == lowEnd) low++;
    if (end == highEnd) high--;
    first = end;
  }
  // The middle bin is its own mirror image.
  put(POWERS, low, at(POWERS, low) + 4 * (at(WORK, HALF) * at(WORK, HALF) + at(WORK, HALF + 1) * at(WORK, HALF + 1)));
  memory.copy(bands, POWERS, 4 * BANDS);
}
