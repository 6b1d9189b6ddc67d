// Fits the weights of the pulse's cues: a softmax over the rates, beside a choice of "no pulse" that scores 0.
import { Matrix, solve } from 'ml-matrix';
import { PulseCue, PulseGrid } from '../../../asm/interface/pulse.js';
import { sum } from '../../night/statistics.js';
import type { Frame } from './trial.js';

/** A rate counts as the true one within about this share: it changes within a frame. */
const TOLERANCE = 0.025;
/** The frames without a heart together count this many times those with one. The tracker's doubts are set against it. */
const NO_HEART_WEIGHT = 3;
const RIDGE = 0.002;
const ROUNDS = 10;
const CUES: number = PulseCue.Count;

function closeness(trueRate: number): number[] {
  const lnOfGrid = (rate: number): number => Math.log(PulseGrid.Slowest) + (Math.LN2 * rate) / PulseGrid.RatesPerOctave;
  return Array.from(
    { length: PulseGrid.Rates },
    (_, rate) => Math.exp(-0.5 * ((Math.log(trueRate) - lnOfGrid(rate)) / TOLERANCE) ** 2) + 1e-30,
  );
}

function odds({ cues }: Frame, weights: readonly number[]): number[] {
  return Array.from({ length: PulseGrid.Rates }, (_, rate) => {
    let score = 0;
    for (let cue = 0; cue < CUES; cue++) score += weights[cue] * cues[rate * CUES + cue];
    return Math.exp(score) / PulseGrid.Rates;
  });
}

/** Adds a frame's share of the log likelihood's gradient, and of its Fisher information. */
function addFrame(frame: Frame, share: number, weights: readonly number[], gradient: number[], information: number[][]): void {
  const all = odds(frame, weights);
  const total = 1 + sum(all);
  const right = frame.trueRate === 0 ? [] : closeness(frame.trueRate).map((near, rate) => near * all[rate]);
  const rightTotal = sum(right);
  const mean = new Float64Array(CUES);
  all.forEach((value, rate) => {
    const probability = value / total;
    const wanted = right.length > 0 ? right[rate] / rightTotal : 0;
    for (let cue = 0, at = rate * CUES; cue < CUES; cue++) {
      const weighted = probability * frame.cues[at + cue];
      mean[cue] += weighted;
      gradient[cue] += share * (wanted * frame.cues[at + cue] - weighted);
      for (let other = 0; other <= cue; other++) information[cue][other] += share * weighted * frame.cues[at + other];
    }
  });
  for (let cue = 0; cue < CUES; cue++)
    for (let other = 0; other <= cue; other++) information[cue][other] -= share * mean[cue] * mean[other];
}

/** By Newton's method. */
export function fitWeights(withHeart: readonly Frame[], withoutHeart: readonly Frame[]): number[] {
  let weights: number[] = Array(CUES).fill(0);
  for (let round = 0; round < ROUNDS; round++) {
    const gradient = weights.map((weight) => -RIDGE * weight);
    const lower = Matrix.eye(CUES, CUES, RIDGE).to2DArray();
    for (const frame of withHeart) addFrame(frame, 1 / withHeart.length, weights, gradient, lower);
    for (const frame of withoutHeart) addFrame(frame, NO_HEART_WEIGHT / withoutHeart.length, weights, gradient, lower);
    const information = lower.map((row, i) => row.map((_, j) => lower[Math.max(i, j)][Math.min(i, j)]));
    const step = solve(new Matrix(information), Matrix.columnVector(gradient)).to1DArray();
    // From afar a whole step overshoots.
    const size = Math.max(1, ...step.map(Math.abs));
    weights = weights.map((weight, cue) => weight + step[cue] / size);
  }
  return weights.map((weight) => Number(weight.toFixed(2)));
}

/** The text of asm/heart/weights.ts. */
export function weightsSource(weights: readonly number[], people: number): string {
  return `// Written by \`npm run pulse\`, in the order of \`PulseCue\`. Fitted to radar beside an ECG, of ${people} people, and to the simulator.
export const WEIGHTS: usize = memory.data<f32>([\n  ${weights.join(', ')},\n]);\n`;
}
