// Cheyne-Stokes breathing: events that recur every 40 to 90 s, with breathing that swells and fades between them.
// Obstructive apneas recur as regularly, but end with their largest breath.
import { greater, lesser } from '../dsp/math';
import { EventCode } from '../interface/events';
import { queueEvent } from '../state/event-queue';
import { profile } from '../state/profile';
import { envelopeAt } from './envelope';

/** 40 to 90 s, give or take the breath by which a trough's time is uncertain. */
const SHORTEST_CYCLE_S: i32 = 36;
const LONGEST_CYCLE_S: i32 = 94;
/** The AASM's. */
const FEWEST_CYCLES: i32 = 3;
/** The cycle is set by the blood's time from lungs to brain, so it changes little from one to the next. */
const LARGEST_CHANGE: f32 = 0.25;
/** The swell and the fade each take at least this share of the cycle, between these shares of their height. */
const SHORTEST_SLOPE: f32 = 0.1;
const SLOPE_FOOT: f32 = 0.15;
const SLOPE_TOP: f32 = 1 - SLOPE_FOOT;

let lastTroughS: i32 = -1;
let lastCycleS: i32 = 0;
let lastEventStartS: i32 = 0;
let runStartS: i32 = 0;
let runEndS: i32 = 0;
let cycles: i32 = 0;
let isForgiving = false;

/** The seconds from `foot` to `top`, going from one trough towards the other. */
function slopeSeconds(troughS: i32, otherTroughS: i32, foot: f32, top: f32): i32 {
  const direction = otherTroughS > troughS ? 1 : -1;
  let seconds = 0;
  for (let second = troughS; second != otherTroughS && !(envelopeAt(second) >= top); second += direction) {
    seconds = envelopeAt(second) > foot ? seconds + 1 : 0;
  }
  return seconds;
}

function swellsAndFades(fromS: i32, toS: i32): bool {
  let peak: f32 = 0;
  for (let second = fromS; second < toS; second++) {
    if (isNaN(envelopeAt(second))) return false;
    peak = greater(peak, envelopeAt(second));
  }
  const trough = greater(envelopeAt(fromS), envelopeAt(toS));
  const foot = trough + SLOPE_FOOT * (peak - trough);
  const top = trough + SLOPE_TOP * (peak - trough);
  const steepestS = lesser(<f32>slopeSeconds(fromS, toS, foot, top), <f32>slopeSeconds(toS, fromS, foot, top));
  return steepestS >= SHORTEST_SLOPE * <f32>(toS - fromS);
}

export function endCheyneStokes(): void {
  if (cycles >= FEWEST_CYCLES) queueEvent(EventCode.CheyneStokes, runStartS, runEndS);
  cycles = 0;
  isForgiving = false;
}

/** Ends a run whose next trough, with the event around it, is overdue. */
export function expireCheyneStokes(nowS: i32): void {
  if (nowS - lastTroughS > 2 * LONGEST_CYCLE_S) endCheyneStokes();
}

export function noteTrough(startS: i32, endS: i32): void {
  // Breath times alone do not show how deep a breath is.
  if (profile().hasBreathTimes) return;
  const troughS = (startS + endS) >> 1;
  const cycleS = troughS - lastTroughS;
  const isInRhythm = lastTroughS >= 0 && cycleS >= SHORTEST_CYCLE_S && cycleS <= LONGEST_CYCLE_S;
  const isRegular = <f32>abs(cycleS - lastCycleS) <= LARGEST_CHANGE * <f32>lastCycleS;
  if (isInRhythm && swellsAndFades(lastTroughS, troughS)) {
    if (!isRegular && cycles < FEWEST_CYCLES) cycles = 0;
    if (cycles++ == 0) runStartS = lastEventStartS;
    runEndS = endS;
    isForgiving = cycles >= FEWEST_CYCLES;
  } else if (isInRhythm && isForgiving) {
    // One cycle that an arousal has bent does not end an established run.
    isForgiving = false;
  } else {
    endCheyneStokes();
  }
  lastTroughS = troughS;
  lastCycleS = cycleS;
  lastEventStartS = startS;
}
