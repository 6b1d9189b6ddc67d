import { at } from '../dsp/floats';
import { BodyFeature } from '../interface/body-features';
import { BreathingFeature } from '../interface/breathing-features';
import { EventFeature } from '../interface/events';
import { ActigraphyField, ActigraphyVerdict } from '../interface/model';
import { feature } from '../state/io';
import { PASS } from './pass';

/** Of the row, by the limits that the firmware put in place of a pass. */
export function judgeActigraphy(): ActigraphyVerdict {
  const activity = feature(BodyFeature.WindowActivity);
  if (isNaN(activity)) return ActigraphyVerdict.Unknown;
  const rises = feature(BodyFeature.WindowRise) > at(PASS, ActigraphyField.RiseLimit);
  if (rises || activity > at(PASS, ActigraphyField.ActivityLimit)) return ActigraphyVerdict.Wake;
  if (feature(EventFeature.EventShare) > 0) return ActigraphyVerdict.Sleep;
  const intervalSpread = feature(BreathingFeature.IntervalSpread);
  // The breathing analysis counts moving seconds in every waveform that it gets, however poor.
  if (isNaN(intervalSpread))
    return isNaN(feature(BreathingFeature.Activity)) ? ActigraphyVerdict.Sleep : ActigraphyVerdict.Unknown;
  const isStable =
    intervalSpread <= at(PASS, ActigraphyField.IntervalSpreadLimit) ||
    feature(BreathingFeature.AmplitudeSpread) <= at(PASS, ActigraphyField.AmplitudeSpreadLimit);
  return isStable ? ActigraphyVerdict.Sleep : ActigraphyVerdict.Wake;
}
