import { EPOCH_S } from '../../protocol/epoch.js';
import { eventsChart, hypnogramChart } from '../../client/charts/charts.js';
import { linePath } from '../../client/charts/geometry.js';
import { measured, type Series } from '../../client/statistics.js';
import { drawFigure, escapeMarkup, gridLine, paint, rowLabel, type Tone } from '../../client/charts/svg.js';
import type { TimeAxis } from '../../client/words.js';
import type { Cell } from '../../client/report/table.js';
import { clockSeconds, printable } from '../../client/report/facts.js';
import { PAGE_STYLE } from '../../client/report/page-style.js';
import type { PlottedNight, Study } from './studies.js';

export const RESEARCH_NOTE = 'A research output. It drives no machine, and is no advice on anyone’s therapy.';

const HEIGHT_PX = 170;
const GRID_STEP = 4;
const TONES: readonly Tone[] = ['accent', 'wake', 'absent'];

function text(cell: Cell): string {
  return escapeMarkup(printable(String(cell)));
}

function pressureChart(lines: readonly (readonly [string, Series])[], axis: TimeAxis): string {
  const highest = lines.flatMap(([, values]) => measured(values)).reduce((a, b) => Math.max(a, b), 3 * GRID_STEP);
  const steps = Math.ceil(highest / GRID_STEP);
  const yOf = (pressure: number): number => 1 + (HEIGHT_PX - 2) * (1 - pressure / (steps * GRID_STEP));
  const grid = Array.from({ length: steps + 1 }, (_, step) => step * GRID_STEP);
  const paths = lines.map(([, values], i) => {
    const look = `stroke="${paint(TONES[i])}" stroke-width="${i === 0 ? 2 : 1.25}" vector-effect="non-scaling-stroke"`;
    return `<path d="${linePath(values, yOf)}" fill="none" ${look}/>`;
  });
  return drawFigure(axis, {
    description: `Pressure over the night: ${lines.map(([name]) => name).join('; ')}`,
    height: HEIGHT_PX,
    guides: grid.map((pressure) => gridLine(yOf(pressure)) + rowLabel(String(pressure), yOf(pressure))).join(''),
    marks: paths.reverse().join(''),
  });
}

function nightCard({ title, startTime, pressures, stages, events }: PlottedNight): string {
  const axis = { fromS: 0, toS: Object.values(pressures)[0].length * EPOCH_S, clockS: clockSeconds(startTime) };
  const lines = Object.entries(pressures).filter(([, values]) => measured(values).length > 0);
  const legend = lines.map(([name], i) => `<b style="color:${paint(TONES[i])}" aria-hidden="true">━</b> ${text(name)}`);
  const panel = (name: string, chart: string, detail = ''): string =>
    `<div class="caption"><h3>${text(name)}</h3><p class="muted">${detail}</p></div><div class="plot">${chart}</div>`;
  return `<h2 class="night">${text(title)}</h2><section class="card">${[
    panel('Pressure, cmH2O', pressureChart(lines, axis), legend.join(' &emsp;')),
    ...Object.entries(stages).map(([name, list]) => panel(name, hypnogramChart(list, axis))),
    ...Object.entries(events).map(([name, list]) => panel(name, eventsChart(list, axis), `${list.length} in all`)),
  ].join('\n')}</section>`;
}

export function renderStudy({ title, simulated, table, nights }: Study): string {
  const cells = (row: readonly Cell[], tag: string): string => row.map((cell) => `<${tag}>${text(cell)}</${tag}>`).join('');
  const rows = table.map((row, i) => `<tr>${cells(row, i === 0 ? 'th' : 'td')}</tr>`);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Airway pressure · Lullwave</title>
<style>${PAGE_STYLE} table { max-width: none; } .wide { overflow-x: auto; }</style>
<header>
<p class="brand">Lullwave${simulated ? '<span class="simulated">Simulated data</span>' : ''}</p>
<p class="headline">Airway pressure</p>
<h1>${text(title)}</h1>
<p class="muted">${RESEARCH_NOTE}</p>
</header>
<main>
<section class="card wide" tabindex="0" aria-label="Figures"><table>${rows.join('')}</table></section>
${nights.map(nightCard).join('\n')}
</main>
</html>
`;
}
