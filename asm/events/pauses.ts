// Events from breath times alone. An apnea is a long interval. A hypopnea is 10 s in which the rate, which is all that
// such a signal shows of ventilation, falls by 30 %.
import { put } from '../dsp/floats';
import { lesser } from '../dsp/math';
import { quantile } from '../dsp/statistics';
import { EventCode } from '../interface/events';
import { HYPOPNEA_LEVEL, LONGEST_APNEA_S, SHORTEST_EVENT_S } from '../state/band';
import { TICKS_PER_S, breathCount, breathEndTick, breathInterval, oldestBreath } from '../state/breaths';
import * as scratch from '../state/scratch';
import { extendEnvelope } from './envelope';
import { markEvent, recordEvent } from './record';

/** About two minutes, as for the usual size. */
const USUAL_BREATHS: i32 = 32;
/** Below the median, since in severe apnea every third interval is a pause. */
const USUAL_QUANTILE: f32 = 0.4;
/** Air moves for about this share of a usual interval; the rest of a long one is pause. */
const BREATHING_SHARE: f32 = 0.5;

const SORTED = scratch.first(4 * USUAL_BREATHS);

let nextBreath: i32 = 0;
let isSlow = false;
let slowStartS: i32 = 0;
let slowEndS: i32 = 0;
/** No hypopnea reaches back past this breath, which followed the last event. */
let firstFreeBreath: i32 = 0;

function secondAt(breath: i32, earlierS: f32): i32 {
  return (breathEndTick(breath) - <i32>(earlierS * <f32>TICKS_PER_S) + TICKS_PER_S / 2) / TICKS_PER_S;
}

/** From the breaths before, or at the start from those after. */
function usualInterval(breath: i32): f32 {
  const first = max(oldestBreath(), breath - USUAL_BREATHS);
  let count = 0;
  for (let i = first; i < min(first + USUAL_BREATHS, breathCount()); i++) {
    if (breathInterval(i) > 0) put(SORTED, count++, breathInterval(i));
  }
  return quantile(SORTED, count, USUAL_QUANTILE);
}

function endSlowing(breath: i32): void {
  if (!isSlow) return;
  isSlow = false;
  firstFreeBreath = breath;
  if (slowEndS - slowStartS <= LONGEST_APNEA_S) recordEvent(EventCode.Hypopnea, slowStartS, slowEndS);
}

/** Returns the rate over the last 10 s or so, over the usual rate. */
function follow(breath: i32): f32 {
  const interval = breathInterval(breath);
  const usual = usualInterval(breath);
  const isSeen = interval <= <f32>LONGEST_APNEA_S;
  extendEnvelope(secondAt(breath, 0), isSeen ? usual / interval : NaN);
  const pauseS = interval - BREATHING_SHARE * usual;
  if (!isSeen || (pauseS >= <f32>SHORTEST_EVENT_S && usual < HYPOPNEA_LEVEL * interval)) {
    isSlow = false;
    firstFreeBreath = breath + 1;
    if (!isSeen) return NaN;
    recordEvent(EventCode.Apnea, secondAt(breath, pauseS), secondAt(breath, 0));
    return usual / interval;
  }

  let spanS: f32 = 0;
  let count = 0;
  const most = breath + 1 - max(firstFreeBreath, oldestBreath());
  while (count < most && spanS < <f32>SHORTEST_EVENT_S) spanS += breathInterval(breath - count++);
  const level = spanS >= <f32>SHORTEST_EVENT_S ? (usual * <f32>count) / spanS : NaN;
  if (level < HYPOPNEA_LEVEL) {
    if (!isSlow) slowStartS = secondAt(breath, spanS);
    slowEndS = secondAt(breath, 0);
    isSlow = true;
  } else {
    endSlowing(breath);
  }
  return level;
}

/** Follows the breaths that are known, and returns the lowest level among them. */
export function findPauses(): f32 {
  let lowest: f32 = Infinity;
  for (nextBreath = max(nextBreath, oldestBreath()); nextBreath < breathCount(); nextBreath++)
    lowest = lesser(lowest, follow(nextBreath));
  if (isSlow) markEvent(slowStartS, slowEndS);
  return lowest < Infinity ? lowest : NaN;
}

export function finishPauses(): void {
  endSlowing(nextBreath);
}
