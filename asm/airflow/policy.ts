// The target pressure, in cmH2O. `need` is the pressure that events in sleep have called for, and the stage decides
// whether it is applied. `stepTarget` enforces the limits of pressure and of its rate of change.
import { clamp, greater, lesser } from '../dsp/math';
import { CauseCode, EventCode } from '../interface/events';
import { PressureFault, PressureRate, Sleep } from '../interface/pressure';
import { faults, isInhaling } from './circuit';

const CLOSED_APNEA_RISE: f32 = 1.5;
const NARROW_EVENT_RISE: f32 = 0.75;
/** An event of unknown cause may be central, which pressure makes worse: it counts for little, and only so far. */
const UNKNOWN_EVENT_RISE: f32 = 0.25;
const UNKNOWN_EVENT_CEILING: f32 = 10;
/** For an epoch that is flat, or snoring, throughout. */
const FLATTENING_RISE: f32 = 1;
const SNORE_RISE: f32 = 1;
const ONSET_RISE: f32 = 1;
/** Events are reported late, before a rise has had its effect. So `need` stays within this of the present pressure. */
const LARGEST_LEAD: f32 = 3;
/** After 5 quiet minutes of non-REM sleep, the need falls by this share of its excess an epoch: to half in 70 minutes. */
const QUIET_EPOCHS: i32 = 10;
const EASING: f32 = 0.005;
/** Wake must last 2 minutes, free of obstruction, so that a brief arousal does not lower the pressure. */
const AWAKE_EPOCHS: i32 = 4;
/** An inspiration that lasts longer is a leak. */
const LONGEST_SUPPORT_S: f32 = 3;
/** Leaves room for rounding, so that the rates are strict limits. */
const RATE_MARGIN: f32 = 0.98;

let stepS: f32 = 0;
let lowest: f32 = 0;
let highest: f32 = 0;
let support: f32 = 0;
let risePerStep: f32 = 0;
let fallPerStep: f32 = 0;

let need: f32 = 0;
let level: f32 = 0;
let boost: f32 = 0;
let inhalingS: f32 = 0;
let sleep: Sleep = Sleep.Unknown;
let awakeEpochs: i32 = AWAKE_EPOCHS;
let quietEpochs: i32 = 0;
let hasFaultInEpoch = false;

export function startPolicy(secondsPerStep: f32, low: f32, high: f32, inhaleSupport: f32, risePerS: f32, fallPerS: f32): void {
  stepS = secondsPerStep;
  lowest = level = low;
  highest = high;
  support = inhaleSupport;
  risePerStep = RATE_MARGIN * risePerS * stepS;
  fallPerStep = RATE_MARGIN * fallPerS * stepS;
  need = lesser(low + ONSET_RISE, high - support);
}

function raiseNeed(rise: f32, ceiling: f32): void {
  // More pressure only makes a leak worse, and a faulty sensor's findings mean nothing.
  if (!(rise > 0) || hasFaultInEpoch) return;
  need = greater(need, lesser(need + rise, lesser(ceiling, level + LARGEST_LEAD)));
  need = lesser(need, highest - support);
  quietEpochs = 0;
}

export function noteEvent(code: EventCode, cause: CauseCode): void {
  if (cause == CauseCode.Central || (code != EventCode.Apnea && code != EventCode.Hypopnea && code != EventCode.Rera)) return;
  if (cause == CauseCode.Unknown) {
    if (awakeEpochs == 0) raiseNeed(UNKNOWN_EVENT_RISE, UNKNOWN_EVENT_CEILING);
    return;
  }
  raiseNeed(code == EventCode.Apnea ? CLOSED_APNEA_RISE : NARROW_EVENT_RISE, highest);
  // An obstruction proves sleep, even if the stager takes the gasps after it for wake.
  if (!hasFaultInEpoch) awakeEpochs = 0;
}

/** `flattening` and `snoring` are 0 to 1, or NaN. */
export function noteEpoch(stage: Sleep, flattening: f32, snoring: f32): void {
  sleep = stage;
  if (stage == Sleep.Awake) awakeEpochs = min(awakeEpochs + 1, AWAKE_EPOCHS);
  else if (stage != Sleep.Unknown) awakeEpochs = 0;
  if (awakeEpochs < AWAKE_EPOCHS) {
    raiseNeed(FLATTENING_RISE * clamp(flattening, 0, 1), highest);
    raiseNeed(SNORE_RISE * clamp(snoring, 0, 1), highest);
  }
  quietEpochs = min(quietEpochs + 1, QUIET_EPOCHS);
  if (stage == Sleep.NonRem && quietEpochs == QUIET_EPOCHS) need -= EASING * greater(need - lowest - ONSET_RISE, 0);
  hasFaultInEpoch = false;
}

export function stepTarget(): f32 {
  if (faults()) hasFaultInEpoch = true;
  let goal = awakeEpochs == AWAKE_EPOCHS ? lowest : need;
  if (sleep == Sleep.Rem) goal = greater(goal, level);
  if (faults() & PressureFault.Sensor) goal = level;
  level = clamp(goal, level - fallPerStep, level + risePerStep);

  inhalingS = isInhaling() ? inhalingS + stepS : 0;
  const swing = RATE_MARGIN * <f32>PressureRate.SwingPerS * stepS;
  boost = clamp(isInhaling() && inhalingS <= LONGEST_SUPPORT_S ? support : 0, boost - swing, boost + swing);
  return clamp(level + boost, lowest, highest);
}
