// How each built-in model is made. The sets are folders of the shared recordings.
import { SoundFeature } from '../../../asm/interface/sound-features.js';
import { measureSoundNights } from '../sound/simulated-nights.js';
import { FEATURES, featuresNamed, leadingFeatures } from './features.js';
import type { MeasuredNight } from './measured-night.js';
import type { TrainingNights, TrainOptions } from './train.js';

/** The nights of these sets. */
export type LoadSets = (...sets: string[]) => Promise<MeasuredNight[]>;

export interface Recipe extends TrainOptions {
  nights(load: LoadSets): Promise<TrainingNights>;
}

export const BEAT_SETS = ['ucddb', 'slpdb'];
export const BREATHING_SETS = ['ucddb-breaths', 'santafe'];

const from =
  (main: string[], more: string[] = [], separate: string[] = []): Recipe['nights'] =>
  async (load) => ({ main: await load(...main), more: await load(...more), separate: await load(...separate) });

export const TRAINING_SEEDS: readonly number[] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
/** Two cycles of sleep. An hour of sound takes seconds to make and to measure. */
const NIGHT_S = 3 * 3600;

/** The mixtures come from simulated sound alone; real hypnograms add to the transitions. */
export const SOUND_RECIPE: Recipe = {
  name: 'hmm-sound',
  method: 'hmm',
  // How loud each stage is, the simulator only guesses.
  features: FEATURES.filter(({ evidence, slot }) => evidence === 'sound' && slot !== SoundFeature.Level),
  nights: async (load) => ({ main: await measureSoundNights(TRAINING_SEEDS, NIGHT_S), more: await load('hypnograms') }),
};

const WRIST_FEATURES = leadingFeatures('movement', 'pulse');
const BEAT_FEATURES = leadingFeatures('pulse', 'beats');
/** Four scored people cannot support more: with the features of its sum apart, a model does worse on a person left out. */
const BREATHING_FEATURES = featuresNamed(['Irregularity']);
/** A mixture gets no long windows, and needs more features to outweigh its transitions. */
const MIXTURE_FEATURES = featuresNamed(['Irregularity', 'RateLowPower', 'IntervalSpread', 'FluctuationLong', 'RateEntropy3']);

/** It reads no breathing: beside beat times, its best weight is 0 (`npm run accuracy:staging -- breathing`). */
const BEATS_RECIPE: Recipe = { name: 'crf-beats', method: 'crf', features: BEAT_FEATURES, nights: from(BEAT_SETS) };

/** For that study. */
export const BEATS_AND_BREATHS_RECIPE: Recipe = {
  ...BEATS_RECIPE,
  features: [...BREATHING_FEATURES, ...BEAT_FEATURES],
  nights: from(BEAT_SETS, [], BREATHING_SETS),
};

/**
 * A radar often finds no heartbeat. So the network, which has learnt to do without one, keeps its whole share, and
 * breathing has the weight that is best without a pulse.
 */
export const RADAR_RECIPE: Recipe = {
  name: 'crf-radar',
  method: 'crf',
  features: [...BREATHING_FEATURES, ...WRIST_FEATURES],
  crf: { networkShare: 1, discriminantShare: 0.1 },
  separateWeight: 1,
  nights: from(['walch', ...BEAT_SETS], ['hypnograms'], BREATHING_SETS),
};

export const RECIPES: readonly Recipe[] = [
  { name: 'actigraphy', method: 'actigraphy', nights: from(['walch']) },
  ...(['lda', 'hmm'] as const).flatMap((method): Recipe[] => [
    { name: `${method}-wrist`, method, features: WRIST_FEATURES, nights: from(['walch']) },
    { name: `${method}-beats`, method, features: BEAT_FEATURES, nights: from(BEAT_SETS) },
  ]),
  { name: 'lda-radar', method: 'lda', features: BREATHING_FEATURES, nights: from(BREATHING_SETS, ['hypnograms']) },
  {
    name: 'hmm-radar',
    method: 'hmm',
    features: MIXTURE_FEATURES,
    hmm: { densityWeight: 0.4 },
    nights: from(BREATHING_SETS, ['hypnograms']),
  },
  // With the usual shares, its probabilities are too sure of themselves.
  {
    name: 'crf-wrist',
    method: 'crf',
    features: WRIST_FEATURES,
    crf: { networkShare: 0.45, discriminantShare: 0.11 },
    mainShare: 0.65,
    nights: from(['walch'], BEAT_SETS),
  },
  BEATS_RECIPE,
  RADAR_RECIPE,
  SOUND_RECIPE,
];
