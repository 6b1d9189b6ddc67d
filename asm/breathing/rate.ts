// An epoch's breathing rate: its breaths are counted where the signal is strong, and its spectral peak serves where it is weak.
// Breathing with no steady rhythm, such as a pause and its recovery, has no rate.
import { clamp, exp, greater, lesser, ln } from '../dsp/math';
import { findPeak } from '../evidence/spectrum';
import { isSignalWeak } from '../evidence/status';
import { BreathingFeature } from '../interface/breathing-features';
import { Timing } from '../interface/layout';
import { FASTEST_RATE, SLOWEST_RATE, STRONG_DB } from '../state/band';
import { TICKS_PER_S, breathCount, breathEndTick, breathInterval, oldestBreath } from '../state/breaths';
import { feature, setFeature } from '../state/io';
import { Step, needs, provides } from '../state/order';
import { profile } from '../state/profile';
import { Flag, countFlagged } from '../state/timeline';
import { steadyRate } from './steady-rate';

const SHORTEST_COVER_S: f32 = <f32>Timing.EpochS / 2;
/** Two breaths. */
const TAPER_S: i32 = 8;
/** An interval this much longer than the epoch's usual one is a pause. */
const PAUSE_FACTOR: f32 = 2;
/** The standard deviation of the logarithms of breath intervals up to which they have a rhythm. */
const STEADY_SPREAD: f32 = 0.2;
/** Most of the band's power, where a flat spectrum puts a sixth in any peak. */
const CLEAR_PEAK_SHARE: f32 = 0.6;
/** A peak as sharp as this outweighs a count that is off by the factor. */
const SHARP_PEAK_SHARE: f32 = 0.9;
const DISAGREEMENT: f32 = 1.15;

/** Breaths fade in and out across the epoch's edges, so that one breath more or less does not shake the rate. */
function taperedRate(start: i32, usualInterval: f32): f32 {
  const middleS: f32 = 0.5 * <f32>Timing.EpochS;
  let seconds: f32 = 0;
  let breaths: f32 = 0;
  for (
    let breath = breathCount() - 1;
    breath >= oldestBreath() && breathEndTick(breath) > start - TAPER_S * TICKS_PER_S;
    breath--
  ) {
    const interval = breathInterval(breath);
    if (!(interval < PAUSE_FACTOR * usualInterval)) continue;
    const centreS = <f32>(breathEndTick(breath) - start) / <f32>TICKS_PER_S - 0.5 * interval;
    const weight = clamp((middleS + <f32>TAPER_S - abs(centreS - middleS)) / (2 * <f32>TAPER_S), 0, 1);
    seconds += weight * interval;
    breaths += weight;
  }
  return (60 * breaths) / seconds;
}

function countBreaths(epoch: i32): f32 {
  const start = epoch * Timing.EpochS * TICKS_PER_S;
  let coveredS: f32 = 0;
  let count: f32 = 0;
  let logs: f32 = 0;
  let squaredLogs: f32 = 0;
  for (let breath = breathCount() - 1; breath >= oldestBreath() && breathEndTick(breath) > start; breath--) {
    const interval = breathInterval(breath);
    const endS = <f32>(breathEndTick(breath) - start) / <f32>TICKS_PER_S;
    if (!(endS - interval < <f32>Timing.EpochS)) continue;
    coveredS += lesser(endS, <f32>Timing.EpochS) - greater(endS - interval, 0);
    count++;
    logs += ln(interval);
    squaredLogs += ln(interval) * ln(interval);
  }
  const spread = sqrt(greater(squaredLogs / count - (logs * logs) / (count * count), 0));
  const isSteady = spread < STEADY_SPREAD;
  return coveredS >= SHORTEST_COVER_S && isSteady ? taperedRate(start, exp(logs / count)) : NaN;
}

function checkAgainstPeak(epoch: i32, counted: f32): f32 {
  const first = epoch * Timing.EpochS;
  const peak = findPeak(first, Timing.EpochS, SLOWEST_RATE);
  setFeature(BreathingFeature.PeakShare, peak.share);
  if (3 * countFlagged(first, first + Timing.EpochS, Flag.Spoiled) >= Timing.EpochS) return counted;
  // Where events can be scored, uneven breaths are real, and have no rate.
  const isUneven = isNaN(counted) && !isSignalWeak();
  if (feature(BreathingFeature.SignalToNoise) < STRONG_DB && !isUneven && peak.share > CLEAR_PEAK_SHARE) return peak.rate;
  const agrees = counted < peak.rate * DISAGREEMENT && counted * DISAGREEMENT > peak.rate;
  return !agrees && peak.share > SHARP_PEAK_SHARE ? peak.rate : counted;
}

export function measureRate(epoch: i32): void {
  needs(Step.Status | Step.Breaths);
  provides(Step.Rate);
  const rate = profile().hasWaveform ? checkAgainstPeak(epoch, countBreaths(epoch)) : countBreaths(epoch);
  if (rate >= SLOWEST_RATE && rate <= FASTEST_RATE) setFeature(BreathingFeature.Rate, rate);
  else if (profile().isRagged) setFeature(BreathingFeature.Rate, steadyRate(epoch));
}
