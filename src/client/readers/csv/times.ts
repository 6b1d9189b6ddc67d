import { wallClockS } from '../../wall-clock.js';

export const TIME_UNITS = Object.freeze({ s: 1, ms: 1e-3, us: 1e-6, ns: 1e-9, min: 60, h: 3600, d: 86_400 });
export type TimeUnit = keyof typeof TIME_UNITS;
export type DateOrder = 'dmy' | 'mdy';

const DAY_S = TIME_UNITS.d;
const UNIT_NAMES: readonly (readonly [TimeUnit, RegExp])[] = [
  ['s', /^(?:s|secs?|seconds?)$/],
  ['ms', /^(?:ms|msec|millis|milliseconds?)$/],
  ['us', /^(?:us|usec|micros|microseconds?)$/],
  ['ns', /^(?:ns|nanos|nanoseconds?)$/],
  ['min', /^min(?:utes?)?$/],
  ['h', /^h(?:ours?)?$/],
  ['d', /^d(?:ays?)?$/],
];
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const DATE = /\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?[- ][a-z]{3,9}[- ]\d{2,4}|[a-z]{3,9} \d\d?,? \d{4}/;
const TIME = /(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s?([AP]M)? ?(Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?/;
const DATE_AND_TIME = new RegExp(`^(?:(${DATE.source})(?:T|,? +|_))?${TIME.source}$`, 'i');
/** 1970-01-01 as spreadsheets count days. */
export const SPREADSHEET_EPOCH_DAY = 25_569;

export function timeUnitNamed(name: string): TimeUnit | undefined {
  return UNIT_NAMES.find(([, pattern]) => pattern.test(name))?.[0];
}

/** From 1998 to 2100. */
export const isUnixTime = (timeS: number): boolean => timeS >= 9e8 && timeS < 4.1e9;

export const isSpreadsheetDate = (days: number): boolean => isUnixTime((days - SPREADSHEET_EPOCH_DAY) * DAY_S);

/** What this computer's clock adds to UTC at a moment. */
export const localOffsetS = (unixS: number): number => -60 * new Date(unixS * 1000).getTimezoneOffset();

export const isClockText = (text: string): boolean => DATE_AND_TIME.test(text);

export const dateIn = (text: string): string | undefined => DATE_AND_TIME.exec(text)?.[1];

/** Undefined for a date such as 01/02/2024. */
export function evidentDateOrder(date: string): DateOrder | undefined {
  const [first, second] = date.split(/\D/).map(Number);
  if (first > 12 || first === second || /[.a-z]/i.test(date)) return 'dmy';
  return second > 12 ? 'mdy' : undefined;
}

function zoneOffsetS(zone: string): number {
  const digits = zone.replace(/\D/g, '').padEnd(4, '0');
  return (zone.startsWith('-') ? -60 : 60) * (60 * Number(digits.slice(0, 2)) + Number(digits.slice(2)));
}

/** Reads one column's dates and times of day, row after row, as seconds on the wall clock of its first row. */
export class ClockReader {
  readonly #order: DateOrder;
  #date = '';
  #midnightS = 0;
  #lastSecondOfDay = 0;
  #wallOffsetS: number | undefined;

  constructor(order: DateOrder) {
    this.#order = order;
  }

  /** NaN for text that is no time. */
  read(text: string): number {
    const [, date, hours, minutes, seconds, half, zone] = DATE_AND_TIME.exec(text) ?? [];
    // Without a date, 12:30 could also be minutes and seconds.
    if (hours === undefined || (date ?? seconds) === undefined) return NaN;
    const hour = half ? (Number(hours) % 12) + (half.toUpperCase() === 'PM' ? 12 : 0) : Number(hours);
    const second = Number(seconds?.replace(',', '.') ?? 0);
    if (Number(minutes) > 59 || second >= 61 || (date && hour > 24)) return NaN;
    const secondOfDay = 3600 * hour + 60 * Number(minutes) + second;

    if (date === undefined && secondOfDay < this.#lastSecondOfDay - DAY_S / 2) this.#midnightS += DAY_S;
    else if (date !== undefined && date !== this.#date) this.#midnightS = this.#readDate((this.#date = date));
    this.#lastSecondOfDay = secondOfDay;
    const timeS = this.#midnightS + secondOfDay;
    if (zone === undefined || Number.isNaN(timeS)) return timeS;
    // The first row's offset holds throughout, so that a change to summer time makes no jump.
    this.#wallOffsetS ??= /\d/.test(zone) ? zoneOffsetS(zone) : localOffsetS(timeS);
    return timeS - zoneOffsetS(zone) + this.#wallOffsetS;
  }

  #readDate(date: string): number {
    const numbers = date.match(/\d+/g)?.map(Number) ?? [];
    const monthName = /[a-z]{3}/i.exec(date)?.[0].toLowerCase();
    const [first, second, third] = monthName ? [numbers[0], MONTHS.indexOf(monthName) + 1, numbers[1]] : numbers;
    if (/^\d{4}/.test(date)) return wallClockS(first, second, third, 0);
    const year = third < 100 ? 2000 + third : third;
    return monthName || this.#order === 'dmy' ? wallClockS(year, second, first, 0) : wallClockS(year, first, second, 0);
  }
}
