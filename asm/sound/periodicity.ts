// A snore is tissue that flaps 20 to 300 times a second. That shows in the low waveform, and in the loudness of the highs.
import { autocorrelate } from '../dsp/correlation';
import { at, fill, put, slice } from '../dsp/floats';
import { greater } from '../dsp/math';
import { mean } from '../dsp/statistics';
import { THINNING } from './filters';
import { Frame, HOP } from './frames';
import { isSteadyNoise } from './noise';

/** The waveform is kept at 2 kHz, and the loudness at 1 kHz. */
const LOWS_A_HOP: i32 = HOP / THINNING;
const HIGHS_A_HOP: i32 = LOWS_A_HOP / 2;
/** Every 60 ms, the last 90 ms are measured, at lags up to 45 ms. */
const EVERY_HOPS: i32 = 4;
const SPAN_HOPS: i32 = 6;
/** The Wiener filter and the energy's window keep a sound loud for up to this many frames after it. */
const ECHO_HOPS: i32 = 4;
const LOW_COUNT: i32 = SPAN_HOPS * LOWS_A_HOP;
const HIGH_COUNT: i32 = SPAN_HOPS * HIGHS_A_HOP;
const LOW_TRANSFORM: i32 = 256;

/** The span to measure, and the hops since its end. */
const LOWS: usize = memory.data((SPAN_HOPS + EVERY_HOPS) * LOWS_A_HOP * 4, 16);
const HIGHS: usize = memory.data((SPAN_HOPS + EVERY_HOPS) * HIGHS_A_HOP * 4, 16);
const CENTRED: usize = memory.data(HIGH_COUNT * 4, 16);
const CORRELATION: usize = memory.data((LOW_TRANSFORM / 2 + 2) * 4, 16);
const WORK: usize = memory.data(LOW_TRANSFORM * 4, 16);
/** The loudness of the highs in the next hop, at 2 kHz. */
export const TRAVELS: usize = memory.data(LOWS_A_HOP * 4, 16);
let hops: i32 = 0;
let noiseHops: i32 = 0;
let isMeasured: bool = false;
let voicing: f32 = 0;
let flutter: f32 = 0;

export function clearPeriodicity(): void {
  hops = SPAN_HOPS - EVERY_HOPS;
  fill(LOWS, hops * LOWS_A_HOP, 0);
  fill(HIGHS, hops * HIGHS_A_HOP, 0);
  isMeasured = false;
}

/** Where the next hop's low waveform goes. */
export function nextLows(): usize {
  return slice(LOWS, hops * LOWS_A_HOP);
}

/** The highest autocorrelation past its first fall below zero. */
function repetition(values: usize, count: i32, transformSize: i32): f32 {
  autocorrelate(values, count, count / 2, transformSize, CORRELATION, WORK);
  let lag = 1;
  while (lag <= count / 2 && at(CORRELATION, lag) >= 0) lag++;
  let best: f32 = 0;
  for (; lag <= count / 2; lag++) best = greater(best, at(CORRELATION, lag));
  return best > 0 ? best / at(CORRELATION, 0) : 0;
}

function measureSpan(): void {
  const centre = mean(HIGHS, HIGH_COUNT);
  for (let i = 0; i < HIGH_COUNT; i++) put(CENTRED, i, at(HIGHS, i) - centre);
  voicing = repetition(LOWS, LOW_COUNT, LOW_TRANSFORM);
  flutter = repetition(CENTRED, HIGH_COUNT, LOW_TRANSFORM / 2);
  isMeasured = true;
}

/** Call it once `nextLows`, TRAVELS and the frame's bands are filled. Only loud frames' values are read, so steady noise gets none. */
export function measurePeriodicity(frame: Frame): void {
  const highs = slice(HIGHS, hops * HIGHS_A_HOP);
  for (let i = 0; i < HIGHS_A_HOP; i++) put(highs, i, at(TRAVELS, 2 * i) + at(TRAVELS, 2 * i + 1));
  if (++hops == SPAN_HOPS + EVERY_HOPS) {
    memory.copy(LOWS, slice(LOWS, EVERY_HOPS * LOWS_A_HOP), LOW_COUNT * 4);
    memory.copy(HIGHS, slice(HIGHS, EVERY_HOPS * HIGHS_A_HOP), HIGH_COUNT * 4);
    hops = SPAN_HOPS;
    isMeasured = false;
  }
  noiseHops = isSteadyNoise(frame) ? min(noiseHops + 1, ECHO_HOPS + 1) : 0;
  if (!isMeasured && hops >= SPAN_HOPS && noiseHops <= ECHO_HOPS) measureSpan();
  frame.voicing = isMeasured ? voicing : 0;
  frame.flutter = isMeasured ? flutter : 0;
}
