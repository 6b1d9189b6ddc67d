// How each built-in model is made. The sets are folders of the shared recordings.
import { SoundFeature } from '../../../asm/interface/sound-features.js';
import { measureSoundNights } from '../sound/simulated-nights.js';
import { FEATURES, featuresNamed, leadingFeatures, type Feature } from './features.js';
import type { MeasuredNight } from './measured-night.js';
import { withPulseOf } from './through-radar.js';
import { without, type TrainingNights, type TrainOptions } from './train.js';

export interface LoadSets {
  /** The nights of these sets. */
  (...sets: string[]): Promise<MeasuredNight[]>;
  /** The nights that all of these sets have, through a simulated body and radar. */
  throughRadar(...sets: string[]): Promise<MeasuredNight[]>;
}

export interface Recipe extends TrainOptions {
  nights(load: LoadSets): Promise<TrainingNights>;
}

export const BEAT_SETS = ['ucddb', 'slpdb'];
export const BREATHING_SETS = ['ucddb-breaths', 'santafe'];

const from =
  (main: string[], more: string[] = []): Recipe['nights'] =>
  async (load) => ({ main: await load(...main), more: await load(...more) });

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

/** The kernels give these from beats, and where there are none from the breaths. */
const RHYTHM_FEATURES = featuresNamed(['HighRegularity', 'PeakShare', 'HighEntropy']).map((feature): Feature => ({
  ...feature,
  evidence: 'breathing',
  view: 'full',
}));

/**
 * Four scored nights of breathing are too few to fit to, so it learns breathing from the way that it sways the patients' beats.
 * It learns each pulse twice: as it was recorded, and through the simulated radar, with the tracker's own errors and gaps.
 * A radar often finds no heartbeat, so the network, which has learnt to do without one, keeps its whole share.
 */
const RADAR_RECIPE: Recipe = {
  name: 'crf-radar',
  method: 'crf',
  features: [...WRIST_FEATURES, ...featuresNamed(['PulseCertainty']), ...RHYTHM_FEATURES],
  crf: { networkShare: 1, discriminantShare: 0.1 },
  breathingWeight: 30,
  async nights(load) {
    // The people whose breathing was scored stay out, so that they can test the model as it is shipped.
    const tested = (await load(...BREATHING_SETS)).map(({ person }) => person);
    const main = [...(await load.throughRadar('walch')), ...(await load('walch', ...BEAT_SETS))];
    for (const set of BEAT_SETS) {
      const tracked = await load.throughRadar(set);
      main.push(...(await load(set)).map((night, i) => withPulseOf(tracked[i], night)));
    }
    return without({ main, more: await load('hypnograms') }, ({ person }) => tested.includes(person));
  },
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
    crf: { networkShare: 0.4, discriminantShare: 0.1 },
    mainShare: 0.65,
    nights: from(['walch'], BEAT_SETS),
  },
  // Beside beat times, breathing adds nothing.
  { name: 'crf-beats', method: 'crf', features: BEAT_FEATURES, nights: from(BEAT_SETS) },
  RADAR_RECIPE,
  SOUND_RECIPE,
];

export function recipeOf(name: string): Recipe | undefined {
  return RECIPES.find((recipe) => recipe.name === name);
}
