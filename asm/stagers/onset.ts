// When sleep begins: a Bayes filter over one change, from awake to asleep. Its prior is the time to sleep of scored nights.
import { clamp, exp, greater, lesser, ln, nearest32 } from '../dsp/math';
import { BodyFeature } from '../interface/body-features';
import { BreathingFeature } from '../interface/breathing-features';
import { SoundFeature } from '../interface/sound-features';
import { feature } from '../state/io';
import { breathingLevel, isBlindToMovement, movedShareOfNight } from './baseline';
import { NEVER, bedtimeAt, bedtimeOf, firstOnset, isOnsetSought, rowCount, setOnset } from './bedtimes';
import { showsNoStages, stagesByPulse } from './checks';
import { isUsable } from './irregularity';

/**
 * The chance of falling asleep in an epoch. In 528 scored nights it hardly changes over the first 80 minutes, and
 * gives a median of 24. After 5 minutes awake in the night the median is 5 minutes, and the mean far longer.
 */
const FIRST_HAZARD: f32 = 1.0 / 75;
const LATER_HAZARD: f32 = 1.0 / 20;
/** The final pass reads on until sleep is this sure, and then looks back for where it began. */
const SURE_ODDS: f32 = 1000;
/** The times are averaged by their logarithm, from this many epochs before the bedtime, which comes near their median. */
const LOG_OFFSET: f32 = 4;

// Each epoch's evidence for wake, in nats. Neighbouring epochs are far from independent, so each counts for little.
const MOVED: f32 = 0.8;
/** Movement counts from this share of the epochs, or from the night's if that is higher: a restless sleeper sleeps too. */
const USUAL_MOVED_SHARE: f32 = 0.11;
/** For each unit of irregularity, up to one, from the night's level, or from a sleeper's usual if that is higher. */
const IRREGULAR: f32 = 0.12;
const USUAL_IRREGULARITY: f32 = -0.3;
/** A model's lead for wake counts this much, up to that lead. */
const MODEL: f32 = 0.2;
const MOST_LEAD: f32 = 2;
/** A model measures against the night's own mean, so it counts in full only once the night has this many epochs. */
const MODEL_EPOCHS: f32 = 120;

/** Of being asleep by now. */
let odds: f32 = 0;
let meanLogTime: f32 = 0;

function evidenceOfRow(readsBreathing: bool): f32 {
  const moved = feature(BodyFeature.Moved) - greater(movedShareOfNight(), USUAL_MOVED_SHARE);
  const irregularity = feature(BreathingFeature.Irregularity) - greater(USUAL_IRREGULARITY, breathingLevel());
  return (
    (isNaN(moved) || isBlindToMovement() ? 0 : MOVED * moved) +
    (isNaN(irregularity) || !readsBreathing ? 0 : IRREGULAR * clamp(irregularity, -1, 1))
  );
}

/** With breathing alone, a model's lead is no more than how rare wake is. */
function evidenceOfModel(lead: f32, isLive: bool): f32 {
  if (
    isNaN(feature(BodyFeature.Pulse)) &&
    (isNaN(feature(BodyFeature.Moved)) || isBlindToMovement()) &&
    isNaN(feature(SoundFeature.Regularity))
  )
    return 0;
  // A night that never changes would otherwise stay awake for good.
  if (lead > 0 && showsNoStages(isLive)) return 0;
  return MODEL * clamp(lead, -MOST_LEAD, MOST_LEAD) * lesser(1, <f32>rowCount() / MODEL_EPOCHS);
}

/** For the epochs in order, with the epoch's row in hand. `lead` is a model's for wake, or NaN without one. */
export function weighOnset(epoch: i32, lead: f32, isLive: bool): void {
  if (!isOnsetSought(epoch) || !isUsable()) return;
  const index = bedtimeAt(epoch);
  const bedtime = bedtimeOf(index);
  if (epoch == bedtime) odds = meanLogTime = 0;
  const hazard = firstOnset() < bedtime ? LATER_HAZARD : FIRST_HAZARD;
  meanLogTime += ((ln(<f32>(epoch - bedtime) + LOG_OFFSET) - meanLogTime) * hazard) / (odds + hazard);
  const evidence = isNaN(lead) ? evidenceOfRow(true) : evidenceOfRow(!stagesByPulse()) + evidenceOfModel(lead, isLive);
  odds = ((odds + hazard) / (1 - hazard)) * exp(-evidence);
  const onset = isLive ? epoch : bedtime + nearest32(exp(meanLogTime) - LOG_OFFSET);
  setOnset(index, odds > 1 ? onset : NEVER, odds > (isLive ? 1 : SURE_ODDS));
}
