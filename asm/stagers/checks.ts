// Holds a model's scores to what the signals show. A model also knows what is usual at each hour of the night, and
// without these checks it would draw the usual cycles over a signal that has none.
import { at, put, slice } from '../dsp/floats';
import { greater, lesser } from '../dsp/math';
import { largest } from '../dsp/statistics';
import { StageCode } from '../interface/layout';
import { PassField } from '../interface/model';
import { departure, isEven, lacksBreathing } from './baseline';
import { NEIGHBOUR_REACH, movedShare, nearbyIrregularity } from './neighbours';
import { SCORES, STATES, countOf } from './pass';

/** The most that a stage's score may lead by, for each unit by which its evidence passes the limit. */
const CONTRAST_GAIN: f32 = 6;
const RESTLESS_GAIN: f32 = 12;
/** Within this many epochs of a movement, wake needs no sign in the breathing. */
const WAKING_REACH: i32 = 6;
const WAKE_MARGIN: f32 = 0.3;
/** No stage of sleep can be seen in a night's first minute. */
const FIRST_EPOCHS: i32 = 2;
const CLEAR_LEAD: f32 = 3;

export function showsNoStages(isLive: bool): bool {
  return countOf(PassField.LeastRange) > 0 && isEven(countOf(PassField.LeastRange), isLive);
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

/** Deep sleep needs breathing that is steadier than the night's level, and REM and still wake breathing that is less so. */
function requireContrast(): void {
  const measured = departure(nearbyIrregularity());
  const contrast: f32 = isNaN(measured) ? 0 : measured;
  limitLead(StageCode.Deep, -contrast - <f32>countOf(PassField.DeepMargin) / 100);
  limitLead(StageCode.Rem, contrast - <f32>countOf(PassField.RemMargin) / 100);
  if (!(movedShare(WAKING_REACH) > 0)) limitLead(StageCode.Wake, contrast - WAKE_MARGIN);
}

/** With the scores of the epoch in hand, which is `offset` from the night's start. */
export function checkScores(offset: i32, isLive: bool): void {
  // Where breathing and pulse never change, only movement can set an epoch apart from the others.
  if (showsNoStages(isLive) && !(movedShare(1) > 0)) put(SCORES, StageCode.Wake, bestOfSleep() - CLEAR_LEAD);
  if (countOf(PassField.DeepMargin) + countOf(PassField.RemMargin) > 0 && !lacksBreathing()) requireContrast();
  if (countOf(PassField.RestlessPercent) == 0) return;
  const excess = movedShare(NEIGHBOUR_REACH) - <f32>countOf(PassField.RestlessPercent) / 100;
  if (excess > 0) favourWake(RESTLESS_GAIN * excess);
  if (offset < FIRST_EPOCHS) favourWake(CLEAR_LEAD);
}
