import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { EPOCH_S, EVENT_TYPES, type BreathingEvent, type Stage } from '../../../src/protocol/epoch.js';
import { describeSeries, MEASURES, seriesOf, type MeasureKey } from '../../../src/client/charts/charts.js';
import { barsPath, linePath, runsOf, valueRange } from '../../../src/client/charts/geometry.js';
import { EVENT_NAMES, eventName, REASON_NAMES, STAGE_NAMES } from '../../../src/client/words.js';
import type { Night } from '../data/night.js';
import { smoothed } from '../../../src/client/statistics.js';
import { beatsPerMinute, duration, epochTime, percent, perMinute } from '../ui/format.js';
import { across, Plot, Stretched, timeColumns, type Cursor } from './plot.js';

const LANE_PX = 36;
const BAR_PX = 24;
const SERIES_PX = 76;
const EVENT_LANE_PX = 24;
/** Lines show the mean of 5.5 minutes. The cursor reads single epochs. */
const SMOOTHING_EPOCHS = 5;
const SHORT_EVENT_NAMES = {
  ...EVENT_NAMES,
  hypopnea: 'Hypop.',
  cheyneStokes: 'Periodic',
  flowLimitation: 'Limited',
  rera: 'Arousal',
};

const seconds = (value: number): string => `${Math.round(value)} s of ${EPOCH_S}`;
const READINGS: Readonly<Record<MeasureKey, (value: number) => string>> = {
  breathingRate: perMinute,
  heartRate: beatsPerMinute,
  activity: seconds,
  snoreS: seconds,
  quality: (value) => percent(value / 100),
};

interface ChartProps {
  readonly night: Night;
  readonly cursor: Cursor;
}

export function Hypnogram({ night, cursor }: ChartProps): VNode {
  const { result, summary } = night;
  const { epochs } = result;
  const runs = useMemo(() => runsOf(epochs.map(({ stage }) => stage)), [epochs]);
  const lanes: Stage[] = summary.stageMin.sleep > 0 ? ['wake', 'sleep'] : ['wake', 'rem', 'light', 'deep'];
  const height = lanes.length * LANE_PX;
  const middleOf = (stage: Stage): number => (lanes.indexOf(stage) + 0.5) * LANE_PX;
  const read = (index: number): string => {
    const { stage, reason } = epochs[index];
    return `${epochTime(night, index)} · ${stage === 'unknown' && reason ? REASON_NAMES[reason] : STAGE_NAMES[stage]}`;
  };
  return (
    <Plot
      {...{ cursor, read, height }}
      name="Sleep stages"
      description={lanes.map((stage) => `${STAGE_NAMES[stage]} ${duration(summary.stageMin[stage])}`).join(', ')}
      columns={timeColumns(night, epochs.length)}
      rows={lanes.map((stage) => ({ at: middleOf(stage), label: STAGE_NAMES[stage] }))}
    >
      {runs.map(({ value: stage, first, count }, i) => {
        const [x, width] = [across(first / epochs.length), across(count / epochs.length)];
        if (!lanes.includes(stage)) return <rect key={first} class={`${stage} veil`} {...{ x, width, height }} />;
        const before = runs[i - 1]?.value;
        return (
          <g key={first} class={stage}>
            {lanes.includes(before) && <line class="link" x1={x} x2={x} y1={middleOf(before)} y2={middleOf(stage)} />}
            <rect class="bar" {...{ x, width }} y={middleOf(stage) - BAR_PX / 2} height={BAR_PX} rx="3" />
          </g>
        );
      })}
    </Plot>
  );
}

export function MeasureChart({ night, cursor, measure }: ChartProps & { measure: MeasureKey }): VNode {
  const { result } = night;
  const { name, tone, shape, range } = MEASURES[measure];
  const { values, description, rows, path } = useMemo(() => {
    const series = seriesOf(measure, result.epochs);
    const drawn = shape === 'bars' ? series : smoothed(series, SMOOTHING_EPOCHS);
    const [low, high] = range ?? valueRange(drawn);
    const yOf = (value: number): number => 2 + ((SERIES_PX - 4) * (high - value)) / (high - low);
    return {
      values: series,
      description: describeSeries(measure, series),
      rows: [low, (low + high) / 2, high].map((value) => ({ at: yOf(value), label: `${value}${shape === 'bars' ? ' s' : ''}` })),
      path: shape === 'bars' ? barsPath(drawn, yOf, yOf(low)) : linePath(drawn, yOf),
    };
  }, [measure, result]);
  const read = (index: number): string => {
    const value = values[index];
    return `${epochTime(night, index)} · ${value === null ? 'not measured' : READINGS[measure](value)}`;
  };
  return (
    <Plot {...{ name, description, rows, cursor, read }} height={SERIES_PX} columns={timeColumns(night, values.length)}>
      <Stretched count={values.length} height={SERIES_PX}>
        <path class={`${shape === 'bars' ? 'bar' : 'trace'} tone-${tone}`} d={path} />
      </Stretched>
    </Plot>
  );
}

function countEvents(events: readonly BreathingEvent[]): { type: BreathingEvent['type']; count: number }[] {
  const counts = EVENT_TYPES.map((type) => ({ type, count: events.filter((event) => event.type === type).length }));
  return counts.filter(({ count }) => count > 0);
}

export function EventsChart({ night, cursor }: ChartProps): VNode {
  const { events, epochs } = night.result;
  const lanes = countEvents(events);
  const lengthS = epochs.length * EPOCH_S;
  const middleOf = (type: BreathingEvent['type']): number =>
    (lanes.findIndex((lane) => lane.type === type) + 0.5) * EVENT_LANE_PX;
  const read = (index: number): string => {
    // A fingertip covers many epochs.
    const [fromS, toS] = [(index - cursor.stride / 2) * EPOCH_S, (index + cursor.stride / 2) * EPOCH_S];
    const near = events.findLast(({ startS, durationS }) => startS < toS && startS + durationS >= fromS);
    return `${epochTime(night, index)} · ${near ? `${eventName(near)}, ${Math.round(near.durationS)} s` : 'no event'}`;
  };
  return (
    <Plot
      {...{ cursor, read }}
      name="Breathing events"
      description={lanes.map(({ type, count }) => `${EVENT_NAMES[type]} ${count}`).join(', ')}
      height={lanes.length * EVENT_LANE_PX}
      columns={timeColumns(night, epochs.length)}
      rows={lanes.map(({ type }) => ({ at: middleOf(type), label: SHORT_EVENT_NAMES[type] }))}
    >
      {events.map(({ type, startS, durationS }, i) => (
        <rect
          key={i}
          class="bar event"
          x={across(startS / lengthS)}
          width={across(durationS / lengthS)}
          y={middleOf(type) - 7}
          height="14"
        />
      ))}
    </Plot>
  );
}

/** A night at a glance, where the figures stand beside it. What lies outside `kept`, in shares of the night, is dimmed. */
export function Ribbon({ stages, kept = [0, 1] }: { stages: readonly Stage[]; kept?: readonly [number, number] }): VNode {
  return (
    <svg class="chart ribbon" aria-hidden="true" viewBox={`0 0 ${stages.length} 1`} preserveAspectRatio="none">
      {runsOf(stages).map(({ value, first, count }) => (
        <rect key={first} class={`fill ${value}`} x={first} width={count} height="1" />
      ))}
      <rect class="dimmed" width={across(kept[0])} height="1" />
      <rect class="dimmed" x={across(kept[1])} width={across(1 - kept[1])} height="1" />
    </svg>
  );
}
