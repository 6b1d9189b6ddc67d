import { EPOCH_S } from '../protocol/epoch.js';
import type { Random } from './random.js';

export type ScoredStage = 'W' | 'N1' | 'N2' | 'N3' | 'R';
export const STAGE_OF = { W: 'wake', N1: 'light', N2: 'light', N3: 'deep', R: 'rem' } as const;

// Median minutes in each sleep cycle, set so that the hourly shares follow the healthy nights of the Dreem Open Datasets.
const DEEP_MIN = [38, 24, 13, 5, 3];
const REM_MIN = [9, 19, 25, 29, 32];
const LIGHT_MIN = [38, 50, 52, 52, 50];
const SHORTEST_DEEP_MIN = 4;
const LATENCY_MIN = 13;
const AWAKENINGS_PER_HOUR: Readonly<Record<ScoredStage, number>> = { W: 0, N1: 4, N2: 1.8, N3: 0.4, R: 1.8 };

/** A night of sleep cycles, from lying down to waking up. */
export function randomHypnogram(epochCount: number, random: Random): ScoredStage[] {
  const stages: ScoredStage[] = [];
  const hold = (stage: ScoredStage, minutes: number): void => {
    for (let left = Math.max(1, Math.round((minutes * 60) / EPOCH_S)); left > 0; left--) stages.push(stage);
  };
  const awaken = (medianMin: number): void => {
    hold('W', Math.min(30, random.logNormal(medianMin, 1.1)));
    hold('N1', random.logNormal(1, 0.6));
  };
  const sleep = (stage: ScoredStage, minutes: number): void => {
    for (let doneS = 0; doneS < minutes * 60; doneS += EPOCH_S) {
      stages.push(stage);
      if (!random.chance((AWAKENINGS_PER_HOUR[stage] * EPOCH_S) / 3600)) continue;
      awaken(0.6);
      if (stage === 'N3') hold('N2', random.between(2, 6));
    }
  };

  // A nap is not spent waiting for sleep.
  const longestWakeMin = (0.15 * epochCount * EPOCH_S) / 60;
  hold('W', Math.min(longestWakeMin, random.logNormal(LATENCY_MIN, 0.5)));
  hold('N1', random.logNormal(2.5, 0.4));
  for (let cycle = 0; stages.length < epochCount; cycle++) {
    const row = Math.min(cycle, DEEP_MIN.length - 1);
    const lightMin = random.logNormal(LIGHT_MIN[row], 0.2);
    const deepMin = random.logNormal(DEEP_MIN[row], 0.25 + 0.12 * row);
    const descent = cycle === 0 ? random.between(0.25, 0.45) : random.between(0.4, 0.7);
    sleep('N2', lightMin * descent);
    if (deepMin >= SHORTEST_DEEP_MIN) sleep('N3', deepMin);
    sleep('N2', lightMin * (1 - descent));
    sleep('R', random.logNormal(REM_MIN[row], 0.3));
    if (random.chance(0.6)) awaken(1.5);
  }
  stages.length = epochCount;
  const lastWakeMin = Math.min(longestWakeMin / 4, random.between(3, 9));
  return stages.fill('W', epochCount - Math.floor((lastWakeMin * 60) / EPOCH_S));
}
