// Holds a model's scores to what the signals show. A model also knows what is usual at each hour of the night, and
// without these checks it would draw the usual cycles over a signal that has none.
import { at, put, slice } from '../dsp/floats';
import { clamp, greater, lesser } from '../dsp/math';
import { largest } from '../dsp/statistics';
import { BodyFeature } from '../interface/body-features';
import { StageCode } from '../interface/layout';
import { PassField } from '../interface/model';
import { departure, earlyRemMargin, isBreathingEven, isEven, lacksBreathing, showsStages } from './baseline';
import { firstOnset, isBeforeSleep, isSettling } from './bedtimes';
import { Sign } from './irregularity';
import { NEIGHBOUR_REACH, hasPulseWithin, movedShare, nearbyIrregularity } from './neighbours';
import { SCORES, STATES, countOf, readsSlot } from './pass';

/** The most that a stage's score may lead by, for each unit by which its evidence passes the limit. */
const CONTRAST_GAIN: f32 = 6;
const RESTLESS_GAIN: f32 = 12;
/** Within this many epochs of a movement, wake needs no sign in the breathing. */
const WAKING_REACH: i32 = 6;
const WAKE_MARGIN: f32 = 0.6;
/** Breathing this far from the night's level speaks neither for a stage nor against it. */
const NEUTRAL_CONTRAST: f32 = 0.3;
/** A stage outlasts a gap in the pulse by up to 15 minutes. */
const PULSE_REACH: i32 = 30;
const CLEAR_LEAD: f32 = 3;

export function showsNoStages(isLive: bool): bool {
  return countOf(PassField.LeastRange) > 0 && isEven(countOf(PassField.LeastRange), isLive);
}

/** A model of version 1 has no checks, and goes by its own clock. */
export function beginsAwake(): bool {
  return countOf(PassField.RestlessPercent) > 0;
}

function bestOfSleep(): f32 {
  return largest(slice(SCORES, StageCode.Light), STATES - 1);
}

function favourWake(lead: f32): void {
  put(SCORES, StageCode.Wake, greater(at(SCORES, StageCode.Wake), bestOfSleep() + lead));
}

/** `excess` is by how much the stage's evidence passes its margin. */
function limitLead(stage: StageCode, excess: f32): void {
  put(SCORES, stage, lesser(at(SCORES, stage), at(SCORES, StageCode.Light) + CONTRAST_GAIN * excess));
}

export function stagesByPulse(): bool {
  return readsSlot(BodyFeature.Pulse) && showsStages(Sign.Pulse, countOf(PassField.LeastRange));
}

function addToScore(stage: StageCode, weight: f32, contrast: f32): void {
  put(SCORES, stage, at(SCORES, stage) + weight * clamp(contrast - NEUTRAL_CONTRAST, -1, 1));
}

function limitDeep(contrast: f32): void {
  limitLead(StageCode.Deep, -contrast - <f32>countOf(PassField.DeepMargin) / 100);
}

/** The model weighs the two. Breathing only has a veto: on deep sleep where it is unsteady, and on REM where it is steady. */
function checkBesidePulse(contrast: f32, early: f32): void {
  if (isNaN(contrast) || isBreathingEven()) return;
  limitDeep(contrast);
  limitLead(StageCode.Rem, contrast - early);
}

/**
 * Deep sleep needs breathing that is steadier than the night's level, and REM and still wake breathing that is less so.
 * With a `weight`, that contrast also adds to the scores of a model that has learnt from few nights of breathing, or none.
 */
function checkByBreathing(measured: f32, early: f32, weight: f32): void {
  const contrast: f32 = isNaN(measured) ? 0 : measured;
  if (!isNaN(measured)) {
    addToScore(StageCode.Deep, weight, -contrast);
    addToScore(StageCode.Rem, weight, contrast - early);
  }
  limitDeep(contrast);
  limitLead(StageCode.Rem, contrast - early - <f32>countOf(PassField.RemMargin) / 100);
  if (!(movedShare(WAKING_REACH) > 0)) limitLead(StageCode.Wake, contrast - WAKE_MARGIN);
}

function weighContrast(offset: i32, breathingWeight: f32, isLive: bool): void {
  const contrast = departure(Sign.Breathing, nearbyIrregularity(Sign.Breathing), isLive);
  const early = earlyRemMargin(offset - firstOnset(), isLive);
  if (stagesByPulse() && hasPulseWithin(PULSE_REACH)) checkBesidePulse(contrast, early);
  else checkByBreathing(contrast, early, breathingWeight);
}

function takeRemForWake(): void {
  put(SCORES, StageCode.Wake, greater(at(SCORES, StageCode.Wake), at(SCORES, StageCode.Rem)));
  put(SCORES, StageCode.Rem, at(SCORES, StageCode.Wake) - 2 * CLEAR_LEAD);
}

/** With the scores of the epoch in hand, which is `offset` from the night's start. */
export function checkScores(offset: i32, breathingWeight: f32, isLive: bool): void {
  if (countOf(PassField.DeepMargin) + countOf(PassField.RemMargin) > 0 && !lacksBreathing())
    weighContrast(offset, breathingWeight, isLive);
  if (beginsAwake() && isSettling(offset)) takeRemForWake();
  // Where breathing and pulse never change, only movement can set an epoch apart from the others.
  if (showsNoStages(isLive) && !(movedShare(1) > 0)) put(SCORES, StageCode.Wake, bestOfSleep() - CLEAR_LEAD);
  if (!beginsAwake()) return;
  const excess = movedShare(NEIGHBOUR_REACH) - <f32>countOf(PassField.RestlessPercent) / 100;
  if (excess > 0) favourWake(RESTLESS_GAIN * excess);
  if (isBeforeSleep(offset)) favourWake(CLEAR_LEAD);
}
