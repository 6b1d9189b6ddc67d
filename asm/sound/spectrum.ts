// A frame's power in bands, which widen from 60 Hz at the bottom to a third of an octave.
import { fft } from '../dsp/fft';
import { at, fill, put, slice } from '../dsp/floats';
import { PI, cos, sin } from '../dsp/math';
import { BANDS, HOP } from './frames';

/** The 512 real samples go through a transform of half that length, as the real and imaginary parts. */
const HALF: i32 = 256;
/** Each band's first bin, of 31.25 Hz. */
const EDGES: usize = memory.data<u8>([2, 4, 6, 8, 11, 15, 20, 26, 34, 44, 57, 74, 96, 124, 160, 200, 240]);

const WINDOW: usize = memory.data(2 * HOP * 4, 16);
const TWIDDLES: usize = memory.data(2 * HALF * 4, 16);
const WORK: usize = memory.data(2 * HALF * 4, 16);

function edge(band: i32): i32 {
  return <i32>load<u8>(EDGES + <usize>band);
}

export function binsIn(band: i32): f32 {
  return <f32>(edge(band + 1) - edge(band));
}

/** The squares of overlapping sine windows sum to a constant. The scale makes each bin of white noise its variance. */
export function startSpectrum(): void {
  const scale: f32 = 0.5 / sqrt(<f32>HOP);
  for (let i = 0; i < 2 * HOP; i++) put(WINDOW, i, scale * sin((PI * (<f32>i + 0.5)) / <f32>(HOP << 1)));
  for (let bin = 0; bin < HALF; bin++) {
    put(TWIDDLES, 2 * bin, cos((PI * <f32>bin) / <f32>HALF));
    put(TWIDDLES, 2 * bin + 1, sin((PI * <f32>bin) / <f32>HALF));
  }
}

function powerOf(bin: i32): f32 {
  const own = slice(WORK, 2 * bin);
  const mirror = slice(WORK, 2 * (HALF - bin));
  const oddReal = at(own, 1) + at(mirror, 1);
  const oddImaginary = at(mirror, 0) - at(own, 0);
  const cosine = at(TWIDDLES, 2 * bin);
  const sine = at(TWIDDLES, 2 * bin + 1);
  const real = at(own, 0) + at(mirror, 0) + cosine * oddReal + sine * oddImaginary;
  const imaginary = at(own, 1) - at(mirror, 1) + cosine * oddImaginary - sine * oddReal;
  return real * real + imaginary * imaginary;
}

export function measureBands(samples: usize, bands: usize): void {
  for (let i = 0; i < 2 * HOP; i++) put(WORK, i, at(samples, i) * at(WINDOW, i));
  fill(slice(WORK, 2 * HOP), 2 * (HALF - HOP), 0);
  fft(WORK, HALF);
  for (let band = 0; band < BANDS; band++) {
    let power: f32 = 0;
    for (let bin = edge(band), end = edge(band + 1); bin < end; bin++) power += powerOf(bin);
    put(bands, band, power);
  }
}
