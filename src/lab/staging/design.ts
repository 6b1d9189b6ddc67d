// Which features a model reads, and through which windows.
import { BodyFeature as Body } from '../../../asm/interface/body-features.js';
import { BreathingFeature as Breathing } from '../../../asm/interface/breathing-features.js';
import { EventFeature } from '../../../asm/interface/events.js';
import { Scaling, WindowKind } from '../../../asm/interface/model.js';
import { SoundFeature as Sound } from '../../../asm/interface/sound-features.js';
import type { Evidence } from '../../protocol/model.js';
import type { Window } from './pass.js';

export interface Feature {
  readonly slot: number;
  readonly evidence: Evidence;
  readonly scaling: Scaling;
  /** Which of a pass's lists of windows it is seen through. */
  readonly view: keyof Views;
}

interface Views {
  readonly full: readonly Window[];
  /** For a level that does not depend on the sleeper. */
  readonly brief: readonly Window[];
  /** For a feature that is zero at rest. */
  readonly sparse: readonly Window[];
}

const features = (evidence: Evidence, scaling: Scaling, view: keyof Views, ...slots: number[]): Feature[] =>
  slots.map((slot) => ({ slot, evidence, scaling, view }));

/**
 * Within each kind of evidence the most telling come first, since a model with many kinds has no room for all. The
 * first one also shows whether its evidence is there.
 */
export const FEATURES: readonly Feature[] = [
  ...features('breathing', Scaling.Standard, 'full', Breathing.RateLowPower, Breathing.IntervalSpread, Breathing.FluctuationLong),
  ...features('breathing', Scaling.Standard, 'full', Breathing.RateEntropy3, Breathing.DisturbedShare, Breathing.MedianRate),
  ...features(
    'breathing',
    Scaling.Standard,
    'full',
    Breathing.AmplitudeSpread,
    Breathing.IntervalVariation,
    Breathing.DetailPower,
  ),
  ...features('breathing', Scaling.UnitFree, 'full', Breathing.ApproximationPower),
  ...features(
    'breathing',
    Scaling.Standard,
    'full',
    Breathing.AmplitudeVariation,
    Breathing.AmplitudeLowPower,
    Breathing.PeakShare,
  ),
  ...features(
    'breathing',
    Scaling.Standard,
    'full',
    Breathing.IntervalJitter,
    Breathing.FluctuationShort,
    EventFeature.Periodicity,
  ),
  ...features('movement', Scaling.Fixed, 'sparse', Body.Moved),
  ...features('movement', Scaling.Fixed, 'full', Body.MovementSize),
  ...features(
    'pulse',
    Scaling.Standard,
    'full',
    Body.Pulse,
    Body.PulseSpread,
    Body.PulseSkew,
    Body.PulseMemory,
    Body.PulseLowSpread,
  ),
  ...features(
    'pulse',
    Scaling.Standard,
    'full',
    Body.PulseTails,
    Body.PulseEntropy,
    Body.PulseCycle,
    Body.PulseSurge,
    Body.PulseDip,
  ),
  ...features('pulse', Scaling.Standard, 'full', Body.PulseStepSkew),
  ...features('beats', Scaling.Standard, 'full', Body.BeatEntropy, Body.HighRegularity, Body.MiddleShare, Body.HighEntropy),
  ...features('beats', Scaling.Standard, 'full', Body.BeatRange, Body.VeryLowPower, Body.PoleModulus, Body.LowPower),
  ...features('beats', Scaling.Standard, 'full', Body.LockedShare, Body.BeatsPerBreath, Body.RateCorrelation),
  ...features('beats', Scaling.Standard, 'full', Body.BeatFluctuation, Body.PeakShare, Body.HighPower, Body.PoleHz),
  ...features('beats', Scaling.Standard, 'full', Body.BeatDeviation, Body.PeakHz),
  // Ratios stay as they are: centred on its own mean, a night spent awake would look like sleep.
  ...features('sound', Scaling.Fixed, 'full', Sound.Regularity, Sound.PeriodVariation, Sound.RhythmIntensity, Sound.Surge),
  ...features('sound', Scaling.Fixed, 'full', Sound.IntensityVariation, Sound.DelayVariation),
  ...features('sound', Scaling.Centred, 'full', Sound.Period, Sound.Level),
  ...features('sound', Scaling.Fixed, 'brief', Sound.SnoreScore, Sound.SnoreLength),
];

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
