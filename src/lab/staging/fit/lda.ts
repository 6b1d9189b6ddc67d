// Linear discriminant analysis: one Gaussian for each stage, all with the same covariance.
import { inputsByStage, type Example } from '../examples.js';
import { sum } from '../../../client/statistics.js';
import type { Unit } from '../pass.js';

/** Solves A x = b for a symmetric positive definite A, by Cholesky's factors. */
function solverFor(matrix: readonly Float64Array[]): (vector: readonly number[]) => number[] {
  const size = matrix.length;
  const lower = matrix.map((row) => row.slice());
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      for (let k = 0; k < j; k++) lower[i][j] -= lower[i][k] * lower[j][k];
      lower[i][j] = i === j ? Math.sqrt(lower[i][j]) : lower[i][j] / lower[j][j];
    }
  }
  return (vector) => {
    const x = [...vector];
    for (let i = 0; i < size; i++) {
      for (let k = 0; k < i; k++) x[i] -= lower[i][k] * x[k];
      x[i] /= lower[i][i];
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let k = i + 1; k < size; k++) x[i] -= lower[k][i] * x[k];
      x[i] /= lower[i][i];
    }
    return x;
  };
}

/**
 * Each unit gives a stage's log posterior, but for a common term. `shrinkage` (0 to 1) draws the covariance towards a
 * sphere. A missing input counts as zero, as it does on the device.
 */
export function fitLda(examples: readonly Example[], shrinkage: number, priors: readonly number[]): Unit[] {
  const byStage = inputsByStage(examples);
  const size = examples[0].inputs[0].length;
  const total = sum(byStage.map((epochs) => epochs.length));
  const covariance = Array.from({ length: size }, () => new Float64Array(size));
  const centred = new Float64Array(size);
  const means = byStage.map((epochs) => {
    const mean = Array.from({ length: size }, (_, i) => sum(epochs.map((inputs) => inputs[i] || 0)) / (epochs.length || 1));
    for (const inputs of epochs) {
      for (let i = 0; i < size; i++) {
        centred[i] = (inputs[i] || 0) - mean[i];
        for (let j = 0; j <= i; j++) covariance[i][j] += (centred[i] * centred[j]) / total;
      }
    }
    return mean;
  });
  const sphere = sum(covariance.map((row, i) => row[i])) / size || 1;
  const solve = solverFor(
    covariance.map((row, i) => row.map((value, j) => (1 - shrinkage) * value + (i === j ? shrinkage * sphere : 0))),
  );
  return means.map((mean, stage) => {
    const weights = solve(mean);
    // A stage that no night shows is never chosen.
    const prior = byStage[stage].length > 0 ? priors[stage] : 1e-30;
    return { weights, bias: Math.log(prior) - sum(weights.map((weight, i) => weight * mean[i])) / 2 };
  });
}
