// A chart fills its parent's width at a fixed height, so that its text keeps its size on a phone. Its labels hang
// GUTTER_PX to the left of it. There are no styles, only attributes, so that it passes a strict content policy.
import { EPOCH_S } from '../../protocol/epoch.js';
import { short, timeTicks } from './geometry.js';
import type { TimeAxis } from '../words.js';

export const GUTTER_PX = 58;
const AXIS_PX = 22;
const MOST_TICKS = 6;
/** A label this near the right edge would stick out if it were centred. */
const EDGE_SHARE = 0.95;

/** The CSS variables that theme the charts, with their light and dark values. The light one is the fallback. */
export const PALETTE = {
  wake: ['#e07a35', '#ffb070'],
  light: ['#7b86ee', '#8f9bff'],
  deep: ['#37329c', '#625be6'],
  rem: ['#1a9fae', '#62dbe0'],
  absent: ['#948fa3', '#6b6f96'],
  event: ['#c2447f', '#ff8fc0'],
  accent: ['#4541bd', '#aab3ff'],
  good: ['#16705b', '#6fdcbb'],
  line: ['#e7e1dc', '#2a2e56'],
  muted: ['#5d5875', '#a9acd0'],
} as const;

export type Tone = keyof typeof PALETTE;

export function paint(tone: Tone): string {
  return `var(--${tone},${PALETTE[tone][0]})`;
}

export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function rowLabel(text: string, y: number): string {
  return `<text x="-8" y="${short(y + 4)}" text-anchor="end">${escapeMarkup(text)}</text>`;
}

export function gridLine(y: number, tone: Tone = 'line'): string {
  return `<line x2="100%" y1="${short(y)}" y2="${short(y)}" stroke="${paint(tone)}"/>`;
}

export interface Figure {
  /** What the chart shows, for those who cannot see it. */
  readonly description: string;
  readonly height: number;
  /** Drawn in pixels, behind the marks. */
  readonly guides: string;
  /** Drawn with one unit of x for each epoch, and y in pixels. */
  readonly marks: string;
}

export function drawFigure(axis: TimeAxis, { description, height, guides, marks }: Figure): string {
  const ticks = timeTicks(axis, MOST_TICKS).map(({ share, label }) => {
    const x = `${short(100 * share)}%`;
    return (
      `<line x1="${x}" x2="${x}" y2="${height + 4}" stroke="${paint('line')}"/>` +
      `<text x="${x}" y="${height + AXIS_PX - 4}" text-anchor="${share > EDGE_SHARE ? 'end' : 'middle'}">${label}</text>`
    );
  });
  const epochs = Math.max(1, (axis.toS - axis.fromS) / EPOCH_S);
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" class="chart" role="img" aria-label="${escapeMarkup(description)}" width="100%" ` +
    `height="${height + AXIS_PX}" overflow="visible" font-size="11" fill="${paint('muted')}">${ticks.join('')}${guides}` +
    `<svg height="${height}" viewBox="0 0 ${epochs} ${height}" preserveAspectRatio="none">${marks}</svg></svg>`
  );
}
