// The slow spectrum of the chest's velocity, in which drift is weak. Spoiled seconds count as still.
import { at, put, slice } from '../dsp/floats';
import { sum } from '../dsp/statistics';
import { welch } from '../dsp/welch';
import { SCRATCH } from '../state/io';
import { CHEST_HZ, Flag, chestVelocity, flags } from '../state/timeline';

/** Breaths a minute: 6 to 40, and a margin. */
export const SLOWEST_RATE: f32 = 5.5;
export const FASTEST_RATE: f32 = 42;

const SPECTRUM_HZ: i32 = 2;
const STEP: i32 = CHEST_HZ / SPECTRUM_HZ;
const FFT_SIZE: i32 = 256;
const RATE_PER_BIN: f32 = (60 * <f32>SPECTRUM_HZ) / <f32>FFT_SIZE;
const END_BIN: i32 = <i32>(FASTEST_RATE / RATE_PER_BIN) + 1;
/** Half the main lobe of a 30 s window. */
const PEAK_BINS: i32 = 6;

/** The share of the searched band's power that the last peak found holds. */
export let peakShare: f32 = NaN;

/** A triangle over two steps keeps heartbeats from folding into the band. */
function decimate(first: i32, count: i32): void {
  let rising: f32 = 0;
  for (let i = 0; i < count; i++) {
    const start = first * CHEST_HZ + i * STEP;
    let total: f32 = 0;
    let weighted: f32 = 0;
    if (!(flags(start / CHEST_HZ) & Flag.Spoiled)) {
      for (let k = 0; k < STEP; k++) {
        total += chestVelocity(start + k);
        weighted += <f32>k * chestVelocity(start + k);
      }
    }
    put(SCRATCH, i, rising + <f32>STEP * total - weighted);
    rising = weighted;
  }
}

/** The strongest rhythm from `slowestRate` up, in cycles a minute; NaN where it lies at the band's edge. */
export function findPeakRate(firstSecond: i32, seconds: i32, slowestRate: f32): f32 {
  const count = seconds * SPECTRUM_HZ;
  const density = slice(SCRATCH, count);
  decimate(firstSecond, count);
  welch(SCRATCH, count, <f32>SPECTRUM_HZ, count, FFT_SIZE, density, slice(density, FFT_SIZE));
  const first = <i32>(slowestRate / RATE_PER_BIN);
  let peak = first;
  for (let bin = first; bin < END_BIN; bin++) if (at(density, bin) > at(density, peak)) peak = bin;
  const lobeFirst = max(peak - PEAK_BINS, first);
  const lobeEnd = min(peak + PEAK_BINS + 1, END_BIN);
  peakShare = sum(slice(density, lobeFirst), lobeEnd - lobeFirst) / sum(slice(density, first), END_BIN - first);
  if (peak == first || peak == END_BIN - 1) return NaN;
  const below = at(density, peak - 1);
  const above = at(density, peak + 1);
  return RATE_PER_BIN * (<f32>peak + (0.5 * (below - above)) / (below - 2 * at(density, peak) + above));
}
