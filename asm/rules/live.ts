// The rules as far as the past allows.
import { BreathingFeature } from '../interface/breathing-features';
import { StageCode } from '../interface/layout';
import { departure, forgetBaseline, learnBaseline } from '../stagers/baseline';
import { clearHistory, stepSeries } from '../stagers/history';
import { isUsable } from '../stagers/irregularity';
import { nearbyIrregularity, rememberNeighbour } from '../stagers/neighbours';
import { feature } from '../state/io';
import {
  DEEP_SCORE,
  NEIGHBOUR_WEIGHT,
  SECOND_NEIGHBOUR_WEIGHT,
  SHORTEST_DEEP,
  STABLE_RUN_BYTES,
  StableRun,
  WAKE_COUNT,
  isRestlessNearby,
  rankStages,
  remThreshold,
  restlessness,
  spanLimit,
} from './evidence';

/** Calm epochs in a row before someone who came to bed, or moved much, counts as asleep. */
const CALM_TO_FALL_ASLEEP: i32 = 7;
const CALM_TO_SLEEP_AGAIN: i32 = 2;
/** REM ends this far below where it starts. */
const REM_HYSTERESIS: f32 = 0.15;
/** The mean of the past alone is noisier, and so must lie this much further from the median. */
const LIVE_MARGIN: f32 = 0.1;

const RUN = changetype<StableRun>(memory.data(STABLE_RUN_BYTES, 4));

let last: StageCode = StageCode.Wake;
let lastCount: f32 = 0;
let earlierCount: f32 = 0;
let calmEpochs = 0;
let epochsAsleep = 0;

export function beginLiveRules(): void {
  last = StageCode.Wake;
  lastCount = earlierCount = 0;
  calmEpochs = epochsAsleep = RUN.length = 0;
  forgetBaseline();
  clearHistory();
}

function sleepStage(score: f32): StageCode {
  // There is no second try live, so the loose limit holds for every signal.
  RUN.add(feature(BreathingFeature.Rate), spanLimit(false, ++epochsAsleep));
  if (score > remThreshold(epochsAsleep, true) + LIVE_MARGIN - (last == StageCode.Rem ? REM_HYSTERESIS : 0)) return StageCode.Rem;
  return RUN.length < SHORTEST_DEEP || score > DEEP_SCORE - LIVE_MARGIN ? StageCode.Light : StageCode.Deep;
}

export function stageLiveByRules(): StageCode {
  learnBaseline();
  stepSeries(1, 0);
  rememberNeighbour(0);
  const now: f32 = isUsable() ? restlessness() : 0;
  const count = now + NEIGHBOUR_WEIGHT * lastCount + SECOND_NEIGHBOUR_WEIGHT * earlierCount;
  earlierCount = lastCount;
  lastCount = now;
  calmEpochs = isUsable() && count < WAKE_COUNT && !isRestlessNearby() ? calmEpochs + 1 : 0;
  const isAsleep = calmEpochs >= (epochsAsleep > 0 ? CALM_TO_SLEEP_AGAIN : CALM_TO_FALL_ASLEEP);
  const score: f32 = isAsleep ? departure(nearbyIrregularity()) : 0;
  if (!isAsleep) RUN.length = 0;
  last = isAsleep ? sleepStage(score) : StageCode.Wake;
  rankStages(last, count, score);
  return last;
}
