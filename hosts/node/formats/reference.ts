import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { EPOCH_S, EVENT_CAUSES, EVENT_TYPES, type BreathingEvent, type Stage } from '../../../src/protocol/epoch.js';
import { splitLabel } from '../../../src/client/readers/channels.js';
import { findDecimalMark, parseNumber } from '../../../src/client/readers/csv/numbers.js';
import { openTable } from './csv/table.js';
import { TIME_UNITS, timeUnitNamed } from '../../../src/client/readers/csv/times.js';
import { fault, listed, quoted } from '../../../src/client/faults.js';
import { LIMITS } from '../../../src/client/readers/limits.js';

const MOST_ROWS = 1_000_000;
/** Stages that lie closer are timed in epochs or minutes, not in seconds. */
const LEAST_STEP_S = 4;

const STAGE_LABELS: readonly (readonly [Stage, RegExp])[] = [
  ['wake', /^(?:w|wake|awake|0)$/],
  ['light', /^(?:[ns]?[12]|light)$/],
  ['deep', /^(?:[ns]?[34]|deep)$/],
  ['rem', /^(?:r|rem|5)$/],
  ['sleep', /^sleep$/],
  ['absent', /^absent$/],
  ['unknown', /^(?:\?|-1|unknown|unscored|na|m|mt|movement(?: time)?|)$/],
];

/** How a night was scored. */
export interface Reference {
  /** One for each epoch from time 0; `unknown` where it was not scored. */
  readonly stages: readonly Stage[];
  /** Null where the folder has no events.csv. */
  readonly events: readonly BreathingEvent[] | null;
  /** The `breathing_events` column of stages.csv, for each epoch; null where there is none. */
  readonly eventCounts: readonly number[] | null;
}

/** A row's cells by the names of their columns. Each call refuses a cell that does not fit. */
interface Row {
  has(name: string): boolean;
  number(name: string): number;
  /** Converted from the unit that the column names, if any. */
  seconds(name: string): number;
  fault(cause: string): Error;
  choice<Value>(name: string, parse: (text: string) => Value | undefined): Value;
}

export const isReferenceFile = (name: string): boolean => /^(?:stages|events)\.csv$/i.test(name);

/** Takes `N2`, `2`, `light` and `Sleep stage 2` alike. */
export function parseStageLabel(label: string): Stage | undefined {
  const text = label
    .trim()
    .toLowerCase()
    .replace(/^sleep[ _]stage[ _]/, '');
  return STAGE_LABELS.find(([, pattern]) => pattern.test(text))?.[0];
}

function forEachRow(file: string, required: readonly string[], take: (row: Row) => void): void {
  const namesOf = (labels: readonly string[]): string[] =>
    labels.map((label) => splitLabel(label).name.replace(/^start$/, 'time'));
  const table = openTable(file, (labels) => required.every((name) => namesOf(labels).includes(name)));
  const names = namesOf(table.labels);
  const lacking = required.find((name) => !names.includes(name));
  if (lacking) throw fault(file, `it has no ${lacking} column, only ${listed(table.labels.map(quoted))}`);
  const mark = findDecimalMark(file, table.sample.flat(), table.delimiter, 'write whole seconds, with neither');
  const cursor = table.open();
  const rowFault: Row['fault'] = (cause) => fault(file, cause, `line ${cursor.line}`);
  const choice: Row['choice'] = (name, parse) => {
    const text = cursor.text(names.indexOf(name));
    const value = parse(text);
    if (value === undefined) throw rowFault(`${quoted(text)} is not a valid ${name}`);
    return value;
  };
  const amount = (name: string, scale: number): number =>
    choice(name, (text) => {
      const value = (parseNumber(text, mark) ?? NaN) * scale;
      return value >= 0 && value <= LIMITS.durationS ? value : undefined;
    });
  const unitsS = table.labels.map((label) => TIME_UNITS[timeUnitNamed(splitLabel(label).unit) ?? 's']);
  const row: Row = {
    choice,
    fault: rowFault,
    has: (name) => names.includes(name),
    number: (name) => amount(name, 1),
    seconds: (name) => amount(name, unitsS[names.indexOf(name)]),
  };
  try {
    for (let rows = 1; cursor.next(); rows++) {
      if (rows > MOST_ROWS) throw fault(file, `over the limit of ${MOST_ROWS} rows`);
      take(row);
    }
  } finally {
    cursor.close();
  }
}

/** Sets number their stages in many ways: 3 and 4 are each deep sleep in some, and REM in others. */
function checkNumbering(file: string, labels: ReadonlySet<string>): void {
  const scored = [...labels].filter((label) => parseStageLabel(label) !== 'unknown');
  if (scored.length > 0 && scored.every((label) => /^\d$/.test(label)) && !(labels.has('0') && labels.has('5'))) {
    throw fault(file, `the stages ${listed(scored.sort())} could be numbered in several ways; write W, N1, N2, N3 and R`);
  }
}

function readStages(file: string): Omit<Reference, 'events'> {
  const stages: Stage[] = [];
  const counts: number[] = [];
  const labels = new Set<string>();
  let previous = { timeS: NaN, label: '' };
  let rows = 0;
  let couldBeChanges = true;
  forEachRow(file, ['time', 'stage'], (row) => {
    const timeS = row.seconds('time');
    const label = row.choice('stage', (text) => text);
    const stage = row.choice('stage', parseStageLabel);
    const stepS = timeS - previous.timeS;
    if (!row.has('duration') && stepS > 0 && stepS < LEAST_STEP_S) {
      throw row.fault(`it is only ${Number(stepS.toPrecision(3))} s after the row above; give each epoch's start in seconds`);
    }
    const epoch = Math.round(timeS / EPOCH_S);
    const end = row.has('duration') ? Math.round((timeS + row.seconds('duration')) / EPOCH_S) : epoch + 1;
    for (let at = epoch; at < end; at++) stages[at] = stage;
    if (row.has('breathingevents')) counts[epoch] = row.number('breathingevents');
    couldBeChanges &&= !row.has('duration') && label !== previous.label;
    rows++;
    labels.add(label);
    previous = { timeS, label };
  });
  checkNumbering(file, labels);
  if (couldBeChanges && stages.length > 2 * rows) {
    throw fault(file, 'it lists only the changes of stage; add a duration_s column, or a row for every 30 s');
  }
  return {
    stages: Array.from(stages, (stage) => stage ?? 'unknown'),
    eventCounts: counts.length > 0 ? Array.from(counts, (count) => count ?? 0) : null,
  };
}

function readEvents(file: string): BreathingEvent[] {
  const oneOf =
    <Name extends string>(names: readonly Name[]) =>
    (text: string) =>
      names.find((name) => name.toLowerCase() === (text.toLowerCase().replace(/[ _-]/g, '') || 'unknown'));
  const events: BreathingEvent[] = [];
  forEachRow(file, ['time', 'duration', 'type'], (row) => {
    events.push({
      type: row.choice('type', oneOf(EVENT_TYPES)),
      cause: row.has('cause') ? row.choice('cause', oneOf(EVENT_CAUSES)) : 'unknown',
      startS: row.seconds('time'),
      durationS: row.seconds('duration'),
    });
  });
  return events;
}

/** Reads a night's stages.csv and events.csv. Undefined where the folder has no stages.csv. */
export async function readReference(folder: string): Promise<Reference | undefined> {
  const [stages, events] = ['stages.csv', 'events.csv'].map((wanted) =>
    readdirSync(folder).find((name) => name.toLowerCase() === wanted),
  );
  if (!stages) return undefined;
  return { ...readStages(join(folder, stages)), events: events ? readEvents(join(folder, events)) : null };
}
