import { InputError } from '../input-error.js';
import { foldsOf } from './folds.js';
import { stageNight, type MeasuredNight, type StagedNight } from './nights/measured-night.js';
import { trainModel, type TrainingNights, type TrainOptions } from './train.js';

export interface CrossValidation {
  /** In the order of the main nights. */
  readonly staged: readonly StagedNight[];
  /** The people of each fold. */
  readonly folds: readonly (readonly string[])[];
}

/** Stages each main night with a model that saw no night of its person, among the main nights or the others. */
export function crossValidate(nights: TrainingNights, options: TrainOptions, count: number, onProgress?: (share: number) => void): CrossValidation {
  const folds = foldsOf(nights.main, count);
  if (folds.length < 2) throw new InputError('cross-validation needs the nights of at least 2 people');
  const models = folds.map((held, fold) => {
    onProgress?.(fold / folds.length);
    const isOther = ({ person }: MeasuredNight): boolean => !held.has(person);
    return trainModel({ main: nights.main.filter(isOther), more: nights.more.filter(isOther) }, options);
  });
  return {
    staged: nights.main.map((night) => stageNight(night, { model: models[folds.findIndex((held) => held.has(night.person))] })),
    folds: folds.map((people) => [...people]),
  };
}
