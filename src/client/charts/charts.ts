import { EPOCH_S, EVENT_TYPES, STAGES, type BreathingEvent, type Epoch, type Stage } from '../../protocol/epoch.js';
import { BAR_LENGTHS, barsPath, linePath, runsOf, short, valueRange } from './geometry.js';
import { measured, quantile, type Series } from '../statistics.js';
import { drawFigure, gridLine, paint, rowLabel, type Tone } from './svg.js';
import { EVENT_NAMES, eventName, formatMinutes, formatTime, STAGE_NAMES, type TimeAxis } from '../words.js';

export const STAGE_TONES: Readonly<Record<Stage, Tone>> = {
  wake: 'wake',
  light: 'light',
  sleep: 'light',
  deep: 'deep',
  rem: 'rem',
  absent: 'absent',
  unknown: 'absent',
};

export const UNKNOWN_OPACITY = 0.4;
const HYPNOGRAM_PX = 170;
const AWAY_PX = 3;
const SERIES_PX = 76;
const EVENT_ROW_PX = 22;
/** Keeps the thinnest mark a hairline wide on any screen. */
const HAIRLINE = 'vector-effect="non-scaling-stroke"';

/** `stages` has one item for each epoch of the axis, as the lists of all charts here do. */
export function hypnogramChart(stages: readonly Stage[], axis: TimeAxis): string {
  const isCoarse = stages.includes('sleep') && !stages.some((stage) => stage === 'light' || stage === 'deep' || stage === 'rem');
  const rows: Stage[] = isCoarse ? ['wake', 'sleep'] : ['wake', 'light', 'deep', 'rem'];
  const longestPx = HYPNOGRAM_PX / (1 - BAR_LENGTHS.wake);
  const axisY = short(-BAR_LENGTHS.wake * longestPx);
  const endOf = (stage: Stage): number => short(axisY + BAR_LENGTHS[stage] * longestPx);
  const height = endOf(rows[rows.length - 1]) + 1;

  const bars = runsOf(stages).map(({ value: stage, first, count }) => {
    const ends = { absent: [axisY - AWAY_PX, axisY + AWAY_PX], unknown: [0, height] }[stage as string] ?? [axisY, endOf(stage)];
    const startS = axis.fromS + first * EPOCH_S;
    const tip = `${STAGE_NAMES[stage]} from ${formatTime(axis, startS)}, ${formatMinutes((count * EPOCH_S) / 60)}`;
    const look = `fill="${paint(STAGE_TONES[stage])}"${stage === 'unknown' ? ` opacity="${UNKNOWN_OPACITY}"` : ''}`;
    return `<path d="M${first} ${ends[0]}V${ends[1]}h${count}V${ends[0]}z" ${look}><title>${tip}</title></path>`;
  });
  const totals = STAGES.filter((stage) => stages.includes(stage)).map(
    (stage) => `${STAGE_NAMES[stage]} ${formatMinutes((stages.filter((other) => other === stage).length * EPOCH_S) / 60)}`,
  );
  const guides = rows.map(
    (stage) => gridLine(endOf(stage)) + rowLabel(STAGE_NAMES[stage], endOf(stage) + (stage === 'wake' ? 8 : -8)),
  );
  return drawFigure(axis, {
    description: `Sleep stages: ${totals.join(', ') || 'none'}`,
    height,
    guides: guides.join('') + gridLine(axisY, 'absent'),
    marks: bars.join(''),
  });
}

export interface Measure {
  readonly name: string;
  readonly unit: string;
  readonly tone: Tone;
  readonly shape: 'line' | 'bars' | 'area';
  /** Without one, the range fits the values. */
  readonly range?: readonly [number, number];
  /** From the epoch's value to the unit. */
  readonly scale?: number;
}

export type MeasureKey = keyof Pick<Epoch, 'breathingRate' | 'heartRate' | 'activity' | 'snoreS' | 'quality'>;

export const MEASURES: Readonly<Record<MeasureKey, Measure>> = {
  breathingRate: { name: 'Breathing rate', unit: 'breaths a minute', tone: 'accent', shape: 'line' },
  heartRate: { name: 'Heart rate', unit: 'beats a minute', tone: 'event', shape: 'line' },
  activity: { name: 'Movement', unit: 'seconds in 30', tone: 'wake', shape: 'bars', range: [0, EPOCH_S] },
  snoreS: { name: 'Snoring', unit: 'seconds in 30', tone: 'rem', shape: 'bars', range: [0, EPOCH_S] },
  quality: { name: 'Signal quality', unit: 'percent', tone: 'good', shape: 'area', range: [0, 100], scale: 100 },
};

export function seriesOf(key: MeasureKey, epochs: readonly Pick<Epoch, MeasureKey>[]): Series {
  return epochs.map(({ [key]: value }) => (value !== null && Number.isFinite(value) ? value * (MEASURES[key].scale ?? 1) : null));
}

/** The series in a few words. */
export function describeSeries(key: MeasureKey, values: Series): string {
  const { unit, shape } = MEASURES[key];
  const known = measured(values);
  if (known.length === 0) return 'not measured';
  if (shape === 'bars') return `${formatMinutes(known.reduce((sum, value) => sum + value) / 60)} in all; bars are ${unit}`;
  const [low, median, high] = [0.05, 0.5, 0.95].map((share) => quantile(known, share)!.toFixed(key === 'breathingRate' ? 1 : 0));
  return `median ${median} ${unit}${low === high ? '' : `, mostly ${low} to ${high}`}`;
}

export function measureChart(key: MeasureKey, epochs: readonly Pick<Epoch, MeasureKey>[], axis: TimeAxis): string {
  const { name, tone, shape, range } = MEASURES[key];
  const values = seriesOf(key, epochs);
  const [low, high] = range ?? valueRange(values);
  const yOf = (value: number): number => 1 + ((SERIES_PX - 2) * (high - value)) / (high - low);
  const pen = `stroke="${paint(tone)}" stroke-linejoin="round" ${HAIRLINE}`;
  const line = `<path d="${linePath(values, yOf)}" fill="none" stroke-width="1.25" ${pen}/>`;
  const bars = (look: string): string => `<path d="${barsPath(values, yOf, yOf(low))}" fill="${paint(tone)}" ${look}/>`;
  return drawFigure(axis, {
    description: `${name}: ${describeSeries(key, values)}`,
    height: SERIES_PX,
    guides: [low, (low + high) / 2, high].map((value) => gridLine(yOf(value)) + rowLabel(String(value), yOf(value))).join(''),
    marks: { line, area: bars('opacity="0.16"') + line, bars: bars(`stroke-width="0.6" ${pen}`) }[shape],
  });
}

/** Names that fit the gutter. */
const ROW_NAMES = { ...EVENT_NAMES, cheyneStokes: 'Periodic', flowLimitation: 'Limited', rera: 'Arousal' };

/** One row for each type of event that occurs. */
export function eventsChart(events: readonly BreathingEvent[], axis: TimeAxis): string {
  const shown = events.filter(({ startS, durationS }) => startS < axis.toS && startS + durationS > axis.fromS);
  const rows = EVENT_TYPES.map((type) => ({ type, found: shown.filter((event) => event.type === type) })).filter(
    ({ found }) => found.length > 0,
  );
  const marks = rows.map(({ type, found }, row) => {
    const colour = paint(type === 'apnea' || type === 'hypopnea' ? 'event' : 'accent');
    const boxes = found.map((event) => {
      const x = short((event.startS - axis.fromS) / EPOCH_S);
      const tip = `${eventName(event)} at ${formatTime(axis, event.startS, true)}, ${Math.round(event.durationS)} s`;
      const box = `M${x} ${row * EVENT_ROW_PX + 4}h${short(event.durationS / EPOCH_S)}v${EVENT_ROW_PX - 8}H${x}z`;
      return `<path d="${box}" ${HAIRLINE}><title>${tip}</title></path>`;
    });
    return `<g fill="${colour}" stroke="${colour}" stroke-width="0.6">${boxes.join('')}</g>`;
  });
  const counts = rows.map(({ type, found }) => `${EVENT_NAMES[type]} ${found.length}`);
  const middleOf = (row: number): number => (row + 0.5) * EVENT_ROW_PX;
  return drawFigure(axis, {
    description: `Breathing events: ${counts.join(', ') || 'none'}`,
    height: Math.max(1, rows.length) * EVENT_ROW_PX,
    guides: rows.map(({ type }, row) => gridLine(middleOf(row)) + rowLabel(ROW_NAMES[type], middleOf(row))).join(''),
    marks: marks.join(''),
  });
}
