// What `lda` adds to its epoch-by-epoch verdicts: a rule for what is plain, and a pass that mends impossible sequences.
import { at, put } from '../dsp/floats';
import { greater } from '../dsp/math';
import { largest } from '../dsp/statistics';
import { BreathingFeature } from '../interface/breathing-features';
import { StageCode } from '../interface/layout';
import { VerdictField } from '../interface/model';
import { feature } from '../state/io';
import { VERDICT, likeliest } from './chain';
import { NIGHT, SCORES, STATES } from './pass';

const HEAVY_MOVEMENT_S: f32 = 20;
const PLAIN_MARGIN: f32 = 3;
/** Deep and REM sleep take at least 2 minutes. */
const SHORTEST_RUN: i32 = 4;
/** REM that starts and ends in wake is believed only after 10 minutes. */
const SHORTEST_REM_IN_WAKE: i32 = 20;

/** With the epoch's row and scores in hand. */
export function applyPlainRules(): void {
  if (!(feature(BreathingFeature.Activity) > HEAVY_MOVEMENT_S)) return;
  put(SCORES, StageCode.Wake, greater(at(SCORES, StageCode.Wake), largest(SCORES, STATES) + PLAIN_MARGIN));
}

/** Live, nobody goes straight from wake into deep or REM sleep. */
export function mendLiveVerdict(previous: StageCode): void {
  const isLeap = previous == StageCode.Wake && at(VERDICT, VerdictField.Stage) >= <f32>StageCode.Deep;
  if (isLeap) put(VERDICT, VerdictField.Stage, <f32>StageCode.Light);
}

export function keepStage(offset: i32): void {
  store<u8>(NIGHT + <usize>offset, <u8>likeliest(SCORES));
}

export function keptStage(offset: i32): i32 {
  return <i32>load<u8>(NIGHT + <usize>offset);
}

function mendedRun(before: i32, stage: i32, after: i32, length: i32): i32 {
  const isEnclosed = before == after;
  if (stage == StageCode.Wake) return stage;
  if (isEnclosed && before == StageCode.Wake && length < (stage == StageCode.Rem ? SHORTEST_REM_IN_WAKE : 2)) return before;
  if (length >= SHORTEST_RUN) return stage;
  return isEnclosed && before != StageCode.Wake ? before : StageCode.Light;
}

/** Over the kept stages. The night lies between two wakes. */
export function mendPatterns(count: i32): void {
  for (let first = 0, end = 1; first < count; first = end++) {
    while (end < count && keptStage(end) == keptStage(first)) end++;
    const before = first > 0 ? keptStage(first - 1) : <i32>StageCode.Wake;
    const stage = keptStage(first);
    // A run that goes on from a mended one is as long as both.
    if (stage == before) continue;
    const mended = mendedRun(before, stage, end < count ? keptStage(end) : StageCode.Wake, end - first);
    memory.fill(NIGHT + <usize>first, <u8>mended, <usize>(end - first));
    if (before == StageCode.Wake && mended == StageCode.Deep) store<u8>(NIGHT + <usize>first, <u8>StageCode.Light);
  }
}
