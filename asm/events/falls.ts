// Apneas and hypopneas as falls in the size of breathing. A step's level is the swing in the 10 s that start there,
// over the usual size. A fall counts only once breathing comes back, which a change of posture does not do.
import { greater, lesser } from '../dsp/math';
import { noiseShare } from '../evidence/measure';
import { EventCode } from '../interface/events';
import { Timing } from '../interface/layout';
import { HYPOPNEA_LEVEL, LONGEST_APNEA_S, PAUSE_LEVEL, RECOVERY_S, TURN_S } from '../state/band';
import { profile } from '../state/profile';
import { Flag, countFlagged, flags } from '../state/timeline';
import { LEARNING_STEPS, forgetBaseline, isBreathingSteady, learnBaseline, seedBaseline, sizeAhead, usualSize } from './baseline';
import { extendEnvelope } from './envelope';
import { BREATH_STEPS, PAUSE_STEPS, STEPS_PER_S, excursion, excursionAboutRamp, viewChest } from './excursion';
import { eventDensity, horizonS, markEvent, recordEvent } from './record';

/** A pause is an apnea only if its core is still. With small breaths throughout, it is a hypopnea. */
const CORE_STEPS: i32 = 6 * STEPS_PER_S;
/** Each kind of fall is over halfway to the next level up. */
const DEEP_LEVEL: f32 = (PAUSE_LEVEL + HYPOPNEA_LEVEL) / 2;
const RECOVERED_LEVEL: f32 = (HYPOPNEA_LEVEL + 1) / 2;
/** The events a minute, and the size of the breaths after a fall, that each make a whole second sign. */
const RUN_DENSITY: f32 = 0.5;
const AROUSAL_LEVEL: f32 = 1.8;
/** A low window may take in half of a normal breath, which is no part of the hypopnea. */
const HALF_BREATH_STEPS: i32 = BREATH_STEPS / 2;
/** Breathing that has not come back this long after the fall has found a new level. */
const RECOVERY_STEPS: i32 = RECOVERY_S * STEPS_PER_S + BREATH_STEPS;
/** A whole turn takes this long. Movement within as long either way can change the posture, or take the sleeper out of bed. */
const LONG_TURN_S: i32 = 5;
/** After one, the documented amplifier's coupling swings on for this long, and can hide the new posture's size. */
const SETTLING_S: i32 = 25;

/** Airflow keeps its size whatever the posture. */
function isNearTurn(second: i32): bool {
  return !profile().isSpeed && countFlagged(second - LONG_TURN_S, second + LONG_TURN_S, Flag.Moving) >= TURN_S;
}

/** I and Q are bounded, so the fast track of a turn can have little left once it is smoothed. That is no fall. */
function holdsTurn(step: i32): bool {
  return profile().isRadar && countFlagged(step / STEPS_PER_S, (step + PAUSE_STEPS) / STEPS_PER_S, Flag.Moving) > TURN_S;
}

function endsInTurn(step: i32): bool {
  return isNearTurn((step + PAUSE_STEPS) / STEPS_PER_S);
}

/** The first and last step whose level was under a threshold. */
@unmanaged
class Fall {
  first: i32 = 0;
  last: i32 = 0;
  isOpen: bool = false;
  followsTurn: bool = false;
  isSettling: bool = false;

  extend(step: i32): void {
    if (!this.isOpen) {
      this.first = step;
      this.followsTurn = isNearTurn(step / STEPS_PER_S);
      this.isSettling = profile().isRadar && countFlagged(this.startS - SETTLING_S, this.startS, Flag.Moving) >= LONG_TURN_S;
    }
    this.isOpen = true;
    this.last = step;
  }

  get startS(): i32 {
    return (this.first + 1) / STEPS_PER_S;
  }

  get endS(): i32 {
    return (this.last + PAUSE_STEPS + 2) / STEPS_PER_S;
  }

  /** Stillness between two large movements is another posture, or a moment out of bed. */
  liesBetweenTurns(step: i32): bool {
    return (this.followsTurn || this.isSettling) && endsInTurn(step);
  }
}

const apnea = changetype<Fall>(memory.data(offsetof<Fall>(), 16));
const dip = changetype<Fall>(memory.data(offsetof<Fall>(), 16));
let dipLevel: f32 = 0;
let dipHoldsApnea: bool = false;
let pauseIsStill: bool = false;
let lastSeen: i32 = -1;
/** Nothing can fall before breathing has been seen. */
let hasBreathed: bool = false;

export function forgetFalls(): void {
  apnea.isOpen = dip.isOpen = hasBreathed = false;
  forgetBaseline();
}

/** After a turn, breathing has a new size if nearly all of it is too small, or as much too large, to count as recovered. */
function followPosture(step: i32): void {
  const second = step / STEPS_PER_S;
  const hasSettled = flags(second - 1) & Flag.Moving && !(flags(second) & Flag.Moving);
  if (!hasSettled || !isNearTurn(second)) return;
  const high = sizeAhead(step, 0.9) / usualSize();
  // If all that follows is as still as an apnea, it may be one.
  const isSmaller = high >= profile().stillLevel && high < RECOVERED_LEVEL;
  if (!isSmaller && !(RECOVERED_LEVEL * sizeAhead(step, 0.1) > usualSize())) return;
  apnea.isOpen = dip.isOpen = false;
  seedBaseline(step);
}

/** After a deep breath the chest, or an amplifier, settles slowly. That is a pause too, if it is still but for that ramp. */
function isPause(step: i32, level: f32): bool {
  if (level < PAUSE_LEVEL) return true;
  return level < DEEP_LEVEL && excursionAboutRamp(step, PAUSE_STEPS) < profile().stillLevel * usualSize();
}

/** Noise raises the usual size as much as it can lower a window's. */
function exceedsNoise(level: f32): bool {
  return 1 - level > 2 * noiseShare();
}

function isStill(step: i32): bool {
  const limit = (profile().stillLevel + noiseShare()) * usualSize();
  for (let core = step; core + CORE_STEPS <= step + PAUSE_STEPS; core += 2) {
    if (excursionAboutRamp(core, CORE_STEPS) < limit) return true;
  }
  return false;
}

function followApnea(step: i32, level: f32): void {
  if (isPause(step, level)) {
    pauseIsStill = (apnea.isOpen && pauseIsStill) || isStill(step);
    apnea.extend(step);
  }
  if (!apnea.isOpen) return;
  if (level >= DEEP_LEVEL) {
    apnea.isOpen = false;
    if (pauseIsStill && exceedsNoise(PAUSE_LEVEL) && !apnea.liesBetweenTurns(step))
      recordEvent(EventCode.Apnea, apnea.startS, apnea.endS);
  } else if (step + PAUSE_STEPS - apnea.first > LONGEST_APNEA_S * STEPS_PER_S) {
    forgetFalls();
  }
}

/**
 * A fall of 30 % is common in healthy sleep. With no oximeter it needs a second sign, and a deeper fall less of one: a run of
 * events, an arousal after it, or steady breathing before it. Signs add up. A turn could explain the last two.
 */
function countSecondSigns(step: i32): f32 {
  const run = eventDensity() / RUN_DENSITY;
  if (endsInTurn(step)) return run;
  const recovery = excursion(step + PAUSE_STEPS - STEPS_PER_S, PAUSE_STEPS) / usualSize();
  return run + f32(isBreathingSteady()) + (recovery > 1 ? (recovery - 1) / (AROUSAL_LEVEL - 1) : 0);
}

function isHypopnea(step: i32): bool {
  if (dip.isSettling) return false;
  if (dipHoldsApnea || (dip.last - dip.first < HALF_BREATH_STEPS && dipLevel >= PAUSE_LEVEL) || dip.liesBetweenTurns(step))
    return false;
  if (dip.endS - dip.startS > LONGEST_APNEA_S || !exceedsNoise(dipLevel)) return false;
  return dipLevel + profile().hypopneaMargin < PAUSE_LEVEL + (HYPOPNEA_LEVEL - PAUSE_LEVEL) * countSecondSigns(step);
}

function followDip(step: i32, level: f32): void {
  if (level < HYPOPNEA_LEVEL) {
    dipLevel = dip.isOpen ? lesser(dipLevel, level) : level;
    dipHoldsApnea = (apnea.isOpen && pauseIsStill) || (dip.isOpen && dipHoldsApnea);
    dip.extend(step);
  }
  if (!dip.isOpen) return;
  if (level >= RECOVERED_LEVEL) {
    dip.isOpen = false;
    if (isHypopnea(step)) recordEvent(EventCode.Hypopnea, dip.startS, dip.endS);
  } else if (step - dip.last > RECOVERY_STEPS) {
    dip.isOpen = false;
  } else if (!apnea.isOpen && step - dip.first > LONGEST_APNEA_S * STEPS_PER_S) {
    forgetFalls();
  }
}

/** Returns the step's level. */
function follow(step: i32, canSeed: bool): f32 {
  const swing = excursion(step, PAUSE_STEPS);
  if (!isNaN(swing)) {
    // The sensor may have moved during a gap. An apnea that ran into it stays open only for `finishFalls`.
    if (step != lastSeen + 1) forgetFalls();
    lastSeen = step;
  }
  if (step % STEPS_PER_S == 0) {
    followPosture(step);
    if (canSeed && lastSeen == step && isNaN(usualSize())) seedBaseline(step);
    const centreS = (step + PAUSE_STEPS - BREATH_STEPS / 2) / STEPS_PER_S;
    extendEnvelope(centreS + 1, excursion(step + PAUSE_STEPS - BREATH_STEPS, BREATH_STEPS) / usualSize());
  }
  const level = holdsTurn(step) ? greater(swing / usualSize(), 1) : swing / usualSize();
  if (level >= HYPOPNEA_LEVEL) hasBreathed = true;
  if (isNaN(level) || !hasBreathed) return level;
  followApnea(step, level);
  if (hasBreathed) followDip(step, level);
  if (!dip.isOpen && !isNaN(usualSize()) && step % LEARNING_STEPS == 0) learnBaseline(step + (PAUSE_STEPS - BREATH_STEPS) / 2);
  return level;
}

/** Marks the deep falls that are under way or in sight, short of the next movement. */
function markAhead(fromS: i32): void {
  if (dip.isOpen && dipLevel < DEEP_LEVEL && !dip.followsTurn) markEvent(dip.startS, dip.endS);
  for (let second = fromS; second < horizonS() && !(flags(second) & Flag.Moving); second++) {
    const step = second * STEPS_PER_S;
    if (excursion(step, PAUSE_STEPS) < DEEP_LEVEL * usualSize()) markEvent(second, (step + PAUSE_STEPS) / STEPS_PER_S);
  }
}

/** Follows the windows that start in the epoch, and returns their lowest level. */
export function findFalls(startS: i32, canSeed: bool): f32 {
  const endS = startS + Timing.EpochS;
  viewChest(startS, horizonS());
  let lowest: f32 = NaN;
  for (let step = startS * STEPS_PER_S; step < endS * STEPS_PER_S; step++) {
    const level = follow(step, canSeed);
    if (isNaN(lowest) || level < lowest) lowest = level;
  }
  markAhead(endS);
  return lowest;
}

/** Follows what is left after the last full epoch. A pause counts if it was under way when the signal ended. */
export function finishFalls(startS: i32): void {
  viewChest(startS, horizonS());
  for (let step = startS * STEPS_PER_S; step < horizonS() * STEPS_PER_S; step++) follow(step, false);
  if (!apnea.isOpen || apnea.followsTurn || !exceedsNoise(PAUSE_LEVEL)) return;
  recordEvent(pauseIsStill ? EventCode.Apnea : EventCode.Hypopnea, apnea.startS, apnea.endS);
}
