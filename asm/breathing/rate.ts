// An epoch's breathing rate: from its breaths where they are orderly, else from a clear spectral peak, else none.
import { put } from '../dsp/floats';
import { greater, lesser } from '../dsp/math';
import { median } from '../dsp/statistics';
import { BreathingFeature } from '../interface/breathing-features';
import { Timing } from '../interface/layout';
import { TICKS_PER_S, breathCount, breathEndTick, breathInterval, oldestBreath } from '../state/breaths';
import { SCRATCH, setFeature } from '../state/io';
import { Flag, countFlagged } from '../state/timeline';
import { FASTEST_RATE, SLOWEST_RATE, findPeakRate, peakShare } from './spectrum';

/** Intervals within this factor of the epoch's median are orderly; they must cover half the epoch. */
const ORDERLY_FACTOR: f32 = 1.6;
const ORDERLY_COVER_S: f32 = 15;
/** The share of the band's power that makes a peak clear. */
const CLEAR_PEAK_SHARE: f32 = 0.6;
/** Breaths and a clear peak that differ by more than this factor cannot both be right. */
const AGREEMENT: f32 = 1.25;

function rateOfBreaths(epoch: i32): f32 {
  const start = epoch * Timing.EpochS * TICKS_PER_S;
  const end = start + Timing.EpochS * TICKS_PER_S;
  let count = 0;
  let first = breathCount;
  for (; first > oldestBreath() && breathEndTick(first - 1) > start; first--) {
    const interval = breathInterval(first - 1);
    if (<f32>(breathEndTick(first - 1) - end) < interval * <f32>TICKS_PER_S) put(SCRATCH, count++, interval);
  }
  const usual = median(SCRATCH, count);
  let coveredS: f32 = 0;
  let breaths: f32 = 0;
  for (let breath = first; breath < breathCount; breath++) {
    const interval = breathInterval(breath);
    if (!(interval < usual * ORDERLY_FACTOR && interval * ORDERLY_FACTOR > usual)) continue;
    const endS = <f32>(breathEndTick(breath) - start) / <f32>TICKS_PER_S;
    const insideS = greater(lesser(endS, <f32>Timing.EpochS) - greater(endS - interval, 0), 0);
    coveredS += insideS;
    breaths += insideS / interval;
  }
  return coveredS >= ORDERLY_COVER_S ? (60 * breaths) / coveredS : NaN;
}

export function measureRate(epoch: i32, hasWaveform: bool): void {
  let rate = rateOfBreaths(epoch);
  if (hasWaveform) {
    const peakRate = findPeakRate(epoch * Timing.EpochS, Timing.EpochS, SLOWEST_RATE);
    setFeature(BreathingFeature.PeakShare, peakShare);
    const spoiledS = countFlagged(epoch * Timing.EpochS, (epoch + 1) * Timing.EpochS, Flag.Spoiled);
    const agrees = rate < peakRate * AGREEMENT && rate * AGREEMENT > peakRate;
    if (!agrees && peakShare > CLEAR_PEAK_SHARE && 3 * spoiledS < Timing.EpochS) rate = peakRate;
  }
  if (rate >= SLOWEST_RATE && rate <= FASTEST_RATE) setFeature(BreathingFeature.Rate, rate);
}
