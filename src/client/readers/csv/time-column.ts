import { splitLabel } from '../channels.js';
import { fault, quoted } from '../../faults.js';
import type { Clock, OpenOptions } from '../track.js';
import { parseNumber, type DecimalMark } from './numbers.js';
import type { RowCursor, Table } from './table.js';
import {
  ClockReader,
  dateIn,
  evidentDateOrder,
  isClockText,
  isSpreadsheetDate,
  isUnixTime,
  localOffsetS,
  SPREADSHEET_EPOCH_DAY,
  TIME_UNITS,
  timeUnitNamed,
} from './times.js';

/** The columns that count from the night's time 0 by definition. */
const OWN_NAMES = /^(?:time|beat|breath)_s$/i;
/** Rows that a spreadsheet dates lie less than this apart; in seconds, that would be an unusual 1 kHz. */
const LONGEST_STEP_IN_DAYS = 0.001;
const { s, ms, us, ns, d } = TIME_UNITS;

export interface TimeColumn {
  /** -1 where rows are counted instead. */
  readonly position: number;
  readonly clock: Clock;
  /** Nothing names the unit, and seconds were assumed. */
  readonly isUnitAssumed: boolean;
  /** For one pass over the file: gives each row's time in seconds, or NaN. */
  createReader(): (cursor: RowCursor) => number;
}

export function countedRows(rateHz: number): TimeColumn {
  const createReader = (): (() => number) => {
    let rows = 0;
    return () => rows++ / rateHz;
  };
  return { position: -1, clock: 'night', isUnitAssumed: false, createReader };
}

function clockColumn(file: string, position: number, text: string, options: OpenOptions): TimeColumn {
  const date = dateIn(text);
  const order = options.dateOrder ?? (date ? evidentDateOrder(date) : 'dmy');
  if (!order) throw fault(file, `the date in ${quoted(text)} could have its day or its month first; add --date-order dmy or mdy`);
  const createReader = (): ((cursor: RowCursor) => number) => {
    const reader = new ClockReader(order);
    return (cursor) => reader.read(cursor.text(position));
  };
  return { position, clock: date ? 'wall' : 'counter', isUnitAssumed: false, createReader };
}

/** The unit under which the times agree with the rate that the user gave. The last is that of a count of samples. */
function unitAtRate(step: number, rateHz: number | undefined): number | undefined {
  return rateHz === undefined ? undefined : [s, ms, us, ns, 1 / rateHz].find((unit) => Math.abs(step * unit * rateHz - 1) < 0.4);
}

/** What puts a Unix time or a spreadsheet's date on the wall clock; undefined for any other time. */
function wallOffsetS(time: number, unitS: number): number | undefined {
  if (unitS === d && isSpreadsheetDate(time)) return -SPREADSHEET_EPOCH_DAY * d;
  return isUnixTime(time * unitS) ? localOffsetS(time * unitS) : undefined;
}

export function timeColumn(
  { file, labels, sample }: Table,
  position: number,
  mark: DecimalMark,
  options: OpenOptions,
): TimeColumn {
  const texts = sample.map((cells) => cells[position] ?? '');
  const clockTexts = texts.filter(isClockText);
  // The first row may be cut, so the second speaks for the column.
  if (2 * clockTexts.length > texts.length) return clockColumn(file, position, clockTexts[1] ?? clockTexts[0], options);

  const numbers = texts.map((text) => parseNumber(text, mark) ?? NaN).filter(Number.isFinite);
  const early = numbers[1] ?? numbers[0];
  const steps = numbers
    .slice(1)
    .map((value, i) => value - numbers[i])
    .sort((a, b) => a - b);
  const step = steps[steps.length >> 1];
  const named = options.timeUnit ?? timeUnitNamed(splitLabel(labels[position]).unit);
  const unixUnit = [s, ms, us, ns].find((unit) => isUnixTime(early * unit));
  const known = named ? TIME_UNITS[named] : (unixUnit ?? unitAtRate(step, options.rateHz));
  if (known === undefined && isSpreadsheetDate(early) && step < LONGEST_STEP_IN_DAYS) {
    throw fault(file, `the time ${early} could be seconds or a spreadsheet's count of days; add --time-unit s or --time-unit d`);
  }
  const unitS = known ?? s;
  const offsetS = wallOffsetS(early, unitS);
  const startsAtZero = early * unitS < (OWN_NAMES.test(labels[position]) ? d : Math.max(1, 3 * step * unitS));

  const markCode = mark.charCodeAt(0);
  const read = (cursor: RowCursor): number => {
    const plain = cursor.plainNumber(position, markCode);
    return (Number.isNaN(plain) ? (parseNumber(cursor.text(position), mark) ?? NaN) : plain) * unitS + (offsetS ?? 0);
  };
  const clock = offsetS !== undefined ? 'wall' : startsAtZero ? 'night' : 'counter';
  return { position, clock, isUnitAssumed: known === undefined, createReader: () => read };
}
