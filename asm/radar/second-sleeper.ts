// Looks for a second breathing rhythm in a minute of the radar's signal.
//
// Near its own rate, one body moves I and Q in a fixed proportion and phase, whatever its shape. Cancelling that pattern
// leaves only a smear, from breaths that differ. A second body has another pattern, so it leaves a line, even at nearly the
// same rate. A rhythm at a clearly different rate also shows as a second line before anything is cancelled, which is all that
// a phase signal can show. One minute proves little, so the evidence is a cumulative sum, and a finding is kept for long.
import { fft } from '../dsp/fft';
import { at, fill, put, slice } from '../dsp/floats';
import { TWO_PI, clamp, cos, decibels, greater, lesser } from '../dsp/math';
import { sum } from '../dsp/statistics';
import { BLOCK_S, basebandI, basebandQ } from '../intake/baseband';
import { Status, Timing } from '../interface/layout';
import { FAINTEST_SHARE, SPECTRUM_HZ, TURN_S } from '../state/band';
import { isReplay } from '../state/kept';
import { Step, provides } from '../state/order';
import { profile } from '../state/profile';
import * as scratch from '../state/scratch';
import { CHEST_HZ, Flag, countFlagged } from '../state/timeline';

const FFT_SIZE: i32 = 256;
const STEP: i32 = CHEST_HZ / SPECTRUM_HZ;
const WINDOW_S: i32 = 2 * Timing.EpochS;
const COUNT: i32 = WINDOW_S * SPECTRUM_HZ;
/** A bin is 0.47 a minute, so the band runs from 8 to 38 a minute. Up to 42, one deep breather's spiral passed for two sleepers. */
const FIRST_BIN: i32 = 17;
const END_BIN: i32 = 81;
const BINS: i32 = FFT_SIZE / 2;
/** Half the width of a steady rhythm's peak, and of a real sleeper's whole line. */
const PEAK_BINS: i32 = 2;
const PEAK_WIDTH: f32 = 2 * <f32>PEAK_BINS + 1;
const LINE_BINS: i32 = 6;
/** A peak at half the strongest one's rate that has this share of its power is the breath itself. */
const FUNDAMENTAL_SHARE: f32 = 0.1;
/** One body's smear grows with its slow changes and with its second harmonic's width. These shares of them count against a line. */
const SLOW_SHARE: f32 = 0.03;
const HARMONIC_SHARE: f32 = 0.3;
/** A separate line must stand this far above its surroundings to count at all. */
const SEPARATE_LINE: f32 = 3;
/** A line this far over what one body could leave counts as a whole epoch of evidence, and one as far under it as one against. */
const CLEAR_DB: f32 = 4;
/** In such epochs. Through the simulated radar, real breathing alone seldom passes 3 in a night, and with a partner passes 30. */
const SUSPECT: f32 = 3;
const FOUND: f32 = 6;
/** Two hours. For long spells a partner breathes at the same rate, or lies with the same pattern, and cannot be seen. */
const MEMORY_EPOCHS: i32 = 240;
/** From this share of the power in the second line, the stronger rhythm could be either sleeper's. */
const RIVAL_SHARE: f32 = 0.03;

/** I and Q at 2 Hz. */
const SLOW: usize = memory.data(8 * COUNT, 16);
const SPECTRUM = scratch.first(8 * FFT_SIZE);
/** For each bin, the real and imaginary parts of I's spectrum, then of Q's. */
const PARTS = scratch.after(SPECTRUM, 16 * BINS);
const POWER = scratch.after(PARTS, 4 * BINS);
/** The power that is left when the strongest rhythm's pattern is cancelled. */
const REST = scratch.after(POWER, 4 * BINS);

let evidence: f32 = 0;
let epochsLeft = 0;
/** The second line's power in the minute in hand, and its recent share of all the power. */
let linePower: f32 = 0;
let secondShare: f32 = 0;

export function hasSecondSleeper(): bool {
  return epochsLeft > 0;
}

/** Whether a second sleeper, even one only suspected, is so strong that a breathing rate could be theirs. */
export function hasRival(): bool {
  return (epochsLeft > 0 || evidence > SUSPECT) && secondShare >= RIVAL_SHARE;
}

function forgetSecondSleeper(): void {
  evidence = secondShare = 0;
  epochsLeft = 0;
}

/** A triangle over two steps keeps heartbeats from folding into the band. */
export function keepSlowSignal(block: i32): void {
  for (let n = block * BLOCK_S * SPECTRUM_HZ; n < (block + 1) * BLOCK_S * SPECTRUM_HZ; n++) {
    let i = <f32>STEP * basebandI(n * STEP);
    let q = <f32>STEP * basebandQ(n * STEP);
    for (let k = 1; k < STEP; k++) {
      const weight = <f32>STEP - <f32>k;
      i += weight * (basebandI(n * STEP - k) + basebandI(n * STEP + k));
      q += weight * (basebandQ(n * STEP - k) + basebandQ(n * STEP + k));
    }
    put(SLOW, 2 * (n % COUNT), i);
    put(SLOW, 2 * (n % COUNT) + 1, q);
  }
}

/** Fills PARTS and POWER. One transform of I + jQ gives the spectra of both. */
function transform(firstSecond: i32): void {
  let meanI: f32 = 0;
  let meanQ: f32 = 0;
  for (let n = 0; n < COUNT; n++) {
    meanI += at(SLOW, 2 * n) / <f32>COUNT;
    meanQ += at(SLOW, 2 * n + 1) / <f32>COUNT;
  }
  fill(SPECTRUM, 2 * FFT_SIZE, 0);
  for (let n = 0; n < COUNT; n++) {
    const point = slice(SLOW, 2 * ((firstSecond * SPECTRUM_HZ + n) % COUNT));
    const hann: f32 = (1 - cos((TWO_PI * <f32>n) / <f32>COUNT)) / <f32>(COUNT * STEP * STEP);
    put(SPECTRUM, 2 * n, hann * (at(point, 0) - meanI));
    put(SPECTRUM, 2 * n + 1, hann * (at(point, 1) - meanQ));
  }
  fft(SPECTRUM, FFT_SIZE);
  for (let bin = 0; bin < BINS; bin++) {
    const up = slice(SPECTRUM, 2 * bin);
    const down = slice(SPECTRUM, 2 * ((FFT_SIZE - bin) % FFT_SIZE));
    const parts = slice(PARTS, 4 * bin);
    put(parts, 0, at(up, 0) + at(down, 0));
    put(parts, 1, at(up, 1) - at(down, 1));
    put(parts, 2, at(up, 1) + at(down, 1));
    put(parts, 3, at(down, 0) - at(up, 0));
    put(
      POWER,
      bin,
      at(parts, 0) * at(parts, 0) + at(parts, 1) * at(parts, 1) + at(parts, 2) * at(parts, 2) + at(parts, 3) * at(parts, 3),
    );
  }
}

function between(spectrum: usize, first: i32, end: i32): f32 {
  return sum(slice(spectrum, max(first, 0)), min(end, BINS) - max(first, 0));
}

function peakAt(spectrum: usize, bin: i32): f32 {
  return between(spectrum, bin - PEAK_BINS, bin + PEAK_BINS + 1);
}

function strongest(spectrum: usize, first: i32, end: i32): i32 {
  let best = first;
  let most: f32 = 0;
  for (let bin = first; bin < end; bin++) {
    const power = peakAt(spectrum, bin);
    if (power > most) best = bin;
    most = greater(most, power);
  }
  return best;
}

function findFundamental(): i32 {
  const peak = strongest(POWER, FIRST_BIN - PEAK_BINS, END_BIN);
  const half = (peak + 1) >> 1;
  return half >= FIRST_BIN && peakAt(POWER, half) > FUNDAMENTAL_SHARE * peakAt(POWER, peak) ? half : peak;
}

/** Fills REST. The pattern is the main eigenvector of the cross-spectrum of I and Q at the peak. */
function cancelPattern(peak: i32): void {
  const scale: f32 = 1 / between(POWER, peak - 1, peak + 2);
  let ofI: f32 = 0;
  let crossReal: f32 = 0;
  let crossImaginary: f32 = 0;
  for (let bin = peak - 1; bin <= peak + 1; bin++) {
    const parts = slice(PARTS, 4 * bin);
    ofI += scale * (at(parts, 0) * at(parts, 0) + at(parts, 1) * at(parts, 1));
    crossReal += scale * (at(parts, 0) * at(parts, 2) + at(parts, 1) * at(parts, 3));
    crossImaginary += scale * (at(parts, 1) * at(parts, 2) - at(parts, 0) * at(parts, 3));
  }
  const lean = ofI - 0.5;
  const half: f32 = 0.5 / sqrt(lean * lean + crossReal * crossReal + crossImaginary * crossImaginary + 1e-12);
  for (let bin = 0; bin < BINS; bin++) {
    const parts = slice(PARTS, 4 * bin);
    const difference: f32 = 2 * (at(parts, 0) * at(parts, 0) + at(parts, 1) * at(parts, 1)) - at(POWER, bin);
    const real = at(parts, 0) * at(parts, 2) + at(parts, 1) * at(parts, 3);
    const imaginary = at(parts, 1) * at(parts, 2) - at(parts, 0) * at(parts, 3);
    const explained = half * (lean * difference + 2 * (crossReal * real + crossImaginary * imaginary));
    put(REST, bin, greater(0.5 * at(POWER, bin) - explained, 0));
  }
}

/** The strongest line that is left within half the rate of the first, over what one body could leave. */
function nearLine(peak: i32, harmless: f32): f32 {
  const end = (3 * peak + 1) >> 1;
  const line = strongest(REST, max(FIRST_BIN, (11 * peak) / 20 + 1), (7 * peak + 4) / 5);
  linePower = between(REST, line - LINE_BINS, min(line + LINE_BINS + 1, end));
  const smear = between(REST, 3, end) - linePower + HARMONIC_SHARE * between(REST, end, (7 * peak + 3) >> 2);
  return linePower / (smear + SLOW_SHARE * between(POWER, 2, peak >> 1) + harmless);
}

/** The most that a line which is no multiple of half the first's rate stands above its surroundings. */
function separateLine(peak: i32, harmless: f32): f32 {
  const slow = (PEAK_WIDTH * between(POWER, 2, peak >> 1)) / (<f32>(peak >> 1) - 2);
  let best: f32 = 0;
  for (let bin = FIRST_BIN; bin < END_BIN; bin++) {
    if (at(POWER, bin) < at(POWER, bin - 1) || at(POWER, bin) < at(POWER, bin + 1)) continue;
    const harmonic = peak * max(1, (bin + (peak >> 1)) / peak);
    const offset = abs(bin - harmonic);
    if (offset <= LINE_BINS || abs(2 * offset - peak) <= PEAK_BINS) continue;
    // Breaths that swell and fade give a line on both sides of each harmonic.
    const mirror = peakAt(POWER, 2 * harmonic - bin);
    const before = lesser(at(POWER, bin - 4), at(POWER, bin - LINE_BINS));
    const after = lesser(at(POWER, bin + 4), at(POWER, bin + LINE_BINS));
    const around = greater(greater(mirror, slow), PEAK_WIDTH * greater(before, after));
    const ratio = peakAt(POWER, bin) / (SEPARATE_LINE * (around + harmless));
    if (ratio > 1) linePower = greater(linePower, peakAt(POWER, bin));
    best = greater(best, ratio);
  }
  return best;
}

/** Looks at the epoch and the next. */
function lookForSecondSleeper(epoch: i32): void {
  const first = epoch * Timing.EpochS;
  epochsLeft = max(epochsLeft - 1, 0);
  if (countFlagged(first, first + WINDOW_S, Flag.Spoiled) > TURN_S) return;
  transform(first);
  const total = between(POWER, FIRST_BIN - LINE_BINS, BINS);
  if (!(total > 0 && total < Infinity)) return;
  const peak = findFundamental();
  cancelPattern(peak);
  const near = nearLine(peak, FAINTEST_SHARE * total);
  const ratio = greater(near, separateLine(peak, FAINTEST_SHARE * total));
  if (isNaN(ratio)) return;
  evidence = clamp(evidence + clamp(decibels(ratio) / CLEAR_DB, -1, 1), 0, FOUND);
  secondShare += 0.3 * (linePower / total - secondShare);
  if (evidence >= (epochsLeft > 0 ? SUSPECT : FOUND)) epochsLeft = MEMORY_EPOCHS;
}

/** A kept night has no I and Q to search. */
export function followSecondSleeper(epoch: i32, status: Status): void {
  provides(Step.SecondSleeper);
  if (!profile().isRadar || isReplay()) return;
  if (status == Status.Absent) forgetSecondSleeper();
  if (status != Status.Usable) return;
  lookForSecondSleeper(epoch);
}
