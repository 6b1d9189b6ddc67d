// The rules as far as the past allows.
import { clamp, greater } from '../dsp/math';
import { BreathingFeature } from '../interface/breathing-features';
import { StageCode } from '../interface/layout';
import { feature } from '../state/io';
import {
  DEEP_SCORE,
  LEAST_SPREAD,
  MOST_DEEP_SHARE,
  NEIGHBOUR_WEIGHT,
  SECOND_NEIGHBOUR_WEIGHT,
  SHORTEST_DEEP,
  STABLE_RUN_BYTES,
  StableRun,
  USUAL_DEEP_SHARE,
  WAKE_COUNT,
  discriminant,
  isStrong,
  isUsable,
  rankStages,
  remThreshold,
  restlessness,
  spanLimit,
} from './evidence';

/** Calm epochs in a row before someone who came to bed, or moved much, counts as asleep. */
const CALM_TO_FALL_ASLEEP: i32 = 10;
const CALM_TO_SLEEP_AGAIN: i32 = 2;
const SMOOTHING: f32 = 0.3;
/** REM ends this far below where it starts. */
const REM_HYSTERESIS: f32 = 0.3;
/** Each epoch, the span limit moves by this factor towards a usual share of deep sleep. */
const ADAPTATION_STEP: f32 = 1.01;

const RUN = changetype<StableRun>(memory.data(STABLE_RUN_BYTES, 4));

let last: StageCode = StageCode.Wake;
let lastCount: f32 = 0;
let earlierCount: f32 = 0;
let calmEpochs = 0;
let epochsAsleep = 0;
let deepEpochs = 0;
let adaptation: f32 = 1;
let scoredEpochs = 0;
let smoothed: f32 = 0;
let centre: f32 = 0;
let spread: f32 = 0;

export function beginLiveRules(): void {
  last = StageCode.Wake;
  lastCount = earlierCount = smoothed = centre = spread = 0;
  calmEpochs = epochsAsleep = deepEpochs = scoredEpochs = RUN.length = 0;
  adaptation = 1;
}

/** The discriminant against this sleeper's so far. */
function updateScore(): f32 {
  const value = discriminant();
  if (isNaN(value)) return 0;
  smoothed += (scoredEpochs++ == 0 ? 1 : SMOOTHING) * (value - smoothed);
  centre += (smoothed - centre) / <f32>scoredEpochs;
  spread += (1.25 * abs(smoothed - centre) - spread) / <f32>scoredEpochs;
  return (smoothed - centre) / greater(spread, LEAST_SPREAD);
}

function sleepStage(score: f32): StageCode {
  const deepShare = <f32>deepEpochs / <f32>++epochsAsleep;
  if (deepShare < USUAL_DEEP_SHARE) adaptation *= ADAPTATION_STEP;
  else if (deepShare > MOST_DEEP_SHARE) adaptation /= ADAPTATION_STEP;
  adaptation = clamp(adaptation, 0.5, isStrong() ? 4 : 1.5);
  RUN.add(feature(BreathingFeature.Rate), spanLimit(isStrong(), adaptation, epochsAsleep));
  if (score > remThreshold(epochsAsleep) - (last == StageCode.Rem ? REM_HYSTERESIS : 0)) return StageCode.Rem;
  if (RUN.length < SHORTEST_DEEP || score > DEEP_SCORE) return StageCode.Light;
  deepEpochs++;
  return StageCode.Deep;
}

export function stageLiveByRules(): StageCode {
  const now: f32 = isUsable() ? restlessness() : 0;
  const count = now + NEIGHBOUR_WEIGHT * lastCount + SECOND_NEIGHBOUR_WEIGHT * earlierCount;
  earlierCount = lastCount;
  lastCount = now;
  calmEpochs = isUsable() && count < WAKE_COUNT ? calmEpochs + 1 : 0;
  const isAsleep = calmEpochs >= (epochsAsleep > 0 ? CALM_TO_SLEEP_AGAIN : CALM_TO_FALL_ASLEEP);
  const score: f32 = isAsleep ? updateScore() : 0;
  if (!isAsleep) RUN.length = 0;
  last = isAsleep ? sleepStage(score) : StageCode.Wake;
  rankStages(last, count, score);
  return last;
}
