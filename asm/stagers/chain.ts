// Forward-backward and Viterbi over a night of any length in fixed memory. A backward sweep leaves its messages at the
// end of every block; the forward sweep then redoes them one block at a time. All values are logarithms.
import { at, fill, put, slice } from '../dsp/floats';
import { exp } from '../dsp/math';
import { largest } from '../dsp/statistics';
import { ModelShape, VerdictField } from '../interface/model';
import { showsNoStages } from './checks';
import { BLOCK, NIGHT, SCORES, STATES, VECTOR_BYTES, chainFloats } from './pass';
import { logSum } from './scores';

/** A backward message is two vectors: over all later paths, and of the best one. */
const MESSAGE_BYTES: usize = 2 * VECTOR_BYTES;
const BLOCK_EPOCHS: i32 = ModelShape.BlockEpochs;

export const VERDICT: usize = memory.data(VerdictField.End * 4, 16);
const FORWARD: usize = memory.data(STATES * 4, 16);
const BACKWARD: usize = memory.data(2 * STATES * 4, 16);
const NEXT: usize = memory.data(2 * STATES * 4, 16);
const STAYING: usize = memory.data(STATES * 4, 16);
const NO_MESSAGE: usize = memory.data(2 * STATES * 4, 16);

/** The score of being in a stage at an epoch, after another one at the epoch before. */
function edge(scores: usize, from: i32, to: i32): f32 {
  return at(chainFloats(), STATES * (1 + from) + to) + at(scores, to) + (from == to ? 0 : at(scores, STATES + to));
}

/** Keeps the values small; only their differences matter. */
function level(vector: usize, into: usize): void {
  const top = largest(vector, STATES);
  for (let state = 0; state < STATES; state++) put(into, state, at(vector, state) - top);
}

export function likeliest(vector: usize): i32 {
  let best = 0;
  for (let state = 1; state < STATES; state++) if (at(vector, state) > at(vector, best)) best = state;
  return best;
}

/** Turns an epoch's message in BACKWARD into that of the epoch before. */
function stepBack(scores: usize): void {
  for (let from = 0; from < STATES; from++) {
    for (let to = 0; to < STATES; to++) {
      const all = edge(scores, from, to) + at(BACKWARD, to);
      const best = edge(scores, from, to) + at(BACKWARD, STATES + to);
      put(NEXT, from, to == 0 ? all : logSum(at(NEXT, from), all));
      if (to == 0 || best > at(NEXT, STATES + from)) put(NEXT, STATES + from, best);
    }
  }
  level(NEXT, BACKWARD);
  level(NEXT + VECTOR_BYTES, BACKWARD + VECTOR_BYTES);
}

/** Leaves the epoch's probabilities, and the likeliest stage or the next one on the likeliest path, in VERDICT. */
function stepForward(scores: usize, backward: usize, isFirst: bool, followsPath: bool): void {
  const previous = <i32>at(VERDICT, VerdictField.Stage);
  const onPath = slice(NEXT, STATES);
  for (let to = 0; to < STATES; to++) {
    const start = at(chainFloats(), to) + at(scores, to);
    let all = at(FORWARD, 0) + edge(scores, 0, to);
    for (let from = 1; from < STATES; from++) all = logSum(all, at(FORWARD, from) + edge(scores, from, to));
    put(NEXT, to, isFirst ? start : all);
    put(STAYING, to, isFirst ? 1 : exp(at(FORWARD, to) + edge(scores, to, to) - all));
    put(onPath, to, (isFirst ? start : edge(scores, previous, to)) + at(backward, STATES + to));
  }
  level(NEXT, FORWARD);
  for (let state = 0; state < STATES; state++) put(VERDICT, state, at(FORWARD, state) + at(backward, state));
  level(VERDICT, VERDICT);
  let total: f32 = 0;
  for (let state = 0; state < STATES; state++) total += exp(at(VERDICT, state));
  let change: f32 = 0;
  for (let state = 0; state < STATES; state++) {
    put(VERDICT, state, exp(at(VERDICT, state)) / total);
    change += at(VERDICT, state) * (1 - at(STAYING, state));
  }
  put(VERDICT, VerdictField.Stage, <f32>likeliest(followsPath ? onPath : VERDICT));
  put(VERDICT, VerdictField.ChangeProbability, change);
}

/** From the epochs so far, with the scores in hand. */
export function judgeLive(offset: i32): void {
  stepForward(SCORES, NO_MESSAGE, offset == 0, false);
  put(VERDICT, VerdictField.IsEven, showsNoStages(true) ? 1 : 0);
}

/** From the scores in hand alone, in a final pass. */
export function judgeAlone(): void {
  stepForward(SCORES, NO_MESSAGE, true, false);
  put(VERDICT, VerdictField.IsEven, showsNoStages(false) ? 1 : 0);
}

function checkpoint(offset: i32): usize {
  return NIGHT + <usize>(offset / BLOCK_EPOCHS) * MESSAGE_BYTES;
}

/** An epoch's two vectors of scores, and then its backward message. */
function inBlock(offset: i32): usize {
  return BLOCK + <usize>(offset % BLOCK_EPOCHS) * 2 * MESSAGE_BYTES;
}

/** For each epoch from the last to the first, with its scores in hand. */
export function sweepBack(offset: i32, isLast: bool): void {
  if (isLast) fill(BACKWARD, 2 * STATES, 0);
  if (isLast || (offset + 1) % BLOCK_EPOCHS == 0) memory.copy(checkpoint(offset), BACKWARD, MESSAGE_BYTES);
  stepBack(SCORES);
}

export function keepScores(offset: i32): void {
  memory.copy(inBlock(offset), SCORES, MESSAGE_BYTES);
}

/** Once a block's scores are kept, up to its last epoch. */
export function redoBlock(last: i32): void {
  memory.copy(BACKWARD, checkpoint(last), MESSAGE_BYTES);
  for (let offset = last; offset >= last - (last % BLOCK_EPOCHS); offset--) {
    memory.copy(inBlock(offset) + MESSAGE_BYTES, BACKWARD, MESSAGE_BYTES);
    stepBack(inBlock(offset));
  }
}

/** For each epoch of a redone block, in order. */
export function judgeFinal(offset: i32, followsPath: bool): void {
  stepForward(inBlock(offset), inBlock(offset) + MESSAGE_BYTES, offset == 0, followsPath);
  put(VERDICT, VerdictField.IsEven, showsNoStages(false) ? 1 : 0);
}
