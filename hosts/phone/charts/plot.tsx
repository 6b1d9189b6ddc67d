import type { ComponentChildren, VNode } from 'preact';
import { EPOCH_S } from '../../../src/protocol/epoch.js';
import { short, timeTicks } from '../../../src/client/charts/geometry.js';
import { formatTime } from '../../../src/client/words.js';
import { DAY_MS, HOUR_MS, timeAt, type NightClock } from '../data/time.js';
import { hourLabel } from '../ui/format.js';

const AXIS_PX = 22;
const MOST_TICKS = 6;

export const across = (share: number): string => `${short(100 * share)}%`;

export interface Mark {
  /** A share of the width for a column, and pixels from the top for a row. */
  readonly at: number;
  readonly label: string;
}

/** The item that the user points at. Several plots can share one. */
export interface Cursor {
  readonly index: number | undefined;
  readonly count: number;
  /** How far an arrow key moves it. */
  readonly stride: number;
  moveTo(index: number | undefined): void;
}

interface PlotProps {
  readonly name: string;
  /** What the plot shows, for those who cannot see it. */
  readonly description: string;
  readonly height: number;
  readonly columns: readonly Mark[];
  readonly rows: readonly Mark[];
  readonly cursor: Cursor;
  readonly read: (index: number) => string;
  readonly children: ComponentChildren;
}

export function timeColumns(night: NightClock, epochs: number): Mark[] {
  const clockOf = (time: number): number => (time % DAY_MS) / 1000;
  const axis = { fromS: 0, toS: epochs * EPOCH_S, clockS: night.start === null ? undefined : clockOf(night.start) };
  const ticks = timeTicks(axis, MOST_TICKS);
  if (night.start === null) return ticks.map(({ share, label }) => ({ at: share, label }));
  const times = ticks.map(({ timeS }) => Math.round(timeAt(night, timeS)!));
  // Only whole hours on a 12-hour clock need other labels.
  const useHours = times.every((time) => time % HOUR_MS === 0 && /\D/.test(hourLabel(time)));
  const labelOf = (time: number): string => (useHours ? hourLabel(time) : formatTime({ ...axis, clockS: clockOf(time) }, 0));
  return ticks.map(({ share }, i) => ({ at: share, label: labelOf(times[i]) }));
}

/** Its children have one unit of x for each of `count` items, and y in pixels. */
export function Stretched({ count, height, children }: { count: number; height: number; children: ComponentChildren }): VNode {
  return (
    <svg height={height} viewBox={`0 0 ${count} ${height}`} preserveAspectRatio="none">
      {children}
    </svg>
  );
}

/** A native slider lies unseen over the plot, so that touch, keys and screen readers can all read it item by item. */
export function Plot({ name, description, height, columns, rows, cursor, read, children }: PlotProps): VNode {
  const { index, count, stride, moveTo } = cursor;
  const step = (event: KeyboardEvent): void => {
    const direction = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
    if (!direction) return;
    event.preventDefault();
    moveTo(Math.max(0, Math.min(count - 1, (index ?? 0) + direction * stride)));
  };
  const cursorX = index === undefined ? undefined : across((index + 0.5) / count);
  return (
    <div class="plot">
      <p class="reading" aria-hidden="true">
        {index !== undefined && <span>{read(index)}</span>}
      </p>
      <svg class="chart" role="img" aria-label={`${name}: ${description}`} width="100%" height={height + AXIS_PX}>
        {rows.map(({ at, label }) => (
          <g key={at}>
            <line x2="100%" y1={at} y2={at} />
            <text x="-8" y={at + 4} text-anchor="end">
              {label}
            </text>
          </g>
        ))}
        {columns.map(({ at, label }) => (
          <text key={at} x={across(at)} y={height + AXIS_PX - 3} text-anchor="middle">
            {label}
          </text>
        ))}
        {children}
        {cursorX && <line class="cursor" x1={cursorX} x2={cursorX} y1="-6" y2={height} />}
      </svg>
      <input
        class="cover"
        type="range"
        aria-label={`Read ${name.toLowerCase()}`}
        aria-valuetext={read(index ?? 0)}
        max={count - 1}
        value={index ?? 0}
        onInput={(event) => moveTo(event.currentTarget.valueAsNumber)}
        onKeyDown={step}
        onBlur={() => moveTo(undefined)}
      />
    </div>
  );
}
