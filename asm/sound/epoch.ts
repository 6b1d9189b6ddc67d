// An epoch's report, from its tally and the ticks around it.
import { at, fill, put } from '../dsp/floats';
import { greater, lesser, ln } from '../dsp/math';
import { mean, median } from '../dsp/statistics';
import { Status, Timing } from '../interface/layout';
import { SoundFeature, SoundReport } from '../interface/sound-features';
import { EPOCH_FRAMES, FRAME_S } from './frames';
import { NO_SNORE } from './listen';
import { tallyOf } from './tally';
import { EPOCH_TICKS, Tick, tickAt } from './ticks';

/** A tick is a 24 s window that ends every 5 s. The first one that is centred in an epoch ends this many ticks into it. */
const CENTRING_TICKS: i32 = 3;
/** This many more are known by the time that it closes. */
const TICKS_AHEAD: i32 = 4;
const VARIATION_TICKS: i32 = 24;
const SNORE_SCORE_TICKS: i32 = 12;
/** Windows this far apart do not overlap. */
const APART_TICKS: i32 = 5;
/** Periods within this share of each other agree. */
const AGREEMENT: f32 = 0.15;
/** Breathing must have been confirmed this often in the last four and a half minutes. */
const LEAST_CONFIRMATIONS: i32 = 4;
const CONFIRMATION_TICKS: i32 = 54;
/** A sleeper who wakes breathes less regularly. From then on, this many windows of any period in that time will do. */
const LEAST_TICKS_TO_STAY: i32 = 9;
const LEAST_TICKS_FOR_RATE: i32 = 4;

export const REPORT: usize = memory.data(SoundReport.End * 4, 16);
const VALUES: usize = memory.data(VARIATION_TICKS * 4, 16);
let isThere: bool = false;

function setFeature(slot: SoundFeature, value: f32): void {
  put(REPORT, slot - SoundFeature.RhythmIntensity, value);
}

/** Copies one field's known values from these ticks to `VALUES`, and returns their number. */
function gather(field: usize, first: i32, end: i32): i32 {
  let count = 0;
  for (let index = max(first, 1); index < end; index++) {
    const value = load<f32>(changetype<usize>(tickAt(index)) + field);
    if (!isNaN(value)) put(VALUES, count++, value);
  }
  return count;
}

/** ln of the mean distance from the median, relative to it. `least` is about what the measurement itself varies. */
function variation(field: usize, end: i32, least: f32): f32 {
  const count = gather(field, end - VARIATION_TICKS, end);
  if (count < EPOCH_TICKS) return NaN;
  const centre = median(VALUES, count);
  // One window that caught two breaths as one must not outweigh the rest.
  for (let i = 0; i < count; i++) put(VALUES, i, lesser(0.5, abs(at(VALUES, i) - centre) / greater(centre, 1e-6)));
  return ln(least + mean(VALUES, count));
}

function meanSnoreScore(epoch: i32): f32 {
  let total: f32 = 0;
  for (let last = epoch * EPOCH_TICKS + 1; last <= (epoch + 1) * EPOCH_TICKS; last++) {
    let best = NO_SNORE;
    for (let index = max(1, last + 1 - SNORE_SCORE_TICKS); index <= last; index++) best = greater(best, tickAt(index).snoreScore);
    total += best;
  }
  return total / <f32>EPOCH_TICKS;
}

function agree(periodS: f32, otherS: f32): bool {
  return abs(periodS - otherS) <= AGREEMENT * otherS;
}

/** Chance noises can make one window look rhythmic, so it needs a snore or an earlier window with the same period. */
function isConfirmed(index: i32): bool {
  const tick = tickAt(index);
  const earlier = tickAt(index - APART_TICKS);
  return tick.isBreathing && (tick.snoreScore > 0 || (earlier.isBreathing && agree(tick.periodS, earlier.periodS)));
}

function hearsSleeper(first: i32, end: i32): bool {
  let audible = 0;
  let breathing = 0;
  let confirmations = 0;
  for (let index = first; index < first + EPOCH_TICKS; index++) if (tickAt(index).isAudible) audible++;
  for (let index = max(1, end - CONFIRMATION_TICKS); index < end; index++) {
    if (tickAt(index).isBreathing) breathing++;
    if (isConfirmed(index)) confirmations++;
  }
  isThere = confirmations >= LEAST_CONFIRMATIONS || (isThere && breathing >= LEAST_TICKS_TO_STAY);
  return isThere && audible >= EPOCH_TICKS / 2;
}

function reportBreathing(first: i32): void {
  const periodS = median(VALUES, gather(offsetof<Tick>('periodS'), first, first + EPOCH_TICKS));
  let agreeing = 0;
  let totalS: f32 = 0;
  for (let index = first; index < first + EPOCH_TICKS; index++) {
    const tick = tickAt(index);
    if (!tick.isBreathing || !agree(tick.periodS, periodS)) continue;
    totalS += tick.periodS;
    agreeing++;
  }
  setFeature(SoundFeature.Period, ln(periodS));
  put(REPORT, SoundReport.Quality, <f32>agreeing / <f32>EPOCH_TICKS);
  if (agreeing >= LEAST_TICKS_FOR_RATE) put(REPORT, SoundReport.BreathingRate, <f32>(agreeing * 60) / totalS);
}

function reportFeatures(epoch: i32, first: i32, end: i32): void {
  const tally = tallyOf(epoch);
  const last = first + EPOCH_TICKS;
  setFeature(SoundFeature.RhythmIntensity, mean(VALUES, gather(offsetof<Tick>('intensity'), first, last)));
  setFeature(SoundFeature.Regularity, mean(VALUES, gather(offsetof<Tick>('regularity'), first, last)));
  setFeature(SoundFeature.PeriodVariation, variation(offsetof<Tick>('periodS'), end, 0.005));
  setFeature(SoundFeature.DelayVariation, variation(offsetof<Tick>('delayS'), end, 0.02));
  setFeature(SoundFeature.IntensityVariation, variation(offsetof<Tick>('intensity'), end, 0.02));
  setFeature(SoundFeature.SnoreScore, meanSnoreScore(epoch));
  setFeature(SoundFeature.SnoreLength, (FRAME_S * <f32>tally.snoreFrames) / <f32>max(1, tally.snores));
  const usualPeak = median(VALUES, gather(offsetof<Tick>('usualPeak'), end - VARIATION_TICKS, end));
  setFeature(SoundFeature.Surge, tally.peakEnergy - usualPeak);
  setFeature(SoundFeature.Level, tally.totalEnergy / <f32>(EPOCH_FRAMES - tally.missingFrames));
}

/** Also for the part of an epoch that ends a recording. */
export function reportSnores(epoch: i32): void {
  const tally = tallyOf(epoch);
  put(REPORT, SoundReport.Snores, <f32>tally.snores);
  put(REPORT, SoundReport.SnoreS, lesser(FRAME_S * <f32>tally.snoreFrames, <f32>Timing.EpochS));
  put(REPORT, SoundReport.FirstSnoreS, FRAME_S * <f32>tally.firstSnoreStart);
  put(REPORT, SoundReport.LastSnoreEndS, FRAME_S * <f32>tally.lastSnoreEnd);
}

/** Fills `REPORT`. The status is `PoorSignal` where the microphone works, but no sleeper is heard. */
export function closeSound(epoch: i32): Status {
  const tally = tallyOf(epoch);
  const first = epoch * EPOCH_TICKS + CENTRING_TICKS;
  const end = first + EPOCH_TICKS + TICKS_AHEAD;
  fill(REPORT, SoundReport.End, NaN);
  reportSnores(epoch);
  if (tally.missingFrames > EPOCH_FRAMES / 3) return Status.Gap;
  if (tally.clippedFrames > EPOCH_FRAMES / 2) return Status.Saturated;
  if (tally.flatFrames + tally.missingFrames > EPOCH_FRAMES - EPOCH_FRAMES / 50) return Status.DeadChannel;
  reportFeatures(epoch, first, end);
  reportBreathing(first);
  return hearsSleeper(first, end) ? Status.Usable : Status.PoorSignal;
}
