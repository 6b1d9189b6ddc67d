// A snore is tissue that flaps 20 to 300 times a second. That shows in the low waveform, and in the loudness of the highs.
import { BIQUAD_BYTES, Biquad } from '../dsp/biquad';
import { dotProduct } from '../dsp/fir';
import { at, fill, put, slice } from '../dsp/floats';
import { greater } from '../dsp/math';
import { mean } from '../dsp/statistics';
import { Frame, HOP, SOUND_HZ } from './frames';

const LOW_HZ: f32 = 700;
/** The waveform is kept at 2 kHz, and the loudness at 1 kHz. */
const THINNING: i32 = 8;
const LOWS_A_HOP: i32 = HOP / THINNING;
const HIGHS_A_HOP: i32 = LOWS_A_HOP / 2;
/** Every 60 ms, the last 90 ms are measured, at lags up to 45 ms. */
const EVERY_HOPS: i32 = 4;
const SPAN_HOPS: i32 = 6;
const LOW_COUNT: i32 = SPAN_HOPS * LOWS_A_HOP;
const HIGH_COUNT: i32 = SPAN_HOPS * HIGHS_A_HOP;

const LOWS: usize = memory.data(LOW_COUNT * 4, 16);
const HIGHS: usize = memory.data(HIGH_COUNT * 4, 16);
const CENTRED: usize = memory.data(HIGH_COUNT * 4, 16);
const lowPass = changetype<Biquad>(memory.data(BIQUAD_BYTES, 16));
let lastSample: f32 = 0;
let hops: i32 = 0;
let voicing: f32 = 0;
let flutter: f32 = 0;

export function clearPeriodicity(): void {
  lowPass.startLowPass(LOW_HZ / <f32>SOUND_HZ);
  hops = SPAN_HOPS - EVERY_HOPS;
  fill(LOWS, hops * LOWS_A_HOP, 0);
  fill(HIGHS, hops * HIGHS_A_HOP, 0);
  lastSample = voicing = flutter = 0;
}

export function takeForPeriodicity(samples: usize): void {
  const lows = slice(LOWS, hops * LOWS_A_HOP);
  const highs = slice(HIGHS, hops * HIGHS_A_HOP);
  let previous = lastSample;
  fill(highs, HIGHS_A_HOP, 0);
  for (let i = 0; i < LOWS_A_HOP; i++) {
    let total: f32 = 0;
    let travel: f32 = 0;
    for (let j = 0; j < THINNING; j++) {
      const sample = at(samples, i * THINNING + j);
      total += lowPass.filter(sample);
      travel += abs(sample - previous);
      previous = sample;
    }
    put(lows, i, total);
    put(highs, i >> 1, at(highs, i >> 1) + travel);
  }
  lastSample = previous;
  hops++;
}

/** The highest autocorrelation past its first fall below zero. */
function repetition(values: usize, count: i32): f32 {
  const energy = dotProduct(values, values, count);
  let best: f32 = 0;
  let hasFallen = false;
  for (let lag = 1; lag <= count / 2; lag++) {
    const product = dotProduct(values, slice(values, lag), count - lag);
    if (product < 0) hasFallen = true;
    else if (hasFallen) best = greater(best, product);
  }
  return best > 0 ? best / energy : 0;
}

export function measurePeriodicity(frame: Frame): void {
  if (hops == SPAN_HOPS) {
    const centre = mean(HIGHS, HIGH_COUNT);
    for (let i = 0; i < HIGH_COUNT; i++) put(CENTRED, i, at(HIGHS, i) - centre);
    voicing = repetition(LOWS, LOW_COUNT);
    flutter = repetition(CENTRED, HIGH_COUNT);
    hops -= EVERY_HOPS;
    memory.copy(LOWS, slice(LOWS, EVERY_HOPS * LOWS_A_HOP), hops * LOWS_A_HOP * 4);
    memory.copy(HIGHS, slice(HIGHS, EVERY_HOPS * HIGHS_A_HOP), hops * HIGHS_A_HOP * 4);
  }
  frame.voicing = voicing;
  frame.flutter = flutter;
}
