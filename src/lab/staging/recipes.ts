// How each built-in model is made. The sets are folders of the shared recordings.
import { SoundFeature } from '../../../asm/interface/sound-features.js';
import { measureSoundNights } from '../sound/simulated-nights.js';
import { FEATURES } from './design.js';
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

export const RECIPES: readonly Recipe[] = [
  { name: 'actigraphy', method: 'actigraphy', nights: from(['walch']) },
  ...(['lda', 'hmm', 'crf'] as const).flatMap((method): Recipe[] => [
    { name: `${method}-wrist`, method, nights: from(['walch'], method === 'crf' ? BEAT_SETS : []), mainShare: 0.65 },
    { name: `${method}-beats`, method, nights: from(BEAT_SETS) },
  ]),
  { name: 'lda-radar', method: 'lda', evidence: ['breathing'], nights: from(BREATHING_SETS, ['hypnograms']) },
  { name: 'hmm-radar', method: 'hmm', evidence: ['breathing'], nights: from(BREATHING_SETS, ['hypnograms']) },
  {
    name: 'crf-radar',
    method: 'crf',
    evidence: ['breathing', 'movement', 'pulse'],
    // A radar's beats are unproven, and no night shows how far the pulse only repeats what breathing says.
    trust: { pulse: 0.5 },
    // Without these, long real nights of airflow get too little deep sleep, and far too much or too little REM.
    crf: { leaning: [1, 1, 1.4, 0.8], thinDecayFactor: 2 },
    restlessIsWake: true,
    bounds: { deep: [8, 30], rem: [13, 27] },
    mainShare: 0.2,
    nights: from(BREATHING_SETS, ['walch', ...BEAT_SETS, 'hypnograms']),
  },
  SOUND_RECIPE,
];
