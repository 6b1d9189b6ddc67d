// A decision-directed Wiener filter on the bands' powers, and the energy of what it leaves. No audio is rebuilt.
import { at, put } from '../dsp/floats';
import { decibels, greater } from '../dsp/math';
import { BANDS, Frame } from './frames';
import { NOISE } from './noise';

/** How much of the signal-to-noise ratio is taken from the last frame's result. */
const MEMORY: f32 = 0.95;
/** Keeps a dying sound out of the slow subnormal numbers. */
const LEAST_RATIO: f32 = 0.003;
/** What is left of steady noise lies under this share of it, so its energy comes out as 0 dB. */
const RESIDUE: f32 = 0.005;
/** Three frames, weighted by a Gaussian with a deviation of 13 ms, make the window of 60 ms. */
const SIDE_WEIGHT: f32 = 0.25;

export const CLEAN: usize = memory.data(BANDS * 4, 16);
let totalClean: f32 = 0;
let energyDb: f32 = 0;
let lastRatio: f32 = 0;
let ratioBeforeLast: f32 = 0;

/** The sum of `CLEAN`. */
export function cleanPower(): f32 {
  return totalClean;
}

/** In dB. Each band counts against its own noise, so that rumble cannot hide a breath. */
export function energy(): f32 {
  return energyDb;
}

export function suppressNoise(frame: Frame): void {
  let ratio: f32 = 0;
  let total: f32 = 0;
  const hasSound = frame.hasSound;
  for (let band = 0; band < BANDS; band++) {
    const power: f32 = hasSound ? at(frame.bands, band) : 0;
    const perNoise: f32 = 1 / at(NOISE, band);
    const expected = MEMORY * at(CLEAN, band) * perNoise + (1 - MEMORY) * greater(0, power * perNoise - 1) + LEAST_RATIO;
    const gain = expected / (1 + expected);
    const clean = gain * gain * power;
    put(CLEAN, band, clean);
    total += clean;
    ratio += clean * perNoise;
  }
  totalClean = total;
  const windowed = SIDE_WEIGHT * (ratio + ratioBeforeLast) + (1 - 2 * SIDE_WEIGHT) * lastRatio;
  energyDb = decibels(1 + windowed / (RESIDUE * <f32>BANDS));
  ratioBeforeLast = lastRatio;
  lastRatio = ratio;
}
