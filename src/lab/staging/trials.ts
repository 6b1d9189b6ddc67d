// The ways to get verdicts for scored nights: from a given stager, or from models that did not see their people.
import BUILT_IN_PEOPLE from '../../../models/people.json' with { type: 'json' };
import type { Method } from '../../protocol/epoch.js';
import { bestMethod, builtInName, evidenceIn, type StagerChoice } from '../../device/stagers/choose.js';
import { checkModel } from '../../protocol/model.js';
import { fault } from '../../client/faults.js';
import { InputError } from '../../client/input-error.js';
import { evaluate, type Evaluation } from './evaluation.js';
import { foldsOf } from './folds.js';
import { stageNight, type MeasuredNight, type StagedNight } from './measured-night.js';
import { trainModel, type TrainingNights, type TrainOptions } from './train.js';

export const DEFAULT_FOLDS = 5;

function evidenceOf(nights: readonly MeasuredNight[]): ReturnType<typeof evidenceIn> {
  return evidenceIn(nights.flatMap(({ signals }) => signals));
}

export function bestMethodFor(nights: readonly MeasuredNight[]): Method {
  return bestMethod(evidenceOf(nights));
}

/** Whether the built-in model for any of the nights was fitted to someone of that name. */
export function isKnownToBuiltIn(nights: readonly MeasuredNight[], method: TrainOptions['method']): boolean {
  const people: Record<string, string | undefined> = BUILT_IN_PEOPLE;
  return nights.some((night) => people[builtInName(method, evidenceOf([night]))]?.split(' ').includes(night.person));
}

function stageOrRefuse(night: MeasuredNight, choice: StagerChoice): StagedNight {
  try {
    return stageNight(night, choice);
  } catch (error) {
    throw error instanceof RangeError ? fault(night.path ?? night.name, error.message) : error;
  }
}

export function evaluateStager(
  nights: readonly MeasuredNight[],
  choice: StagerChoice,
  notes: readonly string[] = [],
): Evaluation {
  const staged = nights.map((night) => stageOrRefuse(night, choice));
  const given = choice.model && checkModel(choice.model);
  const method = given?.method ?? choice.method ?? bestMethodFor(nights);
  const builtIns = method === 'rules' ? [] : nights.map((night) => builtInName(method, evidenceOf([night])));
  return evaluate(staged, { method, model: given?.name ?? ([...new Set(builtIns)].join(', ') || null), folds: null, notes });
}

export interface Folding {
  readonly folds: number;
  readonly notes?: readonly string[];
  readonly onProgress?: (share: number) => void;
}

/** Stages each main night with a model that saw no night of its person, among the main nights or the others. */
export function stageHeldOut(
  nights: TrainingNights,
  options: TrainOptions,
  { folds: count, onProgress }: Folding,
): StagedNight[] {
  const folds = foldsOf(nights.main, count);
  if (folds.length < 2) throw new InputError('cross-validation needs the nights of at least 2 people');
  const models = folds.map((held, fold) => {
    onProgress?.(fold / folds.length);
    const isOther = ({ person }: MeasuredNight): boolean => !held.has(person);
    return trainModel({ main: nights.main.filter(isOther), more: nights.more.filter(isOther) }, options);
  });
  return nights.main.map((night) => stageOrRefuse(night, { model: models[folds.findIndex((held) => held.has(night.person))] }));
}

export function crossValidate(nights: TrainingNights, options: TrainOptions, folding: Folding): Evaluation {
  const folds = foldsOf(nights.main, folding.folds).map((people) => [...people]);
  return evaluate(stageHeldOut(nights, options, folding), {
    method: options.method,
    model: null,
    folds,
    notes: folding.notes ?? [],
  });
}
