// A night as the user sees it: the device's account, with the user's correction applied.
import { EPOCH_S, isAsleep, type Stage } from '../../../src/epoch.js';
import type { NightResult } from '../../../src/night/result.js';
import { summarise, type Summary } from '../../../src/night/summary.js';
import type { SyncedNight } from '../../../src/sync/night.js';
import type { Annotation, Correction } from './schema.js';
import { mean } from './statistics.js';
import { MINUTE_MS, wallTime, type WallTime } from './time.js';

const RIBBON_STAGES = 96;
export const UNCORRECTED: Correction = { fromEpoch: 0, toEpoch: null, start: null };

/** What lists and trends need, small enough to hold for every night. */
export interface Overview extends Pick<SyncedNight, 'firstSeq' | 'lastSeq' | 'isFinished' | 'isVisit'> {
  readonly id: string;
  readonly logId: number;
  readonly start: WallTime | null;
  readonly utcOffsetMin: number | null;
  readonly durationMin: number;
  readonly summary: Summary;
  /** Means over sleep. */
  readonly breathingRate: number | null;
  readonly heartRate: number | null;
  /** The stages, thinned. */
  readonly ribbon: readonly Stage[];
  readonly note: string;
}

export interface Night extends Overview {
  readonly result: NightResult;
  readonly recorded: SyncedNight;
  readonly correction: Correction | null;
}

export function endOf({ start, durationMin }: Overview): WallTime | null {
  return start === null ? null : start + durationMin * MINUTE_MS;
}

function trim(recorded: SyncedNight, fromEpoch: number, toEpoch: number): NightResult {
  const [fromS, toS] = [fromEpoch * EPOCH_S, toEpoch * EPOCH_S];
  const shifted = <T extends { startS: number }>(item: T): T => ({ ...item, startS: item.startS - fromS });
  const epochs = recorded.epochs.slice(fromEpoch, toEpoch).map(shifted);
  const events = recorded.events.filter(({ startS }) => startS >= fromS && startS < toS).map(shifted);
  const summary = summarise(
    epochs.map(({ stage }) => stage),
    recorded.findsEvents ? events : null,
  );
  return { simulated: recorded.simulated, method: recorded.method, epochs, events, summary };
}

export function describeNight(logId: number, recorded: SyncedNight, annotation?: Pick<Annotation, 'note' | 'correction'>): Night {
  const { firstSeq, lastSeq, isFinished, isVisit } = recorded;
  const { note = '', correction = null } = annotation ?? {};
  const wanted = correction ?? UNCORRECTED;
  // A night can shrink after it was corrected, when a later clock splits it.
  const { fromEpoch, toEpoch } = wanted.fromEpoch < recorded.epochs.length ? wanted : UNCORRECTED;
  const result = trim(recorded, fromEpoch, toEpoch ?? recorded.epochs.length);
  const { epochs, summary } = result;
  const { utcMs, utcOffsetMin } = wanted.start ?? { utcMs: recorded.startMs, utcOffsetMin: recorded.utcOffsetMin };
  const asleep = epochs.filter(({ stage }) => isAsleep(stage));
  const thinned = Math.min(RIBBON_STAGES, epochs.length);
  return {
    id: `${logId}-${firstSeq}`,
    logId,
    firstSeq,
    lastSeq,
    isFinished,
    isVisit,
    start: utcMs === null ? null : wallTime(utcMs + fromEpoch * EPOCH_S * 1000, utcOffsetMin ?? 0),
    utcOffsetMin,
    durationMin: (epochs.length * EPOCH_S) / 60,
    breathingRate: mean(asleep.map(({ breathingRate }) => breathingRate)),
    heartRate: mean(asleep.map(({ heartRate }) => heartRate)),
    ribbon: Array.from({ length: thinned }, (_, i) => epochs[Math.floor(((i + 0.5) * epochs.length) / thinned)].stage),
    summary,
    note,
    result,
    recorded,
    correction,
  };
}

export function overviewOf({ result: _result, recorded: _recorded, correction: _correction, ...overview }: Night): Overview {
  return overview;
}
