// Decides, epoch by epoch, whether someone is there. Leaving a bed shows as movement, so a sleeper who fades without any is lost.
import { Status, Timing } from '../interface/layout';
import { echoSize } from '../radar/demodulation';
import { SLOWEST_RATE, TURN_S } from '../state/band';
import { profile } from '../state/profile';
import { Flag, countFlagged } from '../state/timeline';
import { EPOCH_BLOCKS, Sign, isQuiet, movingSeconds, signOfLife } from './life-signs';
import { VIEW_BLOCKS, expectBreathing, forgetBreathing, hasCeased, isBreathingFound, showsBreathing } from './measure';
import { VIEW_S, findPeak } from './spectrum';

/** Getting out of bed is at least a turn in each of two blocks. */
const LEAVING_S: i32 = 2 * TURN_S;
/** A simulated fan's sweep holds more than this share of all slow motion, and leaves less than this share of a body's echo. */
const SWEEP_SHARE: f32 = 0.45;
const FADED_SHARE: f32 = 0.6;
/** For this long, a sweep or a movement may still explain what is seen. Noise seems to breathe for half as long at most. */
const MEMORY_EPOCHS: i32 = 6;

let isPresent: bool = false;
/** Whether a sleeper or an empty bed has been seen yet. */
let isSettled: bool = false;
let lostEpochs = 0;
/** The epochs that showed breathing since the sleeper last could have left. */
let stayedEpochs = 0;
let sleeperEcho: f32 = 0;
let sinceSweep = MEMORY_EPOCHS;

export function startPresence(): void {
  isPresent = !profile().isRadar;
  expectBreathing();
}

function hasMovedBefore(block: i32): bool {
  return movingSeconds(block - 1) + movingSeconds(block - 2) >= LEAVING_S;
}

/** The quiet must outlast the view, and so an apnea of a minute: by a block after a movement, and else by an epoch. */
function hasBeenQuiet(first: i32): bool {
  let start = first + VIEW_BLOCKS;
  while (start > first - EPOCH_BLOCKS && start > 0 && isQuiet(start - 1)) start--;
  return first - start >= (hasMovedBefore(start) ? 1 : EPOCH_BLOCKS);
}

/** An oscillating fan's housing moves much like a chest, but takes over 11 s a sweep. Looks at this epoch and the next. */
function isSweep(epoch: i32): bool {
  const first = epoch * Timing.EpochS;
  if (!profile().isPair || countFlagged(first, first + VIEW_S, Flag.Moving | Flag.Jump) >= LEAVING_S) return false;
  const peak = findPeak(first, VIEW_S, 60 / <f32>VIEW_S);
  return peak.rate < SLOWEST_RATE && peak.share > SWEEP_SHARE;
}

function seesSleeper(epoch: i32, hasMoved: bool): bool {
  const first = epoch * EPOCH_BLOCKS;
  const wasSweep = sinceSweep == 0;
  // Someone who breathes as slowly as a fan sweeps has not walked off, and still has the echo that they had.
  const mayBeGone = !isPresent || hasMoved || echoSize() < FADED_SHARE * sleeperEcho;
  sinceSweep = mayBeGone && isSweep(epoch) ? 0 : min(sinceSweep + 1, MEMORY_EPOCHS);
  if (isPresent) {
    // One epoch of the fan alone could be an apnea.
    const isFanAlone = sinceSweep == 0 && (wasSweep || hasMoved);
    if (!isFanAlone && !(hasCeased() && hasBeenQuiet(first))) return true;
  } else {
    const hasWalkedIn = hasMovedBefore(first) || hasMovedBefore(first + 2) || hasMovedBefore(first + EPOCH_BLOCKS + 1);
    const isNoFan = sinceSweep == MEMORY_EPOCHS || (sinceSweep > 0 && hasWalkedIn);
    if (isNoFan) return isBreathingFound();
  }
  forgetBreathing();
  return false;
}

/** Call it for an epoch without a signal, in which a sleeper can leave unseen. */
export function missEpoch(status: Status): void {
  if (lostEpochs == 0 || status == Status.Absent) stayedEpochs = 0;
}

/** Call it for each other epoch, once its evidence is weighed. */
export function judgePresence(epoch: i32): Status {
  const first = epoch * EPOCH_BLOCKS;
  const hasMoved = hasMovedBefore(first - 1) || hasMovedBefore(first) || hasMovedBefore(first + 1);
  isPresent = seesSleeper(epoch, hasMoved);
  if (hasMoved || hasMovedBefore(first + 2) || hasMovedBefore(first + EPOCH_BLOCKS)) stayedEpochs = 0;
  if (isPresent && sinceSweep > 0 && showsBreathing()) {
    stayedEpochs++;
    if (signOfLife(first + VIEW_BLOCKS - 1) == Sign.Clear)
      sleeperEcho = sleeperEcho > 0 ? sleeperEcho + 0.1 * (echoSize() - sleeperEcho) : echoSize();
  }
  const isLost = !isPresent && stayedEpochs >= MEMORY_EPOCHS && lostEpochs < Timing.MaxNightEpochs;
  lostEpochs = isLost ? lostEpochs + 1 : 0;
  isSettled = isSettled || isPresent;
  if (isPresent) return Status.Usable;
  if (!isLost) stayedEpochs = 0;
  // A sensor on the body that shows no breathing has come off; it cannot tell that the bed is empty.
  if (!profile().isRadar) return Status.PoorSignal;
  if (isLost) return Status.Lost;
  // Nor can a radar whose signal is cut up, unless what it had seen has ceased. At first, a movement may be a blurred jump: but
  // not in the first second, where the filters' start looks like one.
  const cutS = countFlagged(
    max(epoch * Timing.EpochS, 1),
    (epoch + 1) * Timing.EpochS,
    isSettled ? Flag.Jump : Flag.Jump | Flag.Moving,
  );
  if (cutS > 0 && !(isSettled && hasCeased())) return Status.PoorSignal;
  isSettled = true;
  return Status.Absent;
}
