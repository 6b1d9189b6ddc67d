// The charts of many nights. A column of several days shows their mean.
import type { Stage } from '../../protocol/epoch.js';
import { mean, measured } from '../../night/statistics.js';
import { habitsOf } from '../../night/schedule.js';
import { formatMinutes } from '../../night/time-text.js';
import { HOUR_MS, morningOf } from '../../night/wall-time.js';
import { linePath } from './geometry.js';
import { STAGE_TONES } from './night.js';
import type { Period, Trend, TrendDay } from './periods.js';
import { roundTicks, scaleOfTicks } from './scales.js';
import { box, dot, stretched, type Box, type ReadableChart, type Tone } from './svg.js';

const TALL_PX = 140;
const SHORT_PX = 84;
const GAP_PX = 2;
/** From the bottom up. */
export const STACKED_STAGES: readonly Stage[] = ['deep', 'light', 'sleep', 'rem'];

/** Where a column's bar stands, and what the pointer shows on it. */
type Bar = Pick<Box, 'from' | 'to' | 'radius' | 'tip'>;

/** `describe` and `draw` are called only for periods with a night. */
function overPeriods(
  { periods }: Trend,
  describe: (period: Period) => string,
  draw: (period: Period, bar: Bar) => string[],
): Pick<ReadableChart, 'columns' | 'count' | 'read' | 'shapes'> {
  const count = periods.length;
  const read = (index: number): string => {
    const { name, days } = periods[index];
    if (days.length === 0) return `${name} · no night`;
    return `${name} · ${describe(periods[index])}${days.length > 1 ? `, mean of ${days.length}` : ''}`;
  };
  const halfWidth = Math.min(0.33 / count, 0.036);
  const barAt = (index: number): Bar => {
    const middle = (index + 0.5) / count;
    return { from: middle - halfWidth, to: middle + halfWidth, radius: Math.min(4, 60 / count), tip: read(index) };
  };
  return {
    count,
    read,
    columns: periods.flatMap(({ label }, i) => (label ? { at: (i + 0.5) / count, text: label } : [])),
    shapes: periods.flatMap((period, i) => (period.days.length > 0 ? draw(period, barAt(i)) : [])),
  };
}

function extremes(values: readonly number[], format: (value: number) => string): string {
  return values.length > 0 ? `from ${format(Math.min(...values))} to ${format(Math.max(...values))}` : 'not measured';
}

const wholeMinutes = (minutes: number): string => formatMinutes(Math.round(minutes));

export function sleepChart(trend: Trend, goalMin?: number): ReadableChart {
  const sleepOf = ({ days }: Period): number | null => mean(days.map((day) => day.totalSleepMin));
  const minutes = measured(trend.periods.map(sleepOf));
  const mostH = 2 * Math.ceil(Math.max(goalMin ?? 8 * 60, ...minutes) / 120);
  const { y, rows } = scaleOfTicks([0, mostH / 2, mostH], TALL_PX, (hours) => `${hours} h`);
  const draw = ({ days }: Period, bar: Bar): string[] => {
    let stackedH = 0;
    return STACKED_STAGES.map((stage) => {
      const bottom = y(stackedH) - GAP_PX;
      const top = y((stackedH += mean(days.map((day) => day.stageMin[stage]))! / 60));
      return top < bottom ? box({ ...bar, top, bottom, tone: STAGE_TONES[stage] }) : '';
    });
  };
  const parts = overPeriods(trend, (period) => wholeMinutes(sleepOf(period)!), draw);
  const goal = goalMin ? stretched(1, TALL_PX, [{ d: `M0 ${y(goalMin / 60)}H1`, tone: 'good', width: 1.5 }]) : '';
  return {
    name: 'Time asleep',
    description: extremes(minutes, wholeMinutes),
    height: TALL_PX,
    rows,
    ...parts,
    shapes: [...parts.shapes, goal],
  };
}

/** In hours from midnight: each stay of a single day, or for several the mean of each usual time. */
function hoursInBed({ days }: Period): [start: number, end: number][] {
  const counted = days.every(({ isNapOnly }) => isNapOnly) ? days : days.filter(({ isNapOnly }) => !isNapOnly);
  const inHours = (date: number, { start, end }: TrendDay['stays'][number]): [number, number] => [
    (start - date) / HOUR_MS,
    (end - date) / HOUR_MS,
  ];
  if (counted.length === 1) return counted[0].stays.map((stay) => inHours(counted[0].date, stay));
  return habitsOf(counted.map(({ stays }) => stays[0])).map((habit) => inHours(morningOf(habit.start), habit));
}

export function scheduleChart(trend: Trend): ReadableChart {
  const stays = trend.periods.flatMap(hoursInBed);
  const [starts, ends] = [stays.map(([start]) => start), stays.map(([, end]) => end)];
  const first = stays.length > 0 ? Math.floor(Math.min(...starts)) : 0;
  const half = Math.max(1, Math.ceil((Math.max(...ends) - first) / 2));
  const { y, rows } = scaleOfTicks([first + 2 * half, first + half, first], TALL_PX, (hours) => trend.hour(hours * HOUR_MS));
  const time = (hours: number): string => trend.clock(Math.round(hours * HOUR_MS));
  return {
    name: 'Time in bed',
    description: `to bed ${extremes(starts, time)}, up ${extremes(ends, time)}`,
    height: TALL_PX,
    rows,
    ...overPeriods(
      trend,
      (period) =>
        hoursInBed(period)
          .map((stay) => stay.map(time).join(' to '))
          .join(' and '),
      (period, bar) => hoursInBed(period).map(([start, end]) => box({ ...bar, top: y(start), bottom: y(end), tone: 'light' })),
    ),
  };
}

export interface TrendValue {
  readonly name: string;
  readonly tone: Tone;
  readonly valueOf: (day: TrendDay) => number | null;
  readonly format: (value: number) => string;
  /** Bars from zero, on a scale that reaches at least this far. Without it, a line. */
  readonly barsUpTo?: number;
  /** No value can be higher, so the scale ends there. */
  readonly ceiling?: number;
}

export const TREND_VALUES = {
  ahi: {
    name: 'Breathing events',
    tone: 'event',
    valueOf: (day) => day.ahi,
    format: (value) => `${value.toFixed(1)} /h`,
    barsUpTo: 10,
  },
  efficiency: {
    name: 'Share asleep',
    tone: 'good',
    valueOf: (day) => day.sleepEfficiency && 100 * day.sleepEfficiency,
    format: (value) => `${Math.round(value)} %`,
    ceiling: 100,
  },
  breathingRate: {
    name: 'Breathing rate',
    tone: 'accent',
    valueOf: (day) => day.breathingRate,
    format: (value) => `${value.toFixed(1)} /min`,
  },
  heartRate: {
    name: 'Heart rate',
    tone: 'event',
    valueOf: (day) => day.heartRate,
    format: (value) => `${Math.round(value)} bpm`,
  },
} satisfies Record<string, TrendValue>;

export function valueChart(trend: Trend, { name, tone, valueOf, format, barsUpTo, ceiling }: TrendValue): ReadableChart {
  const meanOf = ({ days }: Period): number | null => mean(days.map(valueOf));
  const values = trend.periods.map(meanOf);
  const { y, rows } = scaleOfTicks(roundTicks(barsUpTo ? [0, barsUpTo, ...values] : values, ceiling), SHORT_PX);
  const draw = (period: Period, bar: Bar): string[] => {
    const value = meanOf(period);
    if (value === null) return [];
    // A bar of zero keeps a little height, to tell it from a night that was not measured.
    if (barsUpTo) return [box({ ...bar, top: Math.min(SHORT_PX - 1, y(value)), bottom: SHORT_PX, tone })];
    return [dot((bar.from + bar.to) / 2, y(value), Math.max(2.5, bar.radius!), tone)];
  };
  const parts = overPeriods(trend, (period) => (meanOf(period) === null ? 'not measured' : format(meanOf(period)!)), draw);
  const line = barsUpTo ? '' : stretched(values.length, SHORT_PX, [{ d: linePath(values, y, 0), tone, width: 1.5 }]);
  return {
    name,
    description: extremes(measured(values), format),
    height: SHORT_PX,
    rows,
    ...parts,
    shapes: [line, ...parts.shapes],
  };
}
