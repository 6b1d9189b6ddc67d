// The one measure of the signal. Presence, quality, what counts as watched and the warnings all follow from its two parts.
//
// The evidence that there is breathing is a cumulative sum test (Page's CUSUM) against noise. Each epoch adds the deviations by
// which its minute repeats better than noise does, less an allowance. Blocks that stand clear of the floor settle it at once.
//
// The size of that breathing is its peak over the noise floor in the better blocks of the last minutes. A mean would fall in each
// apnea, and so leave out just the time that holds the events.
import { clamp, exp, lesser, ln } from '../dsp/math';
import { BLOCK_S } from '../intake/baseband';
import { Timing } from '../interface/layout';
import { TraceChannel } from '../interface/trace';
import { isSmoothed } from '../mr60/sight';
import { FAINTEST_SHARE } from '../state/band';
import { keptValue } from '../state/kept';
import { profile } from '../state/profile';
import { Flag, countFlagged } from '../state/timeline';
import {
  EPOCH_BLOCKS,
  KEPT_BLOCKS,
  Sign,
  blockPower,
  isQuiet,
  measuredBlocks,
  noteBlock,
  prominence,
  signOfLife,
} from './life-signs';
import { VIEW_S, measureRhythm } from './spectrum';

export const VIEW_BLOCKS: i32 = VIEW_S / BLOCK_S;
/** The mean and the deviation of `measureRhythm` in noise, white or coloured. Real sleep gives 0.4 to 0.9. */
const NOISE_RHYTHM: f32 = 0.2;
const NOISE_DEVIATION: f32 = 0.07;
/** In deviations: the sum that finds breathing, and its bound, which lasts through as many epochs of noise. */
const FOUND: f32 = 4;
const MOST_EVIDENCE: f32 = 12;
/** In simulated nights, the half that this quantile puts higher holds half of the events. By the median it holds a quarter. */
const BETTER_BLOCKS: f32 = 0.85;
/** At a profile's `watchedDb`, noise swings by about this share of a breath. */
const WATCHED_NOISE: f32 = 0.12;
/** Quality is a half at `watchedDb`, and runs from 0 to 1 over this span. */
const QUALITY_SPAN_DB: f32 = 40;

let evidence: f32 = 0;
let isFound: bool = false;
let isShown: bool = false;
let isSilent: bool = false;
let sleeperPower: f32 = NaN;
/** The size of breathing over `watchedDb`. NaN where the floor does not show. */
let marginDb: f32 = NaN;

/** Whether the evidence is short of its bound, or the signal has gone silent. */
export function isFading(): bool {
  return !isShown && (evidence < MOST_EVIDENCE || isSilent);
}

export function isBreathingFound(): bool {
  return isFound;
}

/** Whether the last minute that was weighed shows breathing by itself. */
export function showsBreathing(): bool {
  return isShown;
}

/** Whether nothing is left of the breathing that there was: no evidence, or next to no signal. */
export function hasCeased(): bool {
  return !isShown && (evidence == 0 || isSilent);
}

export function forgetBreathing(): void {
  evidence = 0;
  isFound = false;
}

/** The sum has a head start, since a recording often begins with a sleeper, and one from a sensor on the body nearly always. */
export function expectBreathing(): void {
  evidence = profile().isRadar ? FOUND / 2 : FOUND - 1;
}

function countSigns(first: i32, sign: Sign): i32 {
  let count = 0;
  for (let block = first; block < first + VIEW_BLOCKS; block++) if (signOfLife(block) == sign) count++;
  return count;
}

/** A third of the blocks hold clear breathing, or two thirds a body's movement, which is longer than a passer-by takes. */
function standsOut(first: i32): bool {
  // What begins only in the next epoch does not fill this one.
  if (isQuiet(first) && isQuiet(first + 1) && isQuiet(first + 2)) return false;
  const seen = VIEW_BLOCKS - countSigns(first, Sign.Unseen);
  return seen > 0 && 6 * countSigns(first, Sign.Clear) + 3 * countSigns(first, Sign.Restless) >= 2 * seen;
}

/** In deviations over noise. Less of a minute repeats by chance all the better. */
function scoreRhythm(epoch: i32): f32 {
  const firstS = epoch * Timing.EpochS;
  const still = VIEW_S - countFlagged(firstS, firstS + VIEW_S, Flag.Spoiled);
  if (3 * still < VIEW_S) return 1;
  if (countSigns(epoch * EPOCH_BLOCKS, Sign.None) > 1) return 0;
  return (measureRhythm(firstS) * sqrt(<f32>still / <f32>VIEW_S) - NOISE_RHYTHM) / NOISE_DEVIATION;
}

function isFaint(block: i32): bool {
  return (
    signOfLife(block) == Sign.None || (signOfLife(block) != Sign.Unseen && blockPower(block) < FAINTEST_SHARE * sleeperPower)
  );
}

/** A radar's sleeper is held through an apnea by the clear blocks around it. On the body, the silence must outlast one. */
function findSilence(first: i32): bool {
  let faint = 0;
  for (let block = profile().isRadar ? first : first - EPOCH_BLOCKS; block < first + VIEW_BLOCKS; block++)
    if (isFaint(block)) faint++;
  return faint >= (profile().isRadar ? EPOCH_BLOCKS : EPOCH_BLOCKS + VIEW_BLOCKS);
}

function learnPower(block: i32): void {
  const power = blockPower(block);
  if (signOfLife(block) <= Sign.None || signOfLife(block) == Sign.Restless) return;
  sleeperPower = sleeperPower > 0 ? sleeperPower + 0.05 * (lesser(power, 4 * sleeperPower) - sleeperPower) : power;
}

/** Looks at an epoch and the next. */
export function weighEvidence(epoch: i32): void {
  const first = epoch * EPOCH_BLOCKS;
  const score = standsOut(first) ? FOUND + 1 : scoreRhythm(epoch);
  evidence = clamp(evidence + score - 1, 0, MOST_EVIDENCE);
  if (evidence >= FOUND) isFound = true;
  isShown = score >= FOUND / 2;
  isSilent = findSilence(first);
  for (let block = first; isShown && block < first + EPOCH_BLOCKS; block++) learnPower(block);
}

/** A kept night has each epoch's size in place of its blocks'. */
export function restoreSize(epoch: i32): void {
  for (let block = epoch * EPOCH_BLOCKS; block < epoch * EPOCH_BLOCKS + VIEW_BLOCKS; block++) {
    const decibels = keptValue(block / EPOCH_BLOCKS, TraceChannel.SignalToNoise);
    noteBlock(block, isNaN(decibels) ? Sign.Unseen : Sign.Unclear, decibels);
  }
}

export function measureSize(epoch: i32): void {
  const end = epoch * EPOCH_BLOCKS + VIEW_BLOCKS;
  marginDb = prominence(end - KEPT_BLOCKS + 1, end, BETTER_BLOCKS) - profile().watchedDb;
}

/** Whether noise could hide an event, or make one. The module's own filter hides how much noise there is. */
export function isNoisy(): bool {
  return marginDb < 0 || isSmoothed();
}

/** The swing of the noise, as a share of a usual breath's. */
export function noiseShare(): f32 {
  return isNaN(marginDb) ? 0 : WATCHED_NOISE * exp((-ln(10) / 20) * marginDb);
}

/** 0 to 1. NaN where the floor does not show. */
export function qualityAt(decibels: f32): f32 {
  const quality: f32 = 0.5 + (decibels - profile().watchedDb) / QUALITY_SPAN_DB;
  return isSmoothed() || isNaN(quality) ? NaN : clamp(quality, 0, 1);
}

/** For placing the device: the quality that the newest blocks promise for the night's other postures. */
export function latestQuality(): f32 {
  const end = measuredBlocks();
  for (let block = end - 2; block < end; block++) if (signOfLife(block) <= Sign.None) return 0;
  return qualityAt(prominence(end - 2, end, BETTER_BLOCKS) - profile().postureDb);
}
