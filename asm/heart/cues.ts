// What 8 s of the chest's movement say for and against each heart rate. A heartbeat is a short jolt, so it shows at several
// multiples of its rate. So does a breath, which is why some cues look for the breathing behind a peak.
import { fft } from '../dsp/fft';
import { at, put, slice } from '../dsp/floats';
import { clamp, exp, greater, lesser, ln, nearest32 } from '../dsp/math';
import { cosineTransform, unfoldPowers } from '../dsp/real-fft';
import { largest, sum } from '../dsp/statistics';
import { vibration } from '../intake/vibration';
import { PulseCue, PulseGrid } from '../interface/pulse';
import { whirlShare } from '../radar/whirl';
import * as scratch from '../state/scratch';
import { CHEST_HZ, chestVelocity } from '../state/timeline';
import { ACCELERATION, ENVELOPE, FRAME_SAMPLES, FRAME_STEP, breathSpeed, firstSample } from './channels';

/** ln of the ratio of one rate to the one before. */
export const RATE_STEP: f32 = 0.69314718 / <f32>PulseGrid.RatesPerOctave;
/** A frame is padded to twice its length. It is not tapered: its level is even, so no peak is strong enough to leak. */
const BINS: i32 = FRAME_SAMPLES;
const BINS_PER_HZ: i32 = (2 * BINS) / CHEST_HZ;
/** The baseband ends here. */
const TOP_BIN: i32 = 7 * BINS_PER_HZ;
/** A bin is measured against the mean of this many to either side: 1.2 Hz in all. */
const REACH: i32 = 9;
const WIDTH: i32 = 2 * REACH + 1;
/** One pure tone, however strong, is no heartbeat. */
const HIGHEST_PEAK: f32 = 3;
/** Over the speed of a usual breath, which an apnea does not lower. Real chests have 0.1 to 0.3; a fan that folds into the band 1 to 4. */
const MOST_VIBRATION: f32 = 0.45;
/** Noise alone gives a whirl share of about 0.06, and a fan that passes for a heart 0.2 to 0.9. */
const CHANCE_WHIRL: f32 = 0.1;
const SURE_WHIRL: f32 = 0.35;
/** The autocorrelation has two lags to a sample. */
const LAGS_PER_S: i32 = 2 * CHEST_HZ;
const LAGS: i32 = 2 * BINS;
/** 34 to 11 breaths a minute. Slower ones have no harmonics that 8 s could tell apart. */
const SHORTEST_BREATH_LAG: i32 = 56;
const LONGEST_BREATH_LAG: i32 = 170;
/** The breathing rate is sought in means of half a second, in 32 bins up to 1 Hz. */
const SLOW_COUNT: i32 = 16;
const SLOW_BINS: i32 = 32;
const SLOWEST_BREATH_BIN: i32 = 4;
const FASTEST_BREATH_BIN: i32 = 22;
/** A rate within this of a multiple of the breathing rate may be that harmonic. */
const HARMONIC_WIDTH_HZ: f32 = 0.1;

/** `PulseCue.Count` values for each rate. */
export const CUES = scratch.after(ENVELOPE, 4 * PulseGrid.Rates * PulseCue.Count);
const WORK = scratch.after(CUES, 8 * BINS);
/** The power in each bin, which for the acceleration then becomes its autocorrelation. */
const POWERS = scratch.after(WORK, 4 * (LAGS + 2));
const ACCELERATION_PEAKS = scratch.after(POWERS, 4 * (TOP_BIN + 1));
const ENVELOPE_PEAKS = scratch.after(ACCELERATION_PEAKS, 4 * (TOP_BIN + 1));

/** Of the `count` values in WORK, padded with zeros. */
function findPowers(count: i32, bins: i32): void {
  memory.fill(slice(WORK, count), 0, (<usize>(2 * bins - count)) << 2);
  fft(WORK, bins);
  unfoldPowers(WORK, bins, POWERS);
}

function findBreathingHz(first: i32): f32 {
  for (let i = 0, sample = first; i < SLOW_COUNT; i++) {
    let way: f32 = 0;
    for (const end = sample + FRAME_SAMPLES / SLOW_COUNT; sample < end; sample++) way += chestVelocity(sample);
    put(WORK, i, way * <f32>((i + 1) * (SLOW_COUNT - i)));
  }
  findPowers(SLOW_COUNT, SLOW_BINS);
  let peak = SLOWEST_BREATH_BIN;
  for (let bin = peak + 1; bin <= FASTEST_BREATH_BIN; bin++) if (at(POWERS, bin) > at(POWERS, peak)) peak = bin;
  const below = at(POWERS, peak) - at(POWERS, peak - 1);
  const above = at(POWERS, peak) - at(POWERS, peak + 1);
  const shift: f32 = (0.5 * (below - above)) / (below + above);
  return (<f32>peak + (abs(shift) <= 0.5 ? shift : 0)) / <f32>SLOW_BINS;
}

function measureDin(first: i32): f32 {
  let total: f32 = 0;
  for (let sample = first; sample < first + FRAME_SAMPLES; sample += 2) total += vibration(sample);
  return greater(0, ln(total / (<f32>(FRAME_SAMPLES / 2) * MOST_VIBRATION * breathSpeed() + 1e-30)));
}

/** Each bin's power over that of the bins around it, less 1. So noise of any colour gives a mean of zero. */
function findPeaks(samples: usize, peaks: usize): void {
  memory.copy(WORK, samples, 4 * FRAME_SAMPLES);
  findPowers(FRAME_SAMPLES, BINS);
  let around = at(POWERS, 0) + 2 * sum(slice(POWERS, 1), REACH);
  for (let bin = 0; bin <= TOP_BIN; bin++) {
    put(peaks, bin, around > 1 ? lesser((<f32>WIDTH * at(POWERS, bin)) / around - 1, HIGHEST_PEAK) : 0);
    around += at(POWERS, bin + REACH + 1) - at(POWERS, abs(bin - REACH));
  }
}

/** Turns POWERS into correlations, each over the samples that overlap at its lag. */
function correlate(): void {
  memory.fill(slice(POWERS, BINS + 1), 0, 4 * (LAGS - BINS));
  cosineTransform(POWERS, LAGS, WORK);
  const scale = <f32>LAGS / (at(POWERS, 0) + 1);
  for (let lag = 0; lag <= LONGEST_BREATH_LAG; lag++) put(POWERS, lag, (scale * at(POWERS, lag)) / <f32>(LAGS - lag));
}

function between(values: usize, place: f32): f32 {
  const below = slice(values, <i32>place);
  return at(below, 0) + (place - <f32>(<i32>place)) * (at(below, 1) - at(below, 0));
}

function putMultiple(cues: usize, index: i32, bin: f32): void {
  const isInBand = bin < <f32>TOP_BIN;
  const acceleration: f32 = isInBand ? inline.always(between(ACCELERATION_PEAKS, bin)) : 0;
  const envelope: f32 = isInBand ? inline.always(between(ENVELOPE_PEAKS, bin)) : 0;
  put(cues, PulseCue.Acceleration + index, acceleration);
  put(cues, PulseCue.Vibration + index, envelope);
}

/** Fills CUES for one of a block's frames. Call `prepareChannels` first. */
export function findCues(block: i32, frame: i32): void {
  const offset = frame * FRAME_STEP;
  const first = firstSample(block) + offset;
  const breathingHz = findBreathingHz(first);
  const din = measureDin(first);
  const whirl = clamp((whirlShare((first + CHEST_HZ / 2) / CHEST_HZ) - CHANCE_WHIRL) / (SURE_WHIRL - CHANCE_WHIRL), 0, 1);
  findPeaks(slice(ENVELOPE, offset), ENVELOPE_PEAKS);
  findPeaks(slice(ACCELERATION, offset), ACCELERATION_PEAKS);
  correlate();
  const breathRepeat = largest(slice(POWERS, SHORTEST_BREATH_LAG), LONGEST_BREATH_LAG - SHORTEST_BREATH_LAG);
  const ratio = exp(RATE_STEP);
  let hz = <f32>PulseGrid.Slowest / 60;
  for (let rate = 0; rate < PulseGrid.Rates; rate++, hz *= ratio) {
    const cues = slice(CUES, rate * PulseCue.Count);
    const bin = hz * <f32>BINS_PER_HZ;
    inline.always(putMultiple(cues, 0, 0.5 * bin));
    for (let multiple = 1; multiple <= 4; multiple++) inline.always(putMultiple(cues, multiple, <f32>multiple * bin));

    const harmonic = nearest32(hz / breathingHz);
    const distance = (hz - <f32>harmonic * breathingHz) * (1 / HARMONIC_WIDTH_HZ);
    const nearness = greater(0, 1 - distance * distance);
    const excess: f32 = 2 * greater(0, breathRepeat - greater(0, between(POWERS, <f32>LAGS_PER_S / hz)));
    const peak = greater(0, at(cues, PulseCue.Acceleration + 1));
    // A breath's harmonics weaken as they rise.
    put(cues, PulseCue.BreathHarmonic, (nearness * peak) / <f32>max(harmonic - 1, 1));
    put(cues, PulseCue.BreathRepeat, excess * excess);
    put(cues, PulseCue.HarmonicRepeat, nearness * excess * excess);
    put(cues, PulseCue.Din, din);
    put(cues, PulseCue.Whirl, whirl * peak);
    put(cues, PulseCue.One, 1);
  }
}
