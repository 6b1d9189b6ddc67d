// The module's phase is often too ragged to count breaths in. A steady rhythm still shows as a sharp line in the spectrum of the
// 90 s around the epoch.
import { at, put, slice } from '../dsp/floats';
import { sum } from '../dsp/statistics';
import { welch } from '../dsp/welch';
import { Timing } from '../interface/layout';
import { FASTEST_RATE, PAUSE_LEVEL, SLOWEST_RATE } from '../state/band';
import * as scratch from '../state/scratch';
import { CHEST_HZ, Flag, chestVelocity, flags } from '../state/timeline';

const SPECTRUM_HZ: i32 = 4;
const STEP: i32 = CHEST_HZ / SPECTRUM_HZ;
const EPOCH_SAMPLES: i32 = Timing.EpochS * SPECTRUM_HZ;
const COUNT: i32 = 3 * EPOCH_SAMPLES;
const FFT_SIZE: i32 = 512;
const RATE_PER_BIN: f32 = (60 * <f32>SPECTRUM_HZ) / <f32>FFT_SIZE;
const FIRST_BIN: i32 = <i32>(SLOWEST_RATE / RATE_PER_BIN);
const END_BIN: i32 = <i32>(FASTEST_RATE / RATE_PER_BIN) + 1;
/** A line is this many bins to either side: about one breath a minute. */
const LINE_BINS: i32 = 2;
/** The share of the band's power that a line and its second harmonic must hold. */
const LEAST_SHARE: f32 = 0.36;
/** A line at half the rate is the true one if it has this share of the strongest line's power. */
const FUNDAMENTAL_SHARE: f32 = 0.5;

const SAMPLES = scratch.first(4 * COUNT);
const DENSITY = scratch.after(SAMPLES, 4 * (FFT_SIZE / 2 + 1));
const WORK = scratch.after(DENSITY, 8 * FFT_SIZE);

/** Returns the middle epoch's share of the power. */
function readWindow(firstSecond: i32): f32 {
  let middle: f32 = 0;
  let all: f32 = 0;
  for (let i = 0; i < COUNT; i++) {
    const start = firstSecond * CHEST_HZ + i * STEP;
    let total: f32 = 0;
    if (start >= 0 && !(flags(start / CHEST_HZ) & Flag.Spoiled)) for (let k = 0; k < STEP; k++) total += chestVelocity(start + k);
    put(SAMPLES, i, total);
    all += total * total;
    if (i / EPOCH_SAMPLES == 1) middle += total * total;
  }
  return middle / all;
}

function linePower(bin: i32): f32 {
  return sum(slice(DENSITY, bin - LINE_BINS), 2 * LINE_BINS + 1);
}

function strongestBin(first: i32, end: i32): i32 {
  let peak = first;
  for (let bin = first; bin < end; bin++) if (at(DENSITY, bin) > at(DENSITY, peak)) peak = bin;
  return peak;
}

/** Breaths a minute, or NaN where no line stands out. */
export function steadyRate(epoch: i32): f32 {
  // An epoch that is a pause, or was masked, has no rate.
  if (!(readWindow((epoch - 1) * Timing.EpochS) >= PAUSE_LEVEL * PAUSE_LEVEL)) return NaN;
  welch(SAMPLES, COUNT, <f32>SPECTRUM_HZ, COUNT, FFT_SIZE, DENSITY, WORK);
  let peak = strongestBin(FIRST_BIN, END_BIN);
  const half = strongestBin(peak / 2 - 1, peak / 2 + 2);
  if (half > FIRST_BIN && linePower(half) > FUNDAMENTAL_SHARE * linePower(peak)) peak = half;

  const harmonic = linePower(2 * peak);
  const band =
    sum(slice(DENSITY, FIRST_BIN - LINE_BINS), END_BIN - FIRST_BIN + 2 * LINE_BINS) + (2 * peak >= END_BIN ? harmonic : 0);
  const below = at(DENSITY, peak - 1);
  const above = at(DENSITY, peak + 1);
  if (!(linePower(peak) + harmonic > LEAST_SHARE * band) || max(below, above) >= at(DENSITY, peak)) return NaN;
  return RATE_PER_BIN * (<f32>peak + (0.5 * (below - above)) / (below - 2 * at(DENSITY, peak) + above));
}
