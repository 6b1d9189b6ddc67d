// A night's evidence for the final pass, in seven bytes an epoch of the scratch space.
import { clamp, nearest32 } from '../dsp/math';
import { BreathingFeature } from '../interface/breathing-features';
import { StageCode, Timing } from '../interface/layout';
import { feature } from '../state/io';
import * as scratch from '../state/scratch';
import { discriminant, isStrong, isUsable, restlessness } from './evidence';

/** Stands beside the stage codes for an absent or unknown epoch. */
export const UNSTAGED: i32 = 4;
const MISSING: i32 = -128;
const RATE_SCALE: f32 = 100;
const SCORE_SCALE: f32 = 25;

const RATES = scratch.first(2 * Timing.MaxNightEpochs);
const COUNTS = scratch.after(RATES, Timing.MaxNightEpochs);
const STRONG = scratch.after(COUNTS, Timing.MaxNightEpochs);
const STAGES = scratch.after(STRONG, Timing.MaxNightEpochs);
export const DISCRIMINANTS = scratch.after(STAGES, Timing.MaxNightEpochs);
export const SCORES = scratch.after(DISCRIMINANTS, Timing.MaxNightEpochs);

let collected = 0;

export function epochCount(): i32 {
  return collected;
}

export function beginNightRules(): void {
  collected = 0;
}

export function collectForRules(): void {
  if (collected == Timing.MaxNightEpochs) return;
  const epoch = collected++;
  const rate = feature(BreathingFeature.Rate);
  store<u16>(RATES + 2 * <usize>epoch, isNaN(rate) ? 0 : nearest32(rate * RATE_SCALE));
  store<u8>(COUNTS + <usize>epoch, isUsable() ? nearest32(restlessness()) : 0);
  store<u8>(STRONG + <usize>epoch, isStrong() ? 1 : 0);
  setStage(epoch, isUsable() ? 0 : UNSTAGED);
  setValue(DISCRIMINANTS, epoch, discriminant());
}

export function rateAt(epoch: i32): f32 {
  const stored = load<u16>(RATES + 2 * <usize>epoch);
  return stored > 0 ? <f32>stored / RATE_SCALE : NaN;
}

export function countAt(epoch: i32): f32 {
  return epoch < 0 || epoch >= collected ? 0 : <f32>load<u8>(COUNTS + <usize>epoch);
}

export function isStrongAt(epoch: i32): bool {
  return load<u8>(STRONG + <usize>epoch) != 0;
}

export function stageAt(epoch: i32): i32 {
  return epoch < 0 || epoch >= collected ? UNSTAGED : load<u8>(STAGES + <usize>epoch);
}

export function setStage(epoch: i32, stage: i32): void {
  store<u8>(STAGES + <usize>epoch, stage);
}

export function isAsleep(epoch: i32): bool {
  return stageAt(epoch) != StageCode.Wake && stageAt(epoch) != UNSTAGED;
}

/** `series` is DISCRIMINANTS or SCORES. */
export function valueAt(series: usize, epoch: i32): f32 {
  const stored: i32 = epoch < 0 || epoch >= collected ? MISSING : load<i8>(series + <usize>epoch);
  return stored == MISSING ? NaN : <f32>stored / SCORE_SCALE;
}

export function setValue(series: usize, epoch: i32, value: f32): void {
  store<i8>(series + <usize>epoch, isNaN(value) ? MISSING : nearest32(clamp(value, -5, 5) * SCORE_SCALE));
}
