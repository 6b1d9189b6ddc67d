import { EPOCH_S } from '../../protocol/epoch.js';
import type { NightResult } from '../../device/night/result.js';
import { AHI_BANDS, ahiBand, MIN_SLEEP_MIN, SCREENING_NOTE } from '../screening.js';
import {
  describeSeries,
  eventsChart,
  hypnogramChart,
  measureChart,
  MEASURES,
  seriesOf,
  STAGE_TONES,
  UNKNOWN_OPACITY,
  type MeasureKey,
} from '../charts/charts.js';
import { axisOf } from '../charts/geometry.js';
import { measured } from '../statistics.js';
import { paint } from '../charts/svg.js';
import { eventName, formatMinutes, formatTime, STAGE_NAMES, type TimeAxis } from '../words.js';
import { readClock, splitNights } from '../export/exported-night.js';
import { clockSeconds, DISCLAIMER, factsOf, headline, stageTotals, unknownReasons, type ReportOptions } from './facts.js';
import { renderFrame } from './page-frame.js';

/** One night's cards. Their headings are a level deeper where the page has several nights. */
interface View {
  readonly result: NightResult;
  readonly axis: TimeAxis;
  readonly heading: 'h2' | 'h3';
}

function caption({ heading }: View, name: string, detail: string): string {
  return `<div class="caption"><${heading}>${name}</${heading}><p class="muted">${detail}</p></div>`;
}

function plot(chart: string): string {
  return `<div class="plot">${chart}</div>`;
}

function card(...parts: string[]): string {
  return parts.some(Boolean) ? `<section class="card">${parts.join('\n')}</section>` : '';
}

function stagesCard(view: View, name = 'Sleep stages'): string {
  const { result, axis } = view;
  const legend = stageTotals(result).map(({ stage, minutes, percent }) => {
    const look = `fill="${paint(STAGE_TONES[stage])}" opacity="${stage === 'unknown' ? UNKNOWN_OPACITY : 1}"`;
    const dot = `<svg width="10" height="10" aria-hidden="true"><rect width="10" height="10" rx="3" ${look}/></svg>`;
    const share = percent === null ? '' : ` <small>${percent} %</small>`;
    return `<li>${dot}${STAGE_NAMES[stage]} <b>${formatMinutes(minutes)}</b>${share}</li>`;
  });
  const notes = unknownReasons(result);
  if (result.summary.stageMin.sleep > 0) notes.push('This method tells sleep from wake, but not the stages of sleep.');
  return card(
    caption(view, name, axis.clockS === undefined ? 'hours and minutes from the start' : ''),
    plot(
      hypnogramChart(
        result.epochs.map(({ stage }) => stage),
        axis,
      ),
    ),
    `<ul class="legend">${legend.join('')}</ul>`,
    notes.length > 0 ? `<p class="notes muted">${notes.join(' ')}</p>` : '',
  );
}

function factsCard({ result }: View): string {
  const facts = factsOf(result).map(
    ({ name, value, detail }) => `<div><dt>${name}</dt><dd>${value}${detail ? ` <small>${detail}</small>` : ''}</dd></div>`,
  );
  return card(facts.length > 0 ? `<dl class="facts">${facts.join('')}</dl>` : '');
}

function bands({ summary: { ahi, totalSleepMin } }: NightResult): string {
  if (ahi === null) return '';
  if (totalSleepMin < MIN_SLEEP_MIN)
    return `<p class="notes muted">Under ${MIN_SLEEP_MIN / 60} hours of sleep is too little for a band.</p>`;
  const items = AHI_BANDS.map(
    (band) => `<li${band === ahiBand(ahi) ? ' aria-current="true"' : ''}><b>${band.name}</b>${band.range}</li>`,
  );
  return `<ul class="bands" aria-label="AHI bands">${items.join('')}</ul><p class="muted">${SCREENING_NOTE}</p>`;
}

function eventsCard(view: View): string {
  const { result, axis } = view;
  const { events, summary } = result;
  if (summary.ahi === null && events.length === 0) return '';
  const detail = summary.ahi === null ? '' : `AHI ${summary.ahi.toFixed(1)}: apneas and hypopneas per hour of sleep`;
  const rows = events.map(
    (event) =>
      `<tr><td>${formatTime(axis, event.startS, true)}</td><td>${eventName(event)}</td>` +
      `<td>${Math.round(event.durationS)} s</td></tr>`,
  );
  const list =
    `<details><summary>List ${events.length === 1 ? 'the event' : `all ${events.length} events`}</summary>` +
    `<table><tr><th>Start</th><th>Event</th><th>Length</th></tr>${rows.join('')}</table></details>`;
  return card(
    caption(view, 'Breathing events', detail),
    events.length > 0 ? plot(eventsChart(events, axis)) : '<p>None found.</p>',
    bands(result),
    events.length > 0 ? list : '',
  );
}

function measuresCard(view: View): string {
  const { epochs } = view.result;
  const charts = (Object.keys(MEASURES) as MeasureKey[]).map((key) => {
    const values = seriesOf(key, epochs);
    if (measured(values).length === 0) return '';
    return caption(view, MEASURES[key].name, describeSeries(key, values)) + plot(measureChart(key, epochs, view.axis));
  });
  return card(...charts);
}

function nightCards(view: View): string {
  return view.result.epochs.length > 0
    ? [stagesCard(view), factsCard(view), measuresCard(view), eventsCard(view)].join('\n')
    : '';
}

function describeTime(axis: TimeAxis, startTime: string | undefined): string {
  const date = readClock(startTime, axis.fromS)?.toLocaleDateString('en-GB', { dateStyle: 'full', timeZone: 'UTC' });
  const length = formatMinutes((axis.toS - axis.fromS) / 60);
  if (date) return `${date}, ${length} from ${formatTime(axis, axis.fromS)}`;
  return axis.fromS > 0 ? `${length} from ${formatTime(axis, axis.fromS)}` : length;
}

export function renderPage(result: NightResult, { title, startTime }: ReportOptions): string {
  const viewOf = (shown: NightResult, heading: View['heading']): View => ({
    result: shown,
    axis: axisOf(shown.epochs, clockSeconds(startTime)),
    heading,
  });
  const whole = viewOf(result, 'h2');
  const nights = splitNights(result);
  const nightSection = (night: NightResult, i: number): string => {
    const view = viewOf(night, 'h3');
    const when = describeTime(view.axis, startTime);
    return `<h2 class="night">Night ${i + 1}: ${headline(night)} <small>${when}</small></h2>${nightCards(view)}`;
  };
  return renderFrame({
    title,
    simulated: result.simulated,
    headline: nights.length > 1 ? `${nights.length} nights` : headline(result),
    subtitle: describeTime(whole.axis, startTime),
    main: nights.length > 1 ? stagesCard(whole, 'The whole recording') + nights.map(nightSection).join('\n') : nightCards(whole),
    footer: `Staged every ${EPOCH_S} s by the ${result.method} method. ${DISCLAIMER}`,
  });
}
