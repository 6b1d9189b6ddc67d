// Adds linear discriminants to a fitted network.
import { StageCode } from '../../../../asm/interface/layout.js';
import { STATES, type Chain, type Network, type Unit } from '../pass.js';

/** Each stage's score becomes `ownShare` of itself, plus `share` of that stage's discriminant. */
export function addDiscriminants(
  network: Chain & Network,
  ownShare: number,
  discriminants: readonly Unit[],
  share: number,
): Chain & Network {
  const scores = network.outputs.slice(0, STATES).map(({ bias, weights }, stage) => ({
    bias: ownShare * bias + share * discriminants[stage].bias,
    weights: weights.map((weight, i) => ownShare * weight + share * (discriminants[stage].weights[i] ?? 0)),
  }));
  return { ...network, outputs: [...scores, ...network.outputs.slice(STATES)] };
}

/** Keeps only `share` of what sets wake's discriminant apart from light sleep's. */
export function withWakeDamped(discriminants: readonly Unit[], share: number): Unit[] {
  const { [StageCode.Wake]: wake, [StageCode.Light]: light } = discriminants;
  const mix = (ofWake: number, ofLight: number): number => ofLight + share * (ofWake - ofLight);
  const damped = { bias: mix(wake.bias, light.bias), weights: wake.weights.map((weight, i) => mix(weight, light.weights[i])) };
  return discriminants.map((unit) => (unit === wake ? damped : unit));
}
