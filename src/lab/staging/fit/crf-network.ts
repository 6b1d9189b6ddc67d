// A conditional random field over a small network, as one vector of parameters with its gradient.
import { EACH_STATE, STATES, type Chain, type Network, type Unit } from '../pass.js';
import { EDGES, epochLoss, sequenceLoss } from './chain-loss.js';

/** A score for each stage, and one for entering each stage. */
const OUTPUTS = 2 * STATES;
/** Keeps e to a score finite, however the fitting strays. */
const MOST_SCORE = 60;

export interface Stretch {
  /** Epoch after epoch, with zero for what is missing. */
  readonly inputs: Float32Array;
  readonly labels: readonly number[];
}

export interface Objective {
  /** The weight of the loss of the whole sequence. */
  readonly sequenceWeight: number;
  /** The weights of each epoch's own loss, by its stage. */
  readonly stageWeights: readonly number[];
  readonly looksAhead: boolean;
}

export class CrfNetwork {
  readonly inputs: number;
  readonly hidden: number;
  /** The hidden units, then the outputs. */
  readonly units: number;
  /** First each input's weights into all units, then each hidden unit's into the outputs; biases; transitions. */
  readonly values: Float64Array;
  readonly hiddenAt: number;
  readonly biasesAt: number;
  readonly transitionsAt: number;

  /** `hidden` is a multiple of 4. */
  constructor(inputs: number, hidden: number) {
    this.inputs = inputs;
    this.hidden = hidden;
    this.units = hidden + OUTPUTS;
    this.hiddenAt = inputs * this.units;
    this.biasesAt = this.hiddenAt + hidden * OUTPUTS;
    this.transitionsAt = this.biasesAt + this.units;
    this.values = new Float64Array(this.transitionsAt + EDGES);
  }

  /** Returns the stretch's loss, and adds its slope by each value to `gradient`. */
  addGradient({ inputs, labels }: Stretch, objective: Objective, gradient: Float64Array): number {
    const { units, hidden, transitionsAt } = this;
    const activations = new Float64Array(labels.length * units);
    const factors = new Float64Array(labels.length * EDGES);
    for (let t = 0; t < labels.length; t++) {
      const scores = t * units + hidden;
      this.#forward(inputs, t, activations);
      for (let edge = 0; edge < EDGES; edge++) {
        const to = edge & 3;
        const step = this.values[transitionsAt + edge] + (edge >> 2 === to ? 0 : activations[scores + STATES + to]);
        const score = activations[scores + to] + (t > 0 ? step : 0);
        factors[t * EDGES + edge] = Math.exp(Math.max(-MOST_SCORE, Math.min(MOST_SCORE, score)));
      }
    }
    const byEdge = new Float64Array(factors.length);
    const loss =
      sequenceLoss(factors, labels, objective.sequenceWeight, byEdge) +
      epochLoss(factors, labels, objective.stageWeights, objective.looksAhead, byEdge);
    const byUnit = new Float64Array(units);
    for (let t = 0; t < labels.length; t++) {
      byUnit.fill(0);
      for (let edge = 0; edge < EDGES; edge++) {
        const slope = byEdge[t * EDGES + edge];
        byUnit[hidden + (edge & 3)] += slope;
        if (t === 0) continue;
        gradient[transitionsAt + edge] += slope;
        if (edge >> 2 !== (edge & 3)) byUnit[hidden + STATES + (edge & 3)] += slope;
      }
      this.#backward(inputs, t, activations, byUnit, gradient);
    }
    return loss;
  }

  /** `inputScales` are what the inputs were multiplied by in fitting. */
  toParameters(inputScales: ArrayLike<number>): Chain & Network {
    const { values, hidden, units } = this;
    const unitAt = (unit: number): Unit => ({
      bias: values[this.biasesAt + unit],
      weights: [
        ...Array.from(inputScales, (scale, input) => scale * values[input * units + unit]),
        ...Array.from(
          { length: unit < hidden ? 0 : hidden },
          (_, from) => values[this.hiddenAt + from * OUTPUTS + unit - hidden],
        ),
      ],
    });
    const all = Array.from({ length: units }, (_, unit) => unitAt(unit));
    return {
      start: EACH_STATE.map(() => 0),
      transitions: EACH_STATE.map((from) => EACH_STATE.map((to) => values[this.transitionsAt + from * STATES + to])),
      hidden: all.slice(0, hidden),
      outputs: all.slice(hidden),
    };
  }

  #forward(inputs: Float32Array, t: number, activations: Float64Array): void {
    const { values, hidden, units, inputs: count } = this;
    const at = t * units;
    // Four units at a time, in local sums: this loop and its mirror below are nearly all of the training's time.
    for (let unit = 0; unit < units; unit += 4) {
      let a = values[this.biasesAt + unit];
      let b = values[this.biasesAt + unit + 1];
      let c = values[this.biasesAt + unit + 2];
      let d = values[this.biasesAt + unit + 3];
      for (let i = t * count, weight = unit; i < (t + 1) * count; i++, weight += units) {
        const input = inputs[i];
        a += input * values[weight];
        b += input * values[weight + 1];
        c += input * values[weight + 2];
        d += input * values[weight + 3];
      }
      activations[at + unit] = a;
      activations[at + unit + 1] = b;
      activations[at + unit + 2] = c;
      activations[at + unit + 3] = d;
    }
    for (let unit = 0; unit < hidden; unit++) {
      const value = (activations[at + unit] = Math.max(0, activations[at + unit]));
      for (let k = 0; k < OUTPUTS; k++) activations[at + hidden + k] += value * values[this.hiddenAt + unit * OUTPUTS + k];
    }
  }

  #backward(inputs: Float32Array, t: number, activations: Float64Array, byUnit: Float64Array, gradient: Float64Array): void {
    const { values, hidden, units, inputs: count } = this;
    for (let unit = 0; unit < hidden; unit++) {
      const value = activations[t * units + unit];
      for (let k = 0; k < OUTPUTS && value > 0; k++) {
        gradient[this.hiddenAt + unit * OUTPUTS + k] += value * byUnit[hidden + k];
        byUnit[unit] += values[this.hiddenAt + unit * OUTPUTS + k] * byUnit[hidden + k];
      }
    }
    for (let unit = 0; unit < units; unit++) gradient[this.biasesAt + unit] += byUnit[unit];
    for (let unit = 0; unit < units; unit += 4) {
      const a = byUnit[unit];
      const b = byUnit[unit + 1];
      const c = byUnit[unit + 2];
      const d = byUnit[unit + 3];
      for (let i = t * count, weight = unit; i < (t + 1) * count; i++, weight += units) {
        const input = inputs[i];
        if (input === 0) continue;
        gradient[weight] += input * a;
        gradient[weight + 1] += input * b;
        gradient[weight + 2] += input * c;
        gradient[weight + 3] += input * d;
      }
    }
  }
}
