import { accessSync, constants, statSync } from 'node:fs';
import { dirname, sep } from 'node:path';
import type { NightResult } from '../../../src/device/night/result.js';
import { dreemCsv, edfAnnotations, epochsCsv, eventsCsv, nightJson } from '../../../src/client/export/index.js';
import { InputError } from '../../../src/client/input-error.js';
import type { ReportOptions } from '../../../src/client/report/facts.js';
import { renderPage } from '../../../src/client/report/page.js';
import { cannotWrite, writeWhole } from './write-whole.js';

type Render = (result: NightResult, options: ReportOptions) => string | Uint8Array;

/** The first ending that fits wins. */
const FORMATS: readonly (readonly [string, Render])[] = [
  ['.html', renderPage],
  ['.events.csv', (result, { startTime }) => eventsCsv([{ result, startTime }])],
  ['.dreem.csv', (result, { startTime }) => dreemCsv([{ result, startTime }])],
  ['.csv', (result, { startTime }) => epochsCsv([{ result, startTime }])],
  ['.json', (result, { startTime }) => nightJson({ result, startTime })],
  ['.edf', (result, { startTime }) => edfAnnotations({ result, startTime })],
];

function rendererOf(file: string): Render {
  const format = FORMATS.find(([ending]) => file.toLowerCase().endsWith(ending));
  if (!format) throw new InputError(`${file}: the name must end in one of ${FORMATS.map(([ending]) => ending).join(', ')}`);
  return format[1];
}

/** Refuses, before any work is done, a file that `writeOutput` could not write. */
export function checkOutputPath(file: string): void {
  rendererOf(file);
  try {
    accessSync(dirname(file) + sep, constants.W_OK);
    if (statSync(file, { throwIfNoEntry: false })?.isDirectory()) throw new InputError(`${file}: cannot write: it is a folder`);
  } catch (error) {
    throw cannotWrite(file, error);
  }
}

export function writeOutput(file: string, result: NightResult, options: ReportOptions): void {
  const render = rendererOf(file);
  let content;
  try {
    content = render(result, options);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}: ${error.message}`) : error;
  }
  writeWhole(file, [content]);
}
