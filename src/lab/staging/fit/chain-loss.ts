// The losses of a linear chain, and their gradients. An epoch has a score for each edge: from each stage, to each stage.
import { UNSCORED } from '../examples.js';
import { STATES } from '../pass.js';

export const EDGES = STATES * STATES;

function normalise(values: Float64Array, at: number, count: number): number {
  let total = 0;
  for (let i = at; i < at + count; i++) total += values[i];
  for (let i = at; i < at + count; i++) values[i] /= total;
  return total;
}

/** Forward and backward messages, each summing to 1. Slot 0 lies before the first epoch, and is stage 0 for certain. */
class Messages {
  readonly forward: Float64Array;
  readonly backward: Float64Array;
  readonly logTotal: number = 0;

  constructor(factors: Float64Array, length: number, looksAhead: boolean) {
    const forward = (this.forward = new Float64Array((length + 1) * STATES));
    const backward = (this.backward = new Float64Array((length + 1) * STATES).fill(1));
    forward[0] = 1;
    for (let t = 0; t < length; t++) {
      for (let edge = 0; edge < EDGES; edge++) {
        forward[(t + 1) * STATES + (edge & 3)] += forward[t * STATES + (edge >> 2)] * factors[t * EDGES + edge];
      }
      this.logTotal += Math.log(normalise(forward, (t + 1) * STATES, STATES));
    }
    for (let t = length - 1; t >= 0 && looksAhead; t--) {
      backward.fill(0, t * STATES, (t + 1) * STATES);
      for (let edge = 0; edge < EDGES; edge++) {
        backward[t * STATES + (edge >> 2)] += factors[t * EDGES + edge] * backward[(t + 1) * STATES + (edge & 3)];
      }
      normalise(backward, t * STATES, STATES);
    }
  }
}

function addEdgeProbabilities(factors: Float64Array, length: number, weight: number, gradient: Float64Array): number {
  const { forward, backward, logTotal } = new Messages(factors, length, true);
  const edges = new Float64Array(EDGES);
  for (let t = 0; t < length; t++) {
    for (let edge = 0; edge < EDGES; edge++) {
      edges[edge] = forward[t * STATES + (edge >> 2)] * factors[t * EDGES + edge] * backward[(t + 1) * STATES + (edge & 3)];
    }
    normalise(edges, 0, EDGES);
    for (let edge = 0; edge < EDGES; edge++) gradient[t * EDGES + edge] += weight * edges[edge];
  }
  return weight * logTotal;
}

/** The usual loss of a conditional random field: -ln p(all labels). `factors` are e to the edges' scores. */
export function sequenceLoss(factors: Float64Array, labels: readonly number[], weight: number, gradient: Float64Array): number {
  const allowed = factors.map((factor, i) => (labels[i >> 4] === UNSCORED || labels[i >> 4] === (i & 3) ? factor : 0));
  return (
    addEdgeProbabilities(factors, labels.length, weight, gradient) +
    addEdgeProbabilities(allowed, labels.length, -weight, gradient)
  );
}

/**
 * The sum of -ln p(an epoch's label), which is what agreement by epoch asks for. Without `looksAhead` the probabilities
 * rest on the past alone, as they do live. `weights` are by stage.
 */
export function epochLoss(
  factors: Float64Array,
  labels: readonly number[],
  weights: readonly number[],
  looksAhead: boolean,
  gradient: Float64Array,
): number {
  const length = labels.length;
  const { forward, backward } = new Messages(factors, length, looksAhead);
  // The loss's slopes by the logarithm of each message.
  const byForward = new Float64Array(forward.length);
  let loss = 0;
  labels.forEach((label, t) => {
    if (label === UNSCORED) return;
    const at = (t + 1) * STATES;
    for (let i = at; i < at + STATES; i++) byForward[i] = forward[i] * backward[i];
    normalise(byForward, at, STATES);
    loss -= weights[label] * Math.log(byForward[at + label]);
    byForward[at + label] -= 1;
    for (let i = at; i < at + STATES; i++) byForward[i] *= weights[label];
  });
  const byBackward = byForward.slice();

  // A message's value is a sum over edges; each edge takes its share of that value's slope, and hands it on.
  const passOn = (t: number, messages: Float64Array, slopes: Float64Array, isForward: boolean): void => {
    const [source, target] = isForward ? [t * STATES, (t + 1) * STATES] : [(t + 1) * STATES, t * STATES];
    const [sourceStride, targetStride] = isForward ? [STATES, 1] : [1, STATES];
    for (let state = 0; state < STATES; state++) {
      const first = t * EDGES + state * targetStride;
      let total = 0;
      for (let other = 0; other < STATES; other++) total += messages[source + other] * factors[first + other * sourceStride];
      for (let other = 0; other < STATES; other++) {
        const slope = (slopes[target + state] * messages[source + other] * factors[first + other * sourceStride]) / total;
        gradient[first + other * sourceStride] += slope;
        slopes[source + other] += slope;
      }
    }
  };
  for (let t = length - 1; t >= 0; t--) passOn(t, forward, byForward, true);
  for (let t = 0; t < length && looksAhead; t++) passOn(t, backward, byBackward, false);
  return loss;
}
