import type { ScoredStage } from './hypnogram.js';

/** The body is computed at this rate, and the sensors interpolate it. */
export const BODY_HZ = 32;
export const STEP_S = 1 / BODY_HZ;

/** Rates and depth are relative to N2. Jitter (from one breath or beat to the next) and wander are relative deviations. */
export interface Physiology {
  breathingRate: number;
  breathJitter: number;
  breathWander: number;
  depth: number;
  depthJitter: number;
  sighsPerHour: number;
  heartRate: number;
  heartWander: number;
  /** How far a breath swings the heart rate. */
  sinusArrhythmia: number;
}

const COLUMNS = [
  'breathingRate',
  'breathJitter',
  'breathWander',
  'depth',
  'depthJitter',
  'sighsPerHour',
  'heartRate',
  'heartWander',
  'sinusArrhythmia',
] as const;

// Rates and their spread follow the event-free epochs of the UCD Sleep Apnea Database; see docs/simulator.md.
const BY_STAGE: Readonly<Record<ScoredStage, readonly number[]>> = {
  W: [1.09, 0.17, 0.1, 1.1, 0.24, 10, 1.08, 0.06, 0.05],
  N1: [1.04, 0.11, 0.05, 0.98, 0.16, 4, 1.03, 0.035, 0.06],
  N2: [1, 0.07, 0.03, 1, 0.1, 1.5, 1, 0.028, 0.075],
  N3: [0.99, 0.05, 0.012, 1.02, 0.06, 0.3, 0.99, 0.016, 0.085],
  R: [1.04, 0.12, 0.09, 0.82, 0.22, 2, 1.04, 0.052, 0.045],
};

export function physiologyOf(stage: ScoredStage): Physiology {
  return Object.fromEntries(COLUMNS.map((name, i) => [name, BY_STAGE[stage][i]])) as Record<keyof Physiology, number>;
}

/** One second's change towards a stage: the body wakes in seconds, and settles over a minute. */
export function approach(physiology: Physiology, stage: ScoredStage): void {
  const share = stage === 'W' ? 1 / 5 : 1 / 40;
  COLUMNS.forEach((name, i) => (physiology[name] += share * (BY_STAGE[stage][i] - physiology[name])));
}
