// Takes each frame through the filter to the candidates, the rhythm and its epoch's tally.
import { put } from '../dsp/floats';
import { greater } from '../dsp/math';
import { CandidateField, SnoreModel } from '../interface/sound-features';
import { CANDIDATE, PAUSE_FRAMES, candidateFrames, findCandidate } from './candidates';
import { Condition, EPOCH_FRAMES, Frame } from './frames';
import { measureRhythm, takeEnergy } from './rhythm';
import { snoreScore } from './score';
import { clearTally, tallyOf } from './tally';
import { EPOCH_TICKS, tickAt } from './ticks';
import { energy, suppressNoise } from './wiener';

export const NO_SNORE: f32 = -(<f32>SnoreModel.MostScore);

let candidatesSoFar: i32 = 0;
let epoch: i32 = 0;
/** The frames of the epoch that are done. */
let position: i32 = 0;
let ticks: i32 = 0;
let bestScore: f32 = NO_SNORE;

/** The number of candidates so far. `CANDIDATE` holds the last. */
export function candidates(): i32 {
  return candidatesSoFar;
}

function judgeCandidate(): void {
  const score = snoreScore(CANDIDATE);
  put(CANDIDATE, CandidateField.Score, score);
  candidatesSoFar++;
  bestScore = greater(bestScore, score);
  if (score <= 0) return;
  const tally = tallyOf(epoch);
  tally.lastSnoreEnd = position - PAUSE_FRAMES;
  if (tally.snores++ == 0) tally.firstSnoreStart = tally.lastSnoreEnd - candidateFrames();
  tally.snoreFrames += candidateFrames();
}

function count(condition: Condition): void {
  const tally = tallyOf(epoch);
  if (condition == Condition.Missing) {
    tally.missingFrames++;
    return;
  }
  if (condition == Condition.Flat) tally.flatFrames++;
  if (condition == Condition.Clipped) tally.clippedFrames++;
  tally.totalEnergy += energy();
  tally.peakEnergy = greater(tally.peakEnergy, energy());
}

function endTick(): void {
  const tick = tickAt(++ticks);
  measureRhythm(tick);
  tick.snoreScore = bestScore;
  bestScore = NO_SNORE;
}

export function listen(frame: Frame): void {
  position++;
  suppressNoise(frame);
  count(frame.condition);
  takeEnergy(frame.condition == Condition.Missing ? NaN : energy());
  if (findCandidate(frame)) judgeCandidate();
  if ((position * EPOCH_TICKS) % EPOCH_FRAMES < EPOCH_TICKS) endTick();
  if (position < EPOCH_FRAMES) return;
  position = 0;
  clearTally(++epoch);
}
