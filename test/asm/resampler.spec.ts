import { at, put, slice } from '../../asm/dsp/floats';
import { ANALYSIS_HZ, RESAMPLER_BLOCK, RESAMPLER_BYTES, Resampler } from '../../asm/dsp/resampler';
import { floats } from './buffers';

const DURATION_S = 1.0;
/** The outputs that the filters' start and delay leave alone. */
const FIRST = 16;
const END = 48;

const resampler = changetype<Resampler>(heap.alloc(RESAMPLER_BYTES));
const run = slice(floats(2 * RESAMPLER_BLOCK + 2), 2);

/** Resamples a unit vector that turns at `toneHz`, in runs of at most `mostFrames`. */
function resampleTone(rateHz: f64, toneHz: f64, mostFrames: i32): usize {
  const outputs = floats(4 * ANALYSIS_HZ);
  resampler.start(rateHz);
  const count = min(mostFrames, resampler.mostFrames());
  for (let first = 0, written = 0; first < DURATION_S * rateHz; first += count) {
    for (let n = 0; n < count; n++) {
      const angle = (2 * Math.PI * toneHz * (first + n)) / rateHz;
      put(run, 2 * n, <f32>Math.cos(angle));
      put(run, 2 * n + 1, <f32>Math.sin(angle));
    }
    written += resampler.push(run, count, slice(outputs, 2 * written));
  }
  return outputs;
}

/** The largest distance from a vector of this size that turns at `toneHz`. */
function distance(outputs: usize, toneHz: f64, size: f64): f64 {
  let most: f64 = 0;
  for (let n = FIRST; n < END; n++) {
    const angle = (2 * Math.PI * toneHz * n) / ANALYSIS_HZ;
    most = max(most, Math.hypot(at(outputs, 2 * n) - size * Math.cos(angle), at(outputs, 2 * n + 1) - size * Math.sin(angle)));
  }
  return most;
}

describe('the resampler', () => {
  it('keeps the size and the time of a slow tone', () => {
    const rates: f64[] = [50, 64, 100, 256, 511, 512, 1000, 1024, 1999, 44100, 192000];
    for (let i = 0; i < rates.length; i++) expect(distance(resampleTone(rates[i], 2, 32), 2, 1)).toBeLessThan(0.002);
  });

  it('holds every tone from 50 Hz up 70 dB down', () => {
    const rates: f64[] = [256, 500, 512, 1000, 1024, 1999];
    for (let i = 0; i < rates.length; i++) {
      let most: f64 = 0;
      for (let hz: f64 = 50; hz <= rates[i] / 2; hz += 2) most = max(most, distance(resampleTone(rates[i], hz, 64), 0, 0));
      expect(20 * Math.log10(most)).toBeLessThan(-70, rates[i].toString());
    }
  });

  it('gives the same bits whatever the length of the runs', () => {
    const whole = resampleTone(2048, 11, RESAMPLER_BLOCK);
    for (let count = 1; count < 40; count += 3) expect(memory.compare(resampleTone(2048, 11, count), whole, 8 * END)).toBe(0);
  });
});
