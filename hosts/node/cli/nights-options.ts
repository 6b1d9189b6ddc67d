// What the commands `train` and `evaluate` share.
import { accessSync, constants } from 'node:fs';
import { basename, dirname, resolve, sep } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { EPOCH_S } from '../../../src/protocol/epoch.js';
import { EVIDENCE, type Evidence } from '../../../src/protocol/model.js';
import { addInputOptions, numberBetween, toOpenOptions, type InputFlags } from './input-options.js';
import { printMessage } from './messages.js';
import { withProgress } from './progress.js';
import { InputError } from '../../../src/client/input-error.js';
import { cannotWrite, writeWhole } from '../report/write-whole.js';
import type { Evaluation } from '../../../src/lab/staging/evaluation.js';
import { findScoredNights } from '../scored-nights/find-nights.js';
import { loadNights } from '../scored-nights/load-nights.js';
import type { MeasuredNight } from '../../../src/lab/staging/measured-night.js';
import { renderEvaluationPage } from '../../../src/lab/staging/report/page.js';
import { renderEvaluationText } from '../../../src/lab/staging/report/tables.js';
import type { TrainingNights, TrainOptions } from '../../../src/lab/staging/train.js';

const MOST_FOLDS = 1000;

export interface NightsFlags extends InputFlags {
  readonly with?: readonly string[];
  readonly evidence?: readonly Evidence[];
  readonly stages?: string;
  readonly folds?: number;
  readonly carrierGhz?: number;
  readonly json?: boolean;
}

function parseEvidence(text: string): Evidence[] {
  return text.split(',').map((name) => {
    const kind = EVIDENCE.find((known) => known === name.trim());
    if (!kind) throw new InvalidArgumentError(`It must list some of ${EVIDENCE.join(',')}.`);
    return kind;
  });
}

function parseFolds(text: string): number {
  const folds = Number(text);
  if (folds !== 0 && !(Number.isInteger(folds) && folds >= 2 && folds <= MOST_FOLDS)) {
    throw new InvalidArgumentError(`It must be 0, or a whole number from 2 to ${MOST_FOLDS}.`);
  }
  return folds;
}

export function addNightsOptions(command: Command, foldsHelp: string): Command {
  command
    .argument('<folder...>', 'scored nights: folders with stages.csv, EDF with EDF+ hypnograms, or EDF with .edf.atr notes')
    .option('--folds <n>', foldsHelp, parseFolds)
    .option('--with <folder>', 'more nights or hypnograms, to learn from only; may be repeated', (path, paths: string[] = []) => [
      ...paths,
      path,
    ])
    .option(
      '--evidence <kinds>',
      `what a fitted model may read, of ${EVIDENCE.join(',')} (default: all that the nights show)`,
      parseEvidence,
    )
    .addOption(new Option('--stages <n>', 'for hmm: 2 (wake, sleep), 3 (wake, non-REM, REM) or 4').choices(['2', '3', '4']))
    .option('--carrier-ghz <ghz>', "the radar's carrier", numberBetween(0.1, 1000))
    .option('--json', 'print the report as JSON, and nothing else, on stdout');
  return addInputOptions(command);
}

/** A line for a night with no scored epoch in its recording, as when the two count from different starts. */
function describeMiss({ path, stages, rows }: MeasuredNight): string[] {
  const first = stages.findIndex((stage) => stage !== 'unknown');
  if (first < 0) return [`${path}: none of its epochs is scored`];
  if (first < rows.length) return [];
  return [`${path}: its first scored stage is at ${first * EPOCH_S} s, and its recording ends at ${rows.length * EPOCH_S} s`];
}

export async function readNights(paths: readonly string[], flags: NightsFlags): Promise<TrainingNights> {
  const given = await findScoredNights(paths);
  const main = given.filter(({ path }) => path !== undefined);
  if (main.length === 0)
    throw new InputError(`${paths[0]}: it holds hypnograms without recordings, which serve only beside other nights`);
  const added = (await findScoredNights(flags.with ?? [])).filter((night) => !main.some(({ path }) => path === night.path));
  const all = [...main, ...given.filter((night) => !main.includes(night)), ...added];
  const notes: string[] = [];
  const options = { ...toOpenOptions(flags), carrierGhz: flags.carrierGhz, onNote: (note: string) => notes.push(note) };
  const measured = await withProgress('Measuring', (onProgress) => loadNights(all, { ...options, onProgress }));
  const nights = { main: measured.slice(0, main.length), more: measured.slice(main.length) };
  const misses = nights.main.flatMap(describeMiss);
  if (misses.length === main.length) throw new InputError(misses[0]);
  [...notes, ...misses].forEach(printMessage);
  return nights;
}

export function toTrainOptions(method: TrainOptions['method'], name: string, { evidence, stages }: NightsFlags): TrainOptions {
  if (stages && method !== 'hmm') throw new InputError(`--stages is for the method hmm, not ${method}`);
  return { method, name, evidence, hmm: stages ? { stages: Number(stages) } : undefined };
}

/** Refuses, before the work, a file that could not be written. No recording has these endings, so none is overwritten. */
export function checkOutput(file: string, endings: readonly string[] = ['.html', '.json']): void {
  if (!endings.some((ending) => file.toLowerCase().endsWith(ending)))
    throw new InputError(`${file}: the name must end in ${endings.join(' or ')}`);
  try {
    accessSync(dirname(file) + sep, constants.W_OK);
  } catch (error) {
    throw cannotWrite(file, error);
  }
}

export function toJson(value: unknown): string {
  return `${JSON.stringify(value, (_, item) => (typeof item === 'number' ? Number(item.toFixed(4)) : item))}\n`;
}

export function showEvaluation(
  evaluation: Evaluation,
  paths: readonly string[],
  isJson: boolean | undefined,
  file?: string,
): void {
  process.stdout.write(isJson ? toJson(evaluation) : `${renderEvaluationText(evaluation)}\n`);
  if (file === undefined) return;
  const title = paths.map((path) => basename(resolve(path))).join(', ');
  writeWhole(file, [/\.json$/i.test(file) ? toJson(evaluation) : renderEvaluationPage(evaluation, title)]);
  printMessage(`wrote ${file}`);
}
