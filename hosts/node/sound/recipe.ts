import { SoundFeature } from '../../../asm/interface/sound-features.js';
import { FEATURES } from '../training/design.js';
import type { Recipe } from '../training/recipes.js';
import { measureSoundNights } from './simulated-nights.js';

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
