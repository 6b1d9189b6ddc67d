// Records in, nights out. The device decides at a boot, perhaps with no clock, whether a night goes on. Here the clocks
// on both sides of the cut may be known, and then they have the last word.
import { Timing } from '../../asm/interface/layout.js';
import { EPOCH_S, type Epoch, type Stage } from '../epoch.js';
import { endedWhileOff } from '../log/time-off.js';
import type { ResultEpoch } from '../night/result.js';
import { summarise } from '../night/summary.js';
import { END_ABSENT_EPOCHS, VISIT_EPOCHS } from '../night/tracker.js';
import { RecordType, type StoredRecord } from '../protocol/records.js';
import type { Overwritten, SyncedNight } from './night.js';
import { readParts, type LogParts, type Part } from './parts.js';
import type { Timeline } from './timeline.js';

const MISSING = Object.freeze({
  stage: 'unknown',
  liveStage: 'unknown',
  probabilities: null,
  reason: 'gap',
  breathingRate: null,
  heartRate: null,
  activity: null,
  quality: null,
  snoreS: null,
} as const);

interface Placed {
  readonly part: Part;
  /** Added to an epoch's index, it gives the epoch's place in the night. */
  readonly shift: number;
  readonly followsUnmeasuredGap: boolean;
}

/** Whether a record holds health data. The others tell the time of every night: keep them when a night is deleted. */
export function isOfNight(record: Uint8Array): boolean {
  return record[0] >= RecordType.NightStart && record[0] <= RecordType.NightEnd;
}

const isInBed = ({ stage }: { stage: Stage }): boolean => stage !== 'absent' && stage !== 'unknown';
const firstIndex = (part: Part): number => part.epochs[0].index;
const endIndex = (part: Part): number => part.epochs[part.epochs.length - 1].index + 1;

function lastIndexWhere<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  return items.map(test).lastIndexOf(true);
}

function emptyAtEnd(epochs: readonly Epoch[]): number {
  return epochs.slice(lastIndexWhere(epochs, isInBed) + 1).filter(({ stage }) => stage === 'absent').length;
}

/** The epochs between two parts, where clocks or an unbroken run tell. */
function measureGap(timeline: Timeline, before: Part, after: Part): number | undefined {
  if (before.run === after.run) return firstIndex(after) - endIndex(before);
  const from = timeline.measure(before.run, endIndex(before) * EPOCH_S);
  const to = timeline.measure(after.run, firstIndex(after) * EPOCH_S);
  const epochs = from && to ? Math.round((to.unixS - from.unixS) / EPOCH_S) : NaN;
  // Time that runs backwards comes from a wrong clock, and tells nothing.
  return epochs >= 0 ? epochs : undefined;
}

/** Where the part lies in the night so far, or undefined if it begins another. */
function place(timeline: Timeline, night: readonly Placed[], part: Part): Placed | undefined {
  const { part: before, shift } = night[night.length - 1];
  const length = endIndex(before) + shift;
  const measured = measureGap(timeline, before, part);
  const empty = emptyAtEnd(night.flatMap((placed) => placed.part.epochs));
  const { end } = before.night;
  let goesOn: boolean;
  if (before.night === part.night) goesOn = measured === undefined || !endedWhileOff(empty, measured);
  else if (measured === undefined || !end) goesOn = false;
  else if (end.cause === 'powerOff') goesOn = empty + measured < END_ABSENT_EPOCHS;
  // The device ends a night at its greatest length, which two nights that it took for one can reach.
  else goesOn = endIndex(before) - end.firstEpoch >= Timing.MaxNightEpochs && length < Timing.MaxNightEpochs && empty + measured < END_ABSENT_EPOCHS;
  const gap = measured ?? firstIndex(part) - endIndex(before);
  return goesOn ? { part, shift: length + gap - firstIndex(part), followsUnmeasuredGap: measured === undefined } : undefined;
}

function listEpochs(night: readonly Placed[]): ResultEpoch[] {
  const epochs: ResultEpoch[] = [];
  for (const { part, shift } of night) {
    for (const { index, changeProbability, ...live } of part.epochs) {
      // Only a damaged record lies this far out.
      if (index + shift < epochs.length || index + shift > epochs.length + Timing.MaxNightEpochs) continue;
      while (epochs.length < index + shift) epochs.push({ startS: epochs.length * EPOCH_S, ...MISSING });
      const final = part.night.finals.get(index);
      // A final `unknown` for an epoch that was staged live means that the journal lost its row.
      const verdict = final && final.stage !== 'unknown' ? final : changeProbability === undefined ? {} : { changeProbability };
      epochs.push({ startS: epochs.length * EPOCH_S, liveStage: live.stage, ...live, ...verdict });
    }
  }
  return epochs;
}

function findStart(timeline: Timeline, night: readonly Placed[]): Pick<SyncedNight, 'startMs' | 'utcOffsetMin' | 'isStartEstimated'> {
  const startIn = ({ part, shift }: Placed): [Part['run'], number] => [part.run, -shift * EPOCH_S];
  const measured = night.map((placed) => timeline.measure(...startIn(placed)));
  const start = measured.find((time) => time !== undefined) ?? timeline.estimate(...startIn(night[0]));
  return { startMs: start ? 1000 * start.unixS : null, utcOffsetMin: start?.utcOffsetMin ?? null, isStartEstimated: !measured[0] };
}

function buildNight(night: readonly Placed[], { timeline, parts, open }: LogParts): SyncedNight {
  const first = night[0].part;
  const last = night[night.length - 1].part;
  const isFinished = last.night !== open || last !== parts[parts.length - 1];
  const all = listEpochs(night);
  const epochs = isFinished ? all.slice(0, lastIndexWhere(all, isInBed) + 1) : all;
  const events = night
    .flatMap(({ part, shift }) => part.events.map((event) => ({ ...event, startS: event.startS + shift * EPOCH_S })))
    .filter(({ startS }) => startS >= 0 && startS < epochs.length * EPOCH_S)
    .sort((a, b) => a.startS - b.startS);
  // A night whose start is lost is taken to be like the log's others.
  const start = first.night.start ?? parts.find((part) => part.night.start)?.night.start;
  const findsEvents = start?.findsEvents ?? events.length > 0;
  return {
    simulated: start?.isSimulated ?? false,
    method: last.night.end?.method ?? start?.method ?? 'rules',
    epochs,
    events,
    summary: summarise(epochs.map(({ stage }) => stage), findsEvents ? events : null),
    firstSeq: first.firstSeq,
    lastSeq: last.lastSeq,
    ...findStart(timeline, night),
    hasUnmeasuredGap: night.some(({ part, shift, followsUnmeasuredGap }) => followsUnmeasuredGap && firstIndex(part) + shift < epochs.length),
    isFinished,
    isVisit: isFinished && epochs.filter(isInBed).length < VISIT_EPOCHS,
    isPartial: !first.night.start,
    findsEvents,
  };
}

/** Takes one log's records in the order of their numbers. The records of deleted nights may be missing. */
export function assembleNights(records: readonly StoredRecord[]): { nights: SyncedNight[]; overwritten: Overwritten[] } {
  const log = readParts(records);
  const nights: Placed[][] = [];
  for (const part of log.parts) {
    const placed = nights.length > 0 ? place(log.timeline, nights[nights.length - 1], part) : undefined;
    if (placed) nights[nights.length - 1].push(placed);
    else nights.push([{ part, shift: -firstIndex(part), followsUnmeasuredGap: false }]);
  }
  return {
    nights: nights.map((night) => buildNight(night, log)).filter(({ epochs }) => epochs.some(isInBed)),
    overwritten: log.overwritten,
  };
}
