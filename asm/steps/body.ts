import { startAccelerometer, takeAcceleration } from '../accelerometer/intake';
import { exp } from '../dsp/math';
import { cleanBeats, takeBeatMarks } from '../heart/beats';
import { measureCoupling } from '../heart/coupling';
import { isImpostor } from '../heart/impostors';
import { measurePulse, takeHeartRates } from '../heart/pulse';
import { SURE, forgetTrackedRates } from '../heart/tracked';
import { forgetUsualRate } from '../heart/usual';
import { measureHeartVariability } from '../heart/variability';
import { BodyFeature, BodySignal } from '../interface/body-features';
import { BreathingFeature } from '../interface/breathing-features';
import { Status } from '../interface/layout';
import { measureMovement } from '../movement/activity';
import { takeCounts } from '../movement/counts';
import { INPUT, feature } from '../state/io';

export function startBody(signals: i32, accelerationHz: f64): void {
  if (signals & BodySignal.Acceleration) startAccelerometer(accelerationHz);
}

export function pushBody(signal: BodySignal, frames: i32): void {
  if (signal == BodySignal.Acceleration) takeAcceleration(INPUT, frames);
  else if (signal == BodySignal.Activity) takeCounts(INPUT, frames);
  else if (signal == BodySignal.HeartRate) takeHeartRates(INPUT, frames);
  else takeBeatMarks(INPUT, frames);
}

/** Returns the epoch's heart rate where it is sure, or else NaN. */
export function closeBody(epoch: i32): f32 {
  measureMovement(epoch);
  if (feature(BreathingFeature.Status) == <f32>Status.Absent || isImpostor(epoch)) {
    forgetTrackedRates(epoch);
    forgetUsualRate();
  }
  cleanBeats(epoch);
  const pulse = measurePulse(epoch);
  const heartRate: f32 = isNaN(pulse) ? NaN : exp(pulse);
  measureHeartVariability(epoch);
  measureCoupling(epoch, heartRate);
  return feature(BodyFeature.PulseCertainty) >= SURE ? heartRate : NaN;
}
