import { parse } from 'node:path';
import { Option, type Command } from 'commander';
import { METHODS } from '../../../src/protocol/epoch.js';
import { checkModel } from '../../../src/protocol/model.js';
import { printMessage } from '../cli/messages.js';
import { withProgress } from '../cli/progress.js';
import { writeWhole } from '../report/write-whole.js';
import {
  addNightsOptions,
  checkOutput,
  readNights,
  showEvaluation,
  toJson,
  toTrainOptions,
  type NightsFlags,
} from '../cli/nights-options.js';
import { trainModel, type TrainOptions } from '../../../src/lab/staging/train.js';
import { canCrossValidate, crossValidate, DEFAULT_FOLDS } from '../../../src/lab/staging/trials.js';

interface Flags extends NightsFlags {
  readonly method: TrainOptions['method'];
  readonly out: string;
  readonly name?: string;
  readonly report?: string;
}

const EXAMPLES = `
Examples:
  lullwave train sleepbrl --out radar.lwm --report radar.html
  lullwave train my-nights --reference export.zip --out bedroom.lwm
  lullwave train ucddb --with slpdb --method lda --out beats.lwm`;

async function run(paths: string[], flags: Flags): Promise<void> {
  const { method, out, name = parse(out).name, folds = DEFAULT_FOLDS, report } = flags;
  const options = toTrainOptions(method, name, flags);
  checkOutput(out, ['.lwm']);
  if (report !== undefined) checkOutput(report);
  const nights = await readNights(paths, flags);
  const model = await withProgress('Fitting', async () => trainModel(nights, options));
  writeWhole(out, [model]);
  const { evidence, simulated } = checkModel(model);
  printMessage(
    `wrote ${out}: ${method} over ${evidence.join(', ')}, ${model.length} bytes${simulated ? ', from simulated nights' : ''}`,
  );

  if (canCrossValidate(nights.main, folds)) {
    const evaluation = await withProgress('Cross-validating', async (onProgress) =>
      crossValidate(nights, options, { folds, onProgress }),
    );
    showEvaluation(evaluation, nights, paths, flags.json, report);
    return;
  }
  printMessage(`there is no report: ${folds === 0 ? '--folds is 0' : 'cross-validation needs at least 2 nights'}`);
  if (flags.json) process.stdout.write(toJson({ method, model: name, simulated, folds: null, kappa: null }));
}

export default function register(program: Command): void {
  const command = program
    .command('train')
    .description('fit a model to scored nights, and measure it on nights that it has not seen')
    .addOption(new Option('--method <name>', 'the stager').choices(METHODS.filter((method) => method !== 'rules')).default('crf'))
    .option('--out <file>', 'the model file to write', 'model.lwm')
    .option('--name <text>', "the model's name on the phone, up to 20 letters (default: the file's)")
    .option('--report <file>', 'also write the report as .html, with plots, or as .json');
  const foldsHelp = `folds for the report, by person, or by night for one person; 0 for none (default: ${DEFAULT_FOLDS})`;
  addNightsOptions(command, foldsHelp).addHelpText('after', EXAMPLES).action(run);
}
