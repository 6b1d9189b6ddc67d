// The windows through which a model sees its features.
import { WindowKind } from '../../../asm/interface/model.js';
import type { Window } from './pass.js';

export interface Views {
  readonly full: readonly Window[];
  /** One mean, for a feature that adds little to the others. */
  readonly brief: readonly Window[];
  /** For a feature that is zero at rest. */
  readonly sparse: readonly Window[];
}

const mean = (from: number, to: number): Window => ({ kind: WindowKind.Mean, from, to });
const change = (from: number, to: number): Window => ({ kind: WindowKind.Change, from, to });
const distance = (from: number, to: number): Window => ({ kind: WindowKind.Distance, from, to });

export interface PassDesign {
  readonly views: Views;
  /** Tells the network how much of a kind of evidence is missing. */
  readonly flag?: Window;
}

const NOW = mean(0, 0);
const PAST = [mean(-4, -1), mean(-16, -1), mean(-60, -1)];
const FUTURE = [mean(1, 4), mean(1, 16), mean(1, 60)];
const LONG_PAST = mean(-120, -1);
const SINCE = distance(-120, 0);
const NEAR = [mean(-6, 0), mean(-5, 5)];

export const NETWORK_DESIGN: Readonly<Record<'live' | 'final', PassDesign>> = {
  live: {
    views: { full: [NOW, ...PAST, change(-16, 0)], brief: [PAST[1]], sparse: [NOW, ...PAST, SINCE] },
    flag: { kind: WindowKind.Missing, from: -2, to: 0 },
  },
  final: {
    views: {
      full: [NOW, ...PAST, ...FUTURE, change(-12, 12)],
      brief: [mean(-8, 8)],
      sparse: [NOW, ...PAST, ...FUTURE, LONG_PAST, SINCE, distance(0, 60)],
    },
    flag: { kind: WindowKind.Missing, from: -2, to: 2 },
  },
};

/** A mixture with diagonal covariances counts every input as fresh evidence, so it gets few, and none that overlap much. */
export const MIXTURE_DESIGN: Readonly<Record<'live' | 'final', PassDesign>> = {
  live: { views: { full: [NOW, NEAR[0]], brief: [NEAR[0]], sparse: [SINCE] } },
  final: { views: { full: [NOW, NEAR[1]], brief: [NEAR[1]], sparse: [SINCE] } },
};
