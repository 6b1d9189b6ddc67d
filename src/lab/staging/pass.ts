// One pass of a model as the trainer sees it, and its bytes.
import { ModelShape, type Scaling, type WindowKind } from '../../../asm/interface/model.js';
import { concat, pack } from '../../protocol/bytes.js';
import type { Evidence } from '../../protocol/model.js';

export interface Window {
  readonly kind: WindowKind;
  readonly from: number;
  readonly to: number;
}

export interface Channel {
  readonly slot: number;
  readonly evidence: Evidence;
  readonly scaling: Scaling;
  readonly centre: number;
  readonly spread: number;
  /** In the order of the layout's windows. */
  readonly windows: readonly Window[];
}

/** What makes a pass's inputs. */
export interface Layout {
  readonly windows: readonly Window[];
  readonly channels: readonly Channel[];
}

export interface Unit {
  readonly bias: number;
  /** For the inputs; an output's go on with those for the hidden units. */
  readonly weights: readonly number[];
}

export interface Gaussian {
  readonly weight: number;
  readonly means: readonly number[];
  readonly variances: readonly number[];
}

/** Logarithms. `transitions[from][to]`. */
export interface Chain {
  readonly start: readonly number[];
  readonly transitions: readonly (readonly number[])[];
}

export interface Network {
  readonly hidden: readonly Unit[];
  readonly outputs: readonly Unit[];
}

export interface Mixtures {
  /** For each stage, its Gaussians over all inputs but the clock's. */
  readonly gaussians: readonly (readonly Gaussian[])[];
  readonly densityWeight: number;
}

export type Parameters = Chain & (Network | Mixtures);

export const STATES: number = ModelShape.States;
export const EACH_STATE: readonly number[] = Array.from({ length: STATES }, (_, state) => state);
export const NO_CHAIN: Chain = { start: EACH_STATE.map(() => 0), transitions: EACH_STATE.map(() => EACH_STATE.map(() => 0)) };

/** The channel and window of each input; undefined for the clock's. */
export function inputsOf({ channels }: Layout): ({ channel: Channel; window: Window } | undefined)[] {
  const measured = channels.flatMap((channel) => channel.windows.map((window) => ({ channel, window })));
  return [...Array.from({ length: ModelShape.ClockInputs }, () => undefined), ...measured];
}

export function floatBytes(values: readonly number[]): Uint8Array {
  return new Uint8Array(Float32Array.from(values).buffer);
}

function encodeUnits(units: readonly Unit[]): Uint8Array[] {
  const scales = units.map(({ weights }) => Math.max(1e-9, ...weights.map(Math.abs)) / 127);
  const weights = units.flatMap((unit, i) => unit.weights.map((weight) => Math.round(weight / scales[i])));
  return [floatBytes(units.flatMap(({ bias }, i) => [scales[i], bias])), Uint8Array.from(weights)];
}

function encodeMixtures({ gaussians, densityWeight }: Mixtures): Uint8Array {
  const floats = gaussians
    .flat()
    .flatMap(({ weight, means, variances }) => [Math.log(weight), ...means.flatMap((mean, i) => [mean, variances[i] ** -0.5])]);
  return floatBytes([densityWeight, ...floats]);
}

/** What holds the verdicts to the signals, in the units of `PassField`. */
export type Checks = Readonly<Record<'leastRange' | 'deepMargin' | 'remMargin' | 'restlessPercent', number>>;

export interface Decoding {
  readonly stages?: number;
  readonly checks?: Checks;
}

export function encodePass(layout: Layout, parameters: Parameters, { stages = STATES, checks }: Decoding = {}): Uint8Array {
  const { windows, channels } = layout;
  const { hidden = [], outputs = [], gaussians } = parameters as Partial<Network & Mixtures>;
  const counts = [windows.length, channels.length, hidden.length, outputs.length, gaussians?.[0].length ?? 0, stages];
  const limits = checks ? [checks.leastRange, checks.deepMargin, checks.remMargin, checks.restlessPercent] : [0, 0, 0, 0];
  return concat([
    pack([1, 1, 1, 1, 1, 1, 2], [...counts, inputsOf(layout).length], limits),
    ...windows.map(({ kind, from, to }) => pack([1, -1, -1, 1], [kind, from, to, 0])),
    ...channels.map((channel) => {
      const mask = channel.windows.reduce((bits, window) => bits | (1 << windows.indexOf(window)), 0);
      return pack([1, 1, 2], [channel.slot, channel.scaling, mask], floatBytes([channel.centre, channel.spread]));
    }),
    floatBytes([...parameters.start, ...parameters.transitions.flat()]),
    ...('gaussians' in parameters ? [encodeMixtures(parameters)] : encodeUnits([...hidden, ...outputs])),
  ]);
}
