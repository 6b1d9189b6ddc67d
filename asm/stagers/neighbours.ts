// What the epochs around the one in hand show of movement and of irregularity. All stagers read both.
import { clamp, nearest32 } from '../dsp/math';
import { BodyFeature } from '../interface/body-features';
import { BreathingFeature } from '../interface/breathing-features';
import { feature } from '../state/io';
import { MISSING, Series, present } from './history';
import { Sign, irregularityOf, isUsable } from './irregularity';

const enum Movement {
  None = 0,
  Some = 1,
  /** Longer than a twitch, so that the sleeper was probably awake. */
  Large = 2,
}

const LARGE_MOVEMENT_S: f32 = 4;
const STEPS_PER_UNIT: f32 = 25;
/** Neither measure looks further ahead. */
export const NEIGHBOUR_REACH: i32 = 16;
/** Irregularity covers the last 5 minutes. So an epoch's own lies a little later, and an awakening lingers in it. */
const FEATURE_LAG: i32 = 2;
const FEATURE_EPOCHS: i32 = 10;
const IRREGULARITY_REACH: i32 = 10;
/** Of the weights, which are 1 for the farthest epochs and 11 for the nearest. */
const LEAST_WEIGHT: i32 = 15;

function movementOfRow(): i32 {
  if (!isUsable()) return MISSING;
  const moved = feature(BodyFeature.Moved);
  const movingS = feature(BreathingFeature.Activity);
  if (movingS >= LARGE_MOVEMENT_S) return Movement.Large;
  if (isNaN(moved) && isNaN(movingS)) return MISSING;
  return moved > 0 ? Movement.Some : Movement.None;
}

function valueAt(series: i32, distance: i32): i32 {
  return <i32>load<i8>(present(series) + distance);
}

/** The row is the epoch `distance` after the one in hand. */
export function rememberNeighbour(distance: i32): void {
  store<i8>(present(Series.Movement) + distance, <i8>movementOfRow());
  for (let sign = 0; sign < Sign.Count; sign++) {
    const steps = STEPS_PER_UNIT * irregularityOf(sign);
    store<i8>(present(Series.Irregularity + sign) + distance, <i8>(isNaN(steps) ? MISSING : nearest32(clamp(steps, -127, 127))));
  }
}

/** The share of epochs with movement within `reach`, the nearer weighing more. NaN where no sensor shows movement. */
export function movedShare(reach: i32): f32 {
  let moved = 0;
  let known = 0;
  for (let i = -reach; i <= reach; i++) {
    const movement = valueAt(Series.Movement, i);
    if (movement != MISSING) known += reach + 1 - abs(i);
    if (movement > Movement.None) moved += reach + 1 - abs(i);
  }
  return <f32>moved / <f32>known;
}

/** A weighted mean over 10 minutes, without what a large movement explains. NaN where too little is left. */
export function nearbyIrregularity(sign: Sign): f32 {
  const first = FEATURE_LAG - IRREGULARITY_REACH;
  let total = 0;
  let known = 0;
  let explained = 0;
  for (let i = first - FEATURE_EPOCHS; i <= FEATURE_LAG + IRREGULARITY_REACH; i++) {
    explained = valueAt(Series.Movement, i) == Movement.Large ? FEATURE_EPOCHS + 1 : max(0, explained - 1);
    const value = valueAt(Series.Irregularity + sign, i);
    if (i < first || explained > 0 || value == MISSING) continue;
    const weight = IRREGULARITY_REACH + 1 - abs(i - FEATURE_LAG);
    total += weight * value;
    known += weight;
  }
  return known < LEAST_WEIGHT ? NaN : <f32>total / (STEPS_PER_UNIT * <f32>known);
}

/** Live, the epochs to come are missing. */
export function hasPulseWithin(reach: i32): bool {
  for (let i = -reach; i <= reach; i++) if (valueAt(Series.Irregularity + Sign.Pulse, i) != MISSING) return true;
  return false;
}
