// How steady the breathing is, from the high band of a 2 Hz series. Breathing sways the beat intervals, so these features come out
// much the same from beats as from the breaths themselves. A model can thus learn breathing from people who have only an ECG.
import { BIQUAD_BYTES, Biquad } from '../dsp/biquad';
import { at, put, slice } from '../dsp/floats';
import { TWO_PI, atan2, clamp, greater, ln, sin } from '../dsp/math';
import { welch } from '../dsp/welch';
import { BodyFeature } from '../interface/body-features';
import { Timing } from '../interface/layout';
import { TICKS_PER_S, breathCount, breathEndTick, breathInterval, oldestBreath } from '../state/breaths';
import { setFeature } from '../state/io';
import * as scratch from '../state/scratch';
import { INTERVALS, SERIES_HZ, seriesAt } from './beats';
import { laggedProduct } from './series';

/** 64 s, centred on the epoch. */
export const SHORT_FROM_S: i32 = -17;
export const SHORT_COUNT: i32 = 128;
/** 128 s, up to the series' end. */
export const LONG_FROM_S: i32 = -68;
export const LONG_COUNT: i32 = 256;
export const LEAST_KNOWN_SHARE: f32 = 0.6;

export const HIGH_HZ: f32 = 0.15;
export const TOP_HZ: f32 = 0.45;
export const MIDDLE_TO_HZ: f32 = 0.17;
/** What rounding beat times to 10 ms does to the series. */
export const RESOLUTION: f32 = 0.004;
const LEVEL_HALF_WIDTH: i32 = 6;
const FIRST_REPEAT_LAG: i32 = 11;
const LAST_REPEAT_LAG: i32 = 40;
/** Breaths are drawn as large as a sleeper's sway their beats, and this late, since the newest are not known yet. */
const USUAL_SWAY: f32 = 0.03;
const BREATHS_LAG_S: i32 = 14;

const FILTERS: usize = memory.data(3 * BIQUAD_BYTES, 16);
export const FIRST = scratch.after(INTERVALS, 4 * LONG_COUNT);
export const SECOND = scratch.after(FIRST, 8 * LONG_COUNT);

export function binAt(hz: f32, count: i32): i32 {
  return <i32>((hz * <f32>count) / <f32>SERIES_HZ) + 1;
}

function describePeak(): void {
  const from = binAt(HIGH_HZ, SHORT_COUNT);
  const to = binAt(TOP_HZ, SHORT_COUNT);
  let total: f32 = 1e-12;
  let weightedTotal: f32 = 1e-12;
  let entropy: f32 = 0;
  let peak: f32 = 0;
  let peakBin = from;
  for (let bin = from; bin < to; bin++) {
    // The spectrum falls steeply, which would put most peaks at the band's lower edge.
    const weighted = at(FIRST, bin) * <f32>(bin * bin);
    total += at(FIRST, bin);
    weightedTotal += weighted;
    if (weighted > peak) peakBin = bin;
    peak = greater(peak, weighted);
  }
  for (let bin = from; bin < to; bin++) entropy -= (at(FIRST, bin) / total) * ln(at(FIRST, bin) / total);
  setFeature(BodyFeature.HighEntropy, entropy);
  setFeature(BodyFeature.PeakShare, peak / weightedTotal);
  setFeature(BodyFeature.PeakHz, <f32>(peakBin * SERIES_HZ) / <f32>SHORT_COUNT);
}

/** Leaves the long window's high band in FIRST, divided by its local RMS so that one surge cannot dominate. */
function levelHighBand(): void {
  const series = seriesAt(LONG_FROM_S);
  const highPass = changetype<Biquad>(FILTERS);
  const highPassAgain = changetype<Biquad>(FILTERS + BIQUAD_BYTES);
  const lowPass = changetype<Biquad>(FILTERS + 2 * BIQUAD_BYTES);
  highPass.startHighPass(MIDDLE_TO_HZ / <f32>SERIES_HZ);
  highPassAgain.startHighPass(MIDDLE_TO_HZ / <f32>SERIES_HZ);
  lowPass.startLowPass(TOP_HZ / <f32>SERIES_HZ);
  for (let i = 0; i < LONG_COUNT; i++) put(SECOND, i, at(series, i) - at(series, 0));
  highPass.filterAll(SECOND, LONG_COUNT);
  highPassAgain.filterAll(SECOND, LONG_COUNT);
  lowPass.filterAll(SECOND, LONG_COUNT);
  for (let i = 0; i < LONG_COUNT; i++) {
    const from = max(0, i - LEVEL_HALF_WIDTH);
    const power = laggedProduct(slice(SECOND, from), min(LONG_COUNT, i + LEVEL_HALF_WIDTH + 1) - from, 0);
    put(FIRST, i, at(SECOND, i) / sqrt(power + 0.5 * RESOLUTION * RESOLUTION));
  }
}

function describeRepeats(): void {
  levelHighBand();
  const count = 3 * Timing.EpochS * SERIES_HZ;
  const band = slice(FIRST, LONG_COUNT - count);
  const power: f32 = laggedProduct(band, count, 0) + 1e-6;
  let repeats: f32 = 0;
  for (let lag = FIRST_REPEAT_LAG; lag <= LAST_REPEAT_LAG; lag++) {
    const correlation = laggedProduct(band, count, lag) / power;
    repeats += correlation * correlation;
  }
  setFeature(BodyFeature.HighRegularity, ln(repeats / <f32>(LAST_REPEAT_LAG - FIRST_REPEAT_LAG + 1) + 0.005));

  // Yule and Walker's equations of order 2.
  const r1 = clamp(laggedProduct(band, count, 1) / power, -0.99, 0.99);
  const r2 = laggedProduct(band, count, 2) / power;
  const modulusSquared = clamp((r1 * r1 - r2) / (1 - r1 * r1), 0, 1);
  const real: f32 = 0.5 * r1 * (1 + modulusSquared);
  setFeature(BodyFeature.PoleModulus, sqrt(modulusSquared));
  setFeature(BodyFeature.PoleHz, (atan2(sqrt(greater(0, modulusSquared - real * real)), real) * <f32>SERIES_HZ) / TWO_PI);
}

/** Leaves the short window's spectrum in FIRST. */
export function describeHighBand(): void {
  describeRepeats();
  welch(seriesAt(SHORT_FROM_S), SHORT_COUNT, <f32>SERIES_HZ, SHORT_COUNT, SHORT_COUNT, FIRST, SECOND);
  describePeak();
}

/** Fills the long window with one wave for each breath, and zero where none is known. Returns whether enough are. */
export function drawBreaths(epoch: i32): bool {
  const firstTick = (epoch * Timing.EpochS + LONG_FROM_S - BREATHS_LAG_S) * TICKS_PER_S;
  let breath = breathCount() - 1;
  let known = 0;
  for (let i = LONG_COUNT - 1; i >= 0; i--) {
    const tick = firstTick + i * (TICKS_PER_S / SERIES_HZ);
    while (breath > oldestBreath() && breathEndTick(breath - 1) >= tick) breath--;
    const turns: f32 = breath < 0 ? NaN : <f32>(breathEndTick(breath) - tick) / (<f32>TICKS_PER_S * breathInterval(breath));
    const isKnown = turns >= 0 && turns <= 1;
    put(seriesAt(LONG_FROM_S), i, isKnown ? USUAL_SWAY * sin(TWO_PI * turns) : 0);
    known += i32(isKnown);
  }
  return <f32>known >= LEAST_KNOWN_SHARE * <f32>LONG_COUNT;
}
