import { MAX_RATE_HZ, MIN_RATE_HZ } from '../../../device/pipeline/check-signals.js';
import type { Warning } from '../../../device/night/result.js';
import type { Signal } from '../../../device/signals.js';
import {
  assignSignals,
  findRoles,
  groupSignals,
  noSignal,
  solePosition,
  splitLabel,
  unitScale,
  type Assignment,
} from '../channels.js';
import { fault, NoSignalError, quoted, SideFileError, warning } from '../../faults.js';
import { FAMILIES } from '../families/index.js';
import { isMark, isMeasured, isReading, markTrack, readingTrack } from '../timing/second-frames.js';
import { steadyFrames } from '../timing/steady-frames.js';
import { StepSurvey } from '../timing/step-survey.js';
import { BATCH_ROWS, type TimedRows } from '../timing/timed-rows.js';
import type { OpenOptions, SourceFile, Track } from '../track.js';
import { findDecimalMark } from './numbers.js';
import { readPreamble } from './preamble.js';
import { readRows, unitHint, type RowLayout } from './rows.js';
import type { Table } from './table.js';
import { countedRows, timeColumn } from './time-column.js';

const MOST_NOTES = 6;
const SLOWEST_READING_S = 600;
/** How far `--rate` may lie from the rate that the times give. */
const RATE_AGREEMENT = 0.02;

interface Findings {
  /** Of the signals that have values. */
  readonly surveys: readonly { assignment: Assignment; survey: StepSurvey }[];
  readonly warnings: readonly Warning[];
}

/** Takes one signal out of the rows of all signals, leaving out the rows in which it was not measured. */
function createSelector({ table, positions }: RowLayout, { signal, positions: own }: Assignment): (rows: TimedRows) => TimedRows {
  const offsets = own.map((position) => positions.indexOf(position));
  const scale = unitScale(signal, splitLabel(table.labels[own[0]] ?? '').unit);
  const timesS = new Float64Array(BATCH_ROWS);
  const values = new Float32Array(BATCH_ROWS * own.length);
  return (rows) => {
    let count = 0;
    for (let row = 0; row < rows.count; row++) {
      let isPresent = offsets.length === 0;
      for (let channel = 0; channel < offsets.length; channel++) {
        const value = rows.values[row * positions.length + offsets[channel]];
        values[count * offsets.length + channel] = value * scale;
        isPresent ||= isMeasured(signal, value);
      }
      if (isPresent) timesS[count++] = rows.timesS[row];
    }
    return { count, timesS, values };
  };
}

function steadyRate({ table, time }: RowLayout, signal: Signal, foundHz: number, givenHz: number | undefined): number {
  const found = `the times give ${signal} a rate of ${Number(foundHz.toPrecision(4))} Hz`;
  if (givenHz !== undefined && time.position >= 0 && Math.abs(foundHz / givenHz - 1) > RATE_AGREEMENT) {
    throw fault(table.file, `${found}, but --rate says ${givenHz}; to ignore the times, add --channel time=none`);
  }
  if (!(foundHz >= MIN_RATE_HZ && foundHz <= MAX_RATE_HZ)) {
    throw fault(table.file, `${found}, outside ${MIN_RATE_HZ} to ${MAX_RATE_HZ} Hz${unitHint(time)}`);
  }
  if (time.isUnitAssumed && foundHz === 1) {
    const label = quoted(table.labels[time.position]);
    throw fault(
      table.file,
      `${label} rises by 1 a row, which could be seconds, milliseconds or samples; add --time-unit or --rate`,
    );
  }
  return time.position < 0 ? (givenHz ?? foundHz) : foundHz;
}

function createTrack(layout: RowLayout, assignment: Assignment, survey: StepSurvey, options: OpenOptions): Track {
  const { table, time } = layout;
  const { signal, positions } = assignment;
  const { firstS, lastS, medianStepS } = survey;
  function* read(): Generator<TimedRows> {
    const select = createSelector(layout, assignment);
    for (const rows of readRows(layout)) yield select(rows);
  }
  if (Number.isNaN(medianStepS)) {
    throw fault(
      table.file,
      survey.rows > 1 ? 'every row has the same time; add --channel time=none and --rate' : 'it holds only one row',
    );
  }
  if (isMark(signal) || isReading(signal)) {
    if (medianStepS > (isMark(signal) ? 60 : SLOWEST_READING_S)) {
      throw fault(table.file, `its rows lie ${Math.round(medianStepS)} s apart, too far for ${signal}${unitHint(time)}`);
    }
    const stepS = Number(medianStepS.toPrecision(3));
    return isMark(signal) ? markTrack(signal, firstS, lastS, read) : readingTrack(signal, firstS, lastS, stepS, read);
  }
  const { rateHz: foundHz, toleranceS } = survey.steadyTiming();
  const spec = { signal, rateHz: steadyRate(layout, signal, foundHz, options.rateHz), channels: positions.length };
  return {
    spec,
    startS: firstS,
    endS: lastS + 1 / spec.rateHz,
    coveredS: survey.rows / spec.rateHz,
    pieces: (originS, rateHz) => steadyFrames(read(), { ...spec, rateHz }, toleranceS, originS),
  };
}

/** Marks are their own times, and so stand alone in their file. */
function findLayout(table: Table, options: OpenOptions): { layout: RowLayout; assignments: Assignment[] } {
  const { file, labels, sample, delimiter } = table;
  const all = assignSignals(file, labels, options.channels).filter(({ signal }) => signal !== 'sound');
  if (all.length === 0) {
    const { message } = noSignal(file, labels.map(quoted));
    // Below other lines of text, what was taken for the header may be the last of a board's boot messages.
    const hint = table.preamble.length > 1 && !options.columns ? '. If that is no header, name the columns with --columns' : '';
    throw new NoSignalError(message + hint);
  }
  const sampled = all.filter(({ signal }) => !isMark(signal));
  const times = findRoles(labels, options.channels).get('time');
  const timeAt = times && sampled.length > 0 ? solePosition(file, labels, 'time', times) : -1;
  const cells = [timeAt, ...all.flatMap(({ positions }) => positions)].flatMap((at) => sample.map((row) => row[at] ?? ''));
  const mark = options.decimalMark ?? findDecimalMark(file, cells, delimiter);
  const reading = { table, mark, skipBadRows: options.skipBadRows };

  if (sampled.length === 0) {
    if (all.length > 1) throw fault(file, 'beat times and breath times need a file each, in one folder');
    const time = timeColumn(table, all[0].positions[0], mark, options);
    return { layout: { ...reading, time, positions: [] }, assignments: [{ signal: all[0].signal, positions: [] }] };
  }
  const time = timeAt >= 0 ? timeColumn(table, timeAt, mark, options) : options.rateHz && countedRows(options.rateHz);
  if (!time)
    throw fault(file, 'it has no time column; give the sample rate, as in --rate 64, or pick one with --channel time=NAME');
  return { layout: { ...reading, time, positions: sampled.flatMap(({ positions }) => positions) }, assignments: sampled };
}

/** Reads the whole file once, to check every row and find each signal's rate before any work is spent on it. */
function surveyRows(layout: RowLayout, assignments: readonly Assignment[], options: OpenOptions): Findings {
  const {
    table: { file, labels },
    positions,
  } = layout;
  const warnings: Warning[] = [];
  let skipped = 0;
  const onSkip = (line: number, cause: string): void => {
    if (++skipped <= MOST_NOTES) warnings.push(warning('rowsLeftOut', file, `line ${line} is left out: ${cause}`));
  };
  const signals = assignments.map((assignment) => ({
    assignment,
    select: createSelector(layout, assignment),
    survey: new StepSurvey(),
  }));
  let blank = positions;
  for (const rows of readRows(layout, onSkip, options.onProgress)) {
    const values = rows.values.subarray(0, rows.count * positions.length);
    blank = blank.filter((position) =>
      values.every((value, i) => positions[i % positions.length] !== position || Number.isNaN(value)),
    );
    for (const { select, survey } of signals) {
      const { count, timesS } = select(rows);
      for (let row = 0; row < count; row++) survey.add(timesS[row]);
    }
  }
  if (skipped > MOST_NOTES) warnings.push(warning('rowsLeftOut', file, `${skipped} lines in all are left out`));

  const surveys = signals.filter(({ survey }) => survey.rows > 0);
  if (surveys.length === 0) throw new NoSignalError(`${file}: it holds no values below its header`);
  const lacking = blank.find((position) => surveys.some(({ assignment }) => assignment.positions.includes(position)));
  if (lacking !== undefined) throw fault(file, `column ${quoted(labels[lacking])} has no values, and its signal needs them`);
  return { surveys, warnings };
}

/** Scores a line as the header: the number of roles that it names, or 0 if they make no signal. */
export function countRoles(labels: readonly string[], above: readonly string[], { channels = {} }: OpenOptions): number {
  if (FAMILIES.some((family) => family.fits(labels, above))) return labels.length;
  // Picks by position would fit any line.
  const roles = findRoles(labels, Object.fromEntries(Object.entries(channels).filter(([, pick]) => !/^\d+$/.test(pick))));
  return groupSignals(roles).length > 0 ? roles.size : 0;
}

export function readTable(table: Table, given: OpenOptions): SourceFile {
  const family = FAMILIES.find((candidate) => candidate.fits(table.labels, table.preamble));
  const own = family?.read?.(table, given);
  if (own) return own;
  const known = family?.options(table) ?? {};
  const flags = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const source = readColumns(table, { ...known, ...flags, channels: { ...known.channels, ...given.channels } });
  return family?.convert?.(source, table) ?? source;
}

function readColumns(table: Table, options: OpenOptions): SourceFile {
  const { file } = table;
  // An exported night has heart_rate and activity columns, which are findings, not signals.
  if (table.labels.includes('live_stage')) throw new SideFileError(`${file}: it is a result of Lullwave, not a recording`);
  const { layout, assignments } = findLayout(table, options);
  const { simulated, carrierGhz, startS } = readPreamble(table);
  const { surveys, warnings } = surveyRows(layout, assignments, options);
  return {
    file,
    labels: table.labels,
    clock: layout.time.clock,
    wallZeroS: layout.time.clock === 'night' ? startS : undefined,
    tracks: surveys.map(({ assignment, survey }) => createTrack(layout, assignment, survey, options)),
    simulated,
    carrierGhz,
    warnings,
  };
}
