// The rules as far as the past allows.
import { BreathingFeature } from '../interface/breathing-features';
import { StageCode } from '../interface/layout';
import { departure, forgetBaseline, learnBaseline } from '../stagers/baseline';
import { beginBedtimes, isBeforeSleep, isSettling, noteBedtime } from '../stagers/bedtimes';
import { weighOnset } from '../stagers/onset';
import { clearHistory, stepSeries } from '../stagers/history';
import { Sign, isUsable } from '../stagers/irregularity';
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
  orZero,
  rankStages,
  remThreshold,
  restlessness,
  spanLimit,
} from './evidence';

/** Calm epochs in a row before someone who moved much counts as asleep again. */
const CALM_TO_SLEEP_AGAIN: i32 = 2;
/** REM ends this far below where it starts. */
const REM_HYSTERESIS: f32 = 0.15;
/** The mean of the past alone is noisier, and so must lie this much further from the median. */
const LIVE_MARGIN: f32 = 0.1;

const RUN = changetype<StableRun>(memory.data(STABLE_RUN_BYTES, 4));

let last: StageCode = StageCode.Wake;
let lastCount: f32 = 0;
let earlierCount: f32 = 0;
let epoch = 0;
let calmEpochs = 0;
let epochsAsleep = 0;

export function beginLiveRules(beginning: i32): void {
  last = StageCode.Wake;
  lastCount = earlierCount = 0;
  epoch = calmEpochs = epochsAsleep = RUN.length = 0;
  forgetBaseline();
  beginBedtimes(beginning);
  clearHistory();
}

function sleepStage(score: f32): StageCode {
  // There is no second try live, so the loose limit holds for every signal.
  RUN.add(feature(BreathingFeature.Rate), spanLimit(false, ++epochsAsleep));
  const threshold = remThreshold(epochsAsleep, true) + LIVE_MARGIN - (last == StageCode.Rem ? REM_HYSTERESIS : 0);
  if (score > threshold) return isSettling(epoch) ? StageCode.Wake : StageCode.Rem;
  return RUN.length < SHORTEST_DEEP || score > DEEP_SCORE - LIVE_MARGIN ? StageCode.Light : StageCode.Deep;
}

export function stageLiveByRules(): StageCode {
  learnBaseline();
  noteBedtime();
  weighOnset(epoch, NaN, true);
  stepSeries(1, 0);
  rememberNeighbour(0);
  const now: f32 = isUsable() ? restlessness() : 0;
  const count = now + NEIGHBOUR_WEIGHT * lastCount + SECOND_NEIGHBOUR_WEIGHT * earlierCount;
  earlierCount = lastCount;
  lastCount = now;
  calmEpochs = isUsable() && count < WAKE_COUNT && !isRestlessNearby() ? calmEpochs + 1 : 0;
  const isAsleep = calmEpochs >= CALM_TO_SLEEP_AGAIN && !isBeforeSleep(epoch);
  const score: f32 = isAsleep ? orZero(departure(Sign.Breathing, nearbyIrregularity(Sign.Breathing), true)) : 0;
  if (!isAsleep) RUN.length = 0;
  last = isAsleep ? sleepStage(score) : StageCode.Wake;
  rankStages(last, count, score);
  epoch++;
  return last;
}
