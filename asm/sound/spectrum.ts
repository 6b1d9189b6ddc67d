// A frame's power in bands, which widen from 60 Hz at the bottom to a third of an octave.
import { butterfly, finishEvenFft, prepareFft, reversedIndex } from '../dsp/fft';
import { at, fill, put, slice } from '../dsp/floats';
import { PI, sin } from '../dsp/math';
import { addPowers } from '../dsp/real-fft';
import { BANDS, HOP } from './frames';

export const TRANSFORM_SIZE: i32 = 512;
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
  for (let i = 0; i < 2 * HOP; i++) put(WINDOW, i, scale * sin((PI * (<f32>i + 0.5)) / <f32>(HOP << 1)));
  prepareFft();
}

/** The window, the bit reversal and the transform's first pass in one, which spares two passes over the samples. */
function beginTransform(samples: usize): void {
  const quarter = TRANSFORM_SIZE / 4;
  for (let index = 0, window = WINDOW; index < HALF / 4; index++, samples += 8, window += 8) {
    inline.always(
      butterfly(
        WORK + ((<usize>reversedIndex(index)) << 4),
        8,
        at(samples, 0) * at(window, 0),
        at(samples, 1) * at(window, 1),
        at(samples, 2 * quarter) * at(window, 2 * quarter),
        at(samples, 2 * quarter + 1) * at(window, 2 * quarter + 1),
        at(samples, quarter) * at(window, quarter),
        at(samples, quarter + 1) * at(window, quarter + 1),
        at(samples, 3 * quarter) * at(window, 3 * quarter),
        at(samples, 3 * quarter + 1) * at(window, 3 * quarter + 1),
      ),
    );
  }
}

/** `samples` holds two hops, and any finite values up to TRANSFORM_SIZE, where the window is zero. */
export function measureBands(samples: usize, bands: usize): void {
  beginTransform(samples);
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
