import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Stage } from '../../../src/protocol/epoch.js';
import { valueRange } from '../../../src/client/charts/geometry.js';
import { measured } from '../../../src/client/statistics.js';
import { total, type Day } from '../data/days.js';
import { endOf } from '../data/night.js';
import { HOUR_MS, type WallTime } from '../data/time.js';
import { clock, dayAndMonth, duration, hourLabel, shortDate, weekdayLetter } from '../ui/format.js';
import { across, Plot, Stretched, type Mark } from './plot.js';

const TALL_PX = 140;
const SHORT_PX = 84;
const WEEK = 7;
const MOST_SPACED_BARS = 100;
const COLUMN_LABELS = 4;
export const STACKED_STAGES: readonly Stage[] = ['deep', 'light', 'sleep', 'rem'];

export type Calendar = readonly { readonly date: WallTime; readonly day: Day | undefined }[];

interface DayPlotProps {
  readonly calendar: Calendar;
  readonly name: string;
  readonly description: string;
  readonly height: number;
  readonly rows: readonly Mark[];
  readonly readDay: (day: Day) => string;
  readonly draw: (day: Day, bar: { x: string; width: string; rx: number }) => VNode | VNode[] | null;
  readonly behind?: VNode;
}

function DayPlot({ calendar, readDay, draw, behind, ...plot }: DayPlotProps): VNode {
  const [index, moveTo] = useState<number | undefined>(undefined);
  const count = calendar.length;
  const every = count <= WEEK ? 1 : Math.ceil(count / COLUMN_LABELS);
  const columns = calendar.flatMap(({ date }, i) =>
    i % every === Math.floor(every / 3)
      ? [{ at: (i + 0.5) / count, label: (every === 1 ? weekdayLetter : dayAndMonth)(date) }]
      : [],
  );
  const read = (i: number): string =>
    `${shortDate(calendar[i].date)} · ${calendar[i].day ? readDay(calendar[i].day) : 'no night'}`;
  const fill = count <= WEEK ? 0.5 : count <= MOST_SPACED_BARS ? 0.68 : 1;
  const barAt = (i: number): Parameters<typeof draw>[1] => ({
    x: across((i + (1 - fill) / 2) / count),
    width: across(fill / count),
    rx: Math.min(5, 60 / count),
  });
  return (
    <Plot {...{ ...plot, columns, read }} cursor={{ index: index! < count ? index : undefined, count, stride: 1, moveTo }}>
      {behind}
      {calendar.map(({ date, day }, i) => day && <g key={date}>{draw(day, barAt(i))}</g>)}
    </Plot>
  );
}

const daysIn = (calendar: Calendar): Day[] => calendar.flatMap(({ day }) => day ?? []);

function extremes(values: readonly number[], format: (value: number) => string): string {
  return `from ${format(Math.min(...values))} to ${format(Math.max(...values))}`;
}

export function SleepChart({ calendar }: { calendar: Calendar }): VNode {
  const minutes = daysIn(calendar).map((day) => day.totalSleepMin);
  const mostH = Math.max(8, 2 * Math.ceil(Math.max(...minutes) / 120));
  const yOf = (sleptMin: number): number => TALL_PX * (1 - sleptMin / 60 / mostH);
  const draw: DayPlotProps['draw'] = ({ nights }, bar) => {
    let stackedMin = 0;
    return STACKED_STAGES.map((stage) => {
      const bottom = yOf(stackedMin);
      const y = yOf((stackedMin += total(nights, ({ summary }) => summary.stageMin[stage])));
      return <rect key={stage} class={`fill ${stage}`} {...bar} y={y} height={Math.max(0, bottom - y - 1.5)} />;
    });
  };
  return (
    <DayPlot
      {...{ calendar, draw }}
      name="Time asleep"
      description={extremes(minutes, duration)}
      height={TALL_PX}
      rows={[0, mostH / 2, mostH].map((hours) => ({ at: yOf(60 * hours), label: `${hours} h` }))}
      readDay={(day) => duration(day.totalSleepMin)}
    />
  );
}

export function ScheduleChart({ calendar }: { calendar: Calendar }): VNode {
  const hoursOf = (time: WallTime | null, { date }: Day): number => (time! - date) / HOUR_MS;
  const days = daysIn(calendar);
  const starts = days.flatMap((day) => day.nights.map(({ start }) => hoursOf(start, day)));
  const ends = days.flatMap((day) => day.nights.map((night) => hoursOf(endOf(night), day)));
  const top = Math.floor(Math.min(...starts));
  const span = 2 * Math.ceil((Math.max(...ends) - top) / 2);
  const yOf = (hours: number): number => (TALL_PX * (hours - top)) / span;
  const time = (hours: number): string => clock(hours * HOUR_MS);
  const label = (hours: number): string => (/\D/.test(hourLabel(0)) ? hourLabel(hours * HOUR_MS) : time(hours));
  return (
    <DayPlot
      calendar={calendar}
      name="Time in bed"
      description={`to bed ${extremes(starts, time)}, up ${extremes(ends, time)}`}
      height={TALL_PX}
      rows={[top, top + span / 2, top + span].map((hours) => ({ at: yOf(hours), label: label(hours) }))}
      readDay={({ main }) => `${clock(main.start!)} to ${clock(endOf(main)!)}`}
      draw={(day, bar) =>
        day.nights.map(({ id, start, durationMin }) => (
          <rect key={id} class="fill light" {...bar} y={yOf(hoursOf(start, day))} height={(TALL_PX * durationMin) / 60 / span} />
        ))
      }
    />
  );
}

interface ValueChartProps {
  readonly calendar: Calendar;
  readonly name: string;
  readonly tone: string;
  readonly valueOf: (day: Day) => number | null;
  readonly format: (value: number) => string;
  /** Bars from zero, on a scale that reaches at least this far. Without it, a line. */
  readonly barsUpTo?: number;
  /** No value can be higher, so neither is the scale. */
  readonly ceiling?: number;
}

export function ValueChart({ calendar, name, tone, valueOf, format, barsUpTo, ceiling = Infinity }: ValueChartProps): VNode {
  const values = calendar.map(({ day }) => (day ? valueOf(day) : null));
  const known = measured(values);
  const [from, to] = barsUpTo ? [0, barsUpTo * Math.max(1, Math.ceil(Math.max(...known) / barsUpTo))] : valueRange(values);
  const excess = Math.max(0, to - ceiling);
  const [low, high] = [Math.max(0, from - excess), to - excess];
  const yOf = (value: number): number => (SHORT_PX * (high - value)) / (high - low);
  const draw: DayPlotProps['draw'] = (day, bar) => {
    const value = valueOf(day);
    if (value === null) return null;
    const y = Math.min(SHORT_PX - 2, yOf(value));
    if (barsUpTo) return <rect class={`fill ${tone}`} {...bar} y={y} height={SHORT_PX - y} />;
    const cx = across((calendar.findIndex(({ date }) => date === day.date) + 0.5) / calendar.length);
    return <circle class={`fill ${tone}`} cx={cx} cy={y} r={Math.max(1.5, 0.8 * bar.rx)} />;
  };
  const points = values.flatMap((value, i) => (value === null ? [] : `${i + 0.5},${yOf(value)}`)).join(' ');
  return (
    <DayPlot
      {...{ calendar, name, draw }}
      description={extremes(known, format)}
      height={SHORT_PX}
      rows={[low, (low + high) / 2, high].map((value) => ({ at: yOf(value), label: String(value) }))}
      readDay={(day) => (valueOf(day) === null ? 'not measured' : format(valueOf(day)!))}
      behind={
        barsUpTo ? undefined : (
          <Stretched count={values.length} height={SHORT_PX}>
            <polyline class={`trace ${tone}`} points={points} />
          </Stretched>
        )
      }
    />
  );
}
