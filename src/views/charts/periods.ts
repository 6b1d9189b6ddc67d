// The columns of a trend chart: days, or weeks or months where days would be too many to tell apart.
// Times are what the bedroom's clock showed, in milliseconds as if it were UTC.
import type { Summary } from '../../night/summary.js';
import { DAY_MS } from '../../night/wall-time.js';

const WEEK = 7;
const COLUMN_LABELS = 4;

/** One day's sleep. */
export interface TrendDay extends Pick<Summary, 'totalSleepMin' | 'stageMin' | 'ahi' | 'sleepEfficiency'> {
  /** The midnight before its morning. */
  readonly date: number;
  /** The times in bed: first the night, then any naps. */
  readonly stays: readonly { readonly start: number; readonly end: number }[];
  /** Its bedtime is left out of a mean. */
  readonly isNapOnly?: boolean;
  readonly breathingRate: number | null;
  readonly heartRate: number | null;
}

export interface Period {
  /** In full, for the cursor. */
  readonly name: string;
  /** Under its column, where there is room for one. */
  readonly label?: string;
  readonly days: readonly TrendDay[];
}

export interface Trend {
  readonly unit: 'day' | 'week' | 'month';
  readonly periods: readonly Period[];
  readonly clock: (time: number) => string;
  /** A whole hour, short enough to stand beside a chart. */
  readonly hour: (time: number) => string;
}

export interface TrendOptions {
  /** The first and the last day. */
  readonly from: number;
  readonly to: number;
  readonly mostColumns: number;
  readonly locale: string;
}

/** The first day of the period that holds a date. Weeks start on Monday. */
const STARTS: Readonly<Record<Trend['unit'], (date: Date) => number>> = {
  day: (date) => date.getTime(),
  week: (date) => date.getTime() - ((date.getUTCDay() + WEEK - 1) % WEEK) * DAY_MS,
  month: (date) => Date.UTC(date.getUTCFullYear(), date.getUTCMonth()),
};

export function trendOf(days: readonly TrendDay[], { from, to, mostColumns, locale }: TrendOptions): Trend {
  const dates = Array.from({ length: Math.round((to - from) / DAY_MS) + 1 }, (_, i) => from + i * DAY_MS);
  const unit = dates.length <= mostColumns ? 'day' : dates.length <= WEEK * mostColumns ? 'week' : 'month';
  const startOf = (date: number): number => STARTS[unit](new Date(date));
  const columns = new Map(dates.map((date): [number, TrendDay[]] => [startOf(date), []]));
  for (const day of days) if (day.date >= from && day.date <= to) columns.get(startOf(day.date))?.push(day);

  const format = (options: Intl.DateTimeFormatOptions): ((time: number) => string) =>
    new Intl.DateTimeFormat(locale, { ...options, timeZone: 'UTC' }).format;
  const dayAndMonth = format({ day: 'numeric', month: 'short' });
  const nameOf = {
    day: format({ weekday: 'short', day: 'numeric', month: 'short' }),
    week: (start: number) => `Week of ${dayAndMonth(start)}`,
    month: format({ month: 'long', year: 'numeric' }),
  }[unit];
  const isOneWeek = unit === 'day' && dates.length <= WEEK;
  const monthLabel = format({ month: 'short', year: dates.length > 366 ? 'numeric' : undefined });
  const labelOf = isOneWeek ? format({ weekday: 'short' }) : unit === 'month' ? monthLabel : dayAndMonth;
  const every = isOneWeek ? 1 : Math.ceil(columns.size / COLUMN_LABELS);
  const periods = [...columns].map(([start, inside], i) => ({
    name: nameOf(start),
    label: i % every === Math.floor(every / 3) ? labelOf(start) : undefined,
    days: inside,
  }));
  const [clock, hour] = [format({ timeStyle: 'short' }), format({ hour: 'numeric' })];
  // On a 24-hour clock a bare "22" would not read as a time.
  return { unit, periods, clock, hour: /\D/.test(hour(0)) ? hour : clock };
}
