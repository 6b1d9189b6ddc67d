import {
  dreemCsv,
  edfAnnotations,
  epochsCsv,
  eventsCsv,
  nightJson,
  nightsJson,
  wallClock,
} from '../../../src/client/export/index.js';
import type { ExportedNight } from '../../../src/client/export/index.js';
import { InputError } from '../../../src/client/input-error.js';
import type { Night } from './night.js';
import { isoDate, morningOf } from './time.js';

export interface ExportFormat {
  readonly name: string;
  readonly ending: string;
  readonly type: string;
  one(night: ExportedNight): string | Uint8Array;
  /** Missing where a file holds only one night. */
  many?(nights: ExportedNight[]): string;
}

function table(name: string, ending: string, many: (nights: ExportedNight[]) => string): ExportFormat {
  return { name, ending, type: 'text/csv', one: (night) => many([night]), many };
}

function datedDreemCsv(nights: ExportedNight[]): string {
  const dated = nights.filter(({ startTime }) => startTime !== undefined);
  if (dated.length === 0) throw new InputError('OSCAR needs a date, so give this night one under Correct times');
  return dreemCsv(dated);
}

export const EXPORT_FORMATS: readonly ExportFormat[] = [
  table('CSV', '.csv', epochsCsv),
  table('Events CSV', '-events.csv', eventsCsv),
  { name: 'JSON', ending: '.json', type: 'application/json', one: nightJson, many: nightsJson },
  { name: 'EDF+', ending: '.edf', type: 'application/octet-stream', one: edfAnnotations },
  table('OSCAR', '-dreem.csv', datedDreemCsv),
];

export function exported({ result, start, utcOffsetMin, note }: Night): ExportedNight {
  const startTime = start === null ? undefined : wallClock(start);
  return { result, startTime, utcOffsetMin: utcOffsetMin ?? undefined, note: note || undefined };
}

export function fileName(isSimulated: boolean, subject: string, ending: string): string {
  return `lullwave-${isSimulated ? 'simulated-' : ''}${subject}${ending}`;
}

export function nightFileName({ result, start, id }: Night, { ending }: ExportFormat): string {
  return fileName(result.simulated, start === null ? `undated-${id}` : isoDate(morningOf(start)), ending);
}
