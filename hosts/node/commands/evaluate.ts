import { Option, type Command } from 'commander';
import { METHODS, type Method } from '../../../src/protocol/epoch.js';
import { checkModel } from '../../../src/protocol/model.js';
import { withProgress } from '../cli/progress.js';
import { readModelFile } from '../cli/stager-choice.js';
import { fault } from '../../../src/files/faults.js';
import { InputError } from '../../../src/client/input-error.js';
import {
  addNightsOptions,
  checkOutput,
  readNights,
  showEvaluation,
  toTrainOptions,
  type NightsFlags,
} from '../cli/nights-options.js';
import type { Evaluation } from '../../../src/lab/staging/evaluation.js';
import { foldsOf } from '../../../src/lab/staging/folds.js';
import { recipeOf } from '../../../src/lab/staging/recipes.js';
import { builtInName } from '../../../src/device/stagers/choose.js';
import type { TrainingNights } from '../../../src/lab/staging/train.js';
import {
  bestMethodFor,
  crossValidate,
  DEFAULT_FOLDS,
  evaluateStager,
  isKnownToBuiltIn,
} from '../../../src/lab/staging/trials.js';

interface Flags extends NightsFlags {
  readonly method?: Method;
  readonly model?: string;
  readonly out?: string;
}

const MODEL_NOTE =
  'This is accuracy only if the model was fitted to other nights, and holds for other people only if it was fitted to others.';

const EXAMPLES = `
Examples:
  lullwave evaluate nights --out agreement.html
  lullwave evaluate nights --model bedroom.lwm
  lullwave evaluate my-nights --reference export.zip
  lullwave evaluate ucddb --with slpdb --method lda --folds 5`;

function readModel(file: string): Uint8Array {
  const model = readModelFile(file);
  try {
    checkModel(model);
  } catch (error) {
    throw fault(file, (error as RangeError).message);
  }
  return model;
}

async function judge(nights: TrainingNights, flags: Flags, asksForFitting: boolean): Promise<Evaluation> {
  const method = flags.method ?? bestMethodFor(nights.main);
  if (method === 'rules') return evaluateStager(nights.main, { method });
  const known = isKnownToBuiltIn(nights.main, method) ? 'The built-in model was fitted to people of these names, so' : undefined;
  if (!asksForFitting && (!known || flags.folds === 0 || foldsOf(nights.main, 2).length < 2)) {
    return evaluateStager(nights.main, { method: flags.method }, known ? [`${known} this agreement flatters it.`] : []);
  }
  const notes = asksForFitting ? [] : [`${known} its method was cross-validated in its place.`];
  // With no say on what it reads, a fold is fitted as the built-in model was. So the manual and this command agree.
  const isUsual = known && !flags.evidence && !flags.features && !flags.stages;
  const recipe = isUsual && recipeOf(builtInName(method, nights.main[0].signals));
  const options = recipe || toTrainOptions(method, 'fold', flags);
  return withProgress('Cross-validating', async (onProgress) =>
    crossValidate(nights, options, { folds: flags.folds || DEFAULT_FOLDS, notes, onProgress }),
  );
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const asksForFitting = Boolean(flags.folds || flags.with || flags.evidence || flags.features || flags.stages);
  if (asksForFitting && (flags.model !== undefined || flags.method === 'rules' || flags.folds === 0)) {
    throw new InputError(
      '--folds, --with, --evidence, --features and --stages fit new models, so they do not go with --model, rules or --folds 0',
    );
  }
  if (flags.out !== undefined) checkOutput(flags.out);
  const model = flags.model === undefined ? undefined : readModel(flags.model);
  const nights = await readNights(paths, flags);
  const evaluation = model
    ? evaluateStager(nights.main, { method: flags.method, model }, [MODEL_NOTE])
    : await judge(nights, flags, asksForFitting);
  showEvaluation(evaluation, nights, paths, flags.json, flags.out);
}

export default function register(program: Command): void {
  const command = program
    .command('evaluate')
    .description('measure how well a stager agrees with scored nights')
    .addOption(new Option('--method <name>', 'the stager (default: the best for the signals)').choices(METHODS))
    .option('--model <file>', 'a model from `lullwave train` (default: the built-in one)')
    .option('--out <file>', 'also write the report as .html, with plots, or as .json');
  const foldsHelp = `cross-validate by person, or by night for one person (default: ${DEFAULT_FOLDS} if the built-in model has seen these people, else 0)`;
  addNightsOptions(command, foldsHelp).addHelpText('after', EXAMPLES).action(run);
}
