import { fft } from './fft';
import { at, fill, put, slice } from './floats';
import { TWO_PI, cos, sin } from './math';
import { unfoldPowers } from './real-fft';
import { mean } from './statistics';

/**
 * The one-sided power density as SciPy's `welch` gives it: Hann segments that overlap by half, each less its mean and
 * padded to `fftSize`. `density` takes fftSize / 2 + 1 values and `work` 2 × fftSize. `count` is at least `segment`,
 * and `fftSize` is from 32 to 512.
 */
export function welch(signal: usize, count: i32, rateHz: f32, segment: i32, fftSize: i32, density: usize, work: usize): void {
  const bins = (fftSize >> 1) + 1;
  const powers = slice(work, fftSize);
  const turnCosine = cos(TWO_PI / <f32>segment);
  const turnSine = sin(TWO_PI / <f32>segment);
  let segments = 0;
  for (let start = 0; start + segment <= count; start += segment - (segment >> 1), segments++) {
    const centre = mean(slice(signal, start), segment);
    fill(slice(work, segment), fftSize - segment, 0);
    // A turning unit vector gives the window's cosines without a table.
    let cosine: f32 = 1;
    let sine: f32 = 0;
    for (let i = 0; i < segment; i++) {
      put(work, i, (at(signal, start + i) - centre) * (0.5 - 0.5 * cosine));
      const next = cosine * turnCosine - sine * turnSine;
      sine = sine * turnCosine + cosine * turnSine;
      cosine = next;
    }
    fft(work, fftSize >> 1);
    unfoldPowers(work, fftSize >> 1, segments == 0 ? density : powers);
    if (segments > 0) for (let bin = 0; bin < bins; bin++) put(density, bin, at(density, bin) + at(powers, bin));
  }
  const scale: f32 = 0.5 / (0.375 * <f32>segment * rateHz * <f32>segments);
  for (let bin = 0; bin < bins; bin++) put(density, bin, at(density, bin) * scale);
  put(density, 0, 0.5 * at(density, 0));
  put(density, bins - 1, 0.5 * at(density, bins - 1));
}
