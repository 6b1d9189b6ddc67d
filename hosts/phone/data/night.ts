// A night as the user sees it: the device's account, with the user's correction applied.
import { EPOCH_S, isAsleep, type Stage } from '../../../src/protocol/epoch.js';
import type { NightResult } from '../../../src/device/night/result.js';
import type { Summary } from '../../../src/device/night/summary.js';
import { assessNight } from '../../../src/device/night/warnings.js';
import { MISSING } from '../../../src/client/sync/assemble.js';
import type { SyncedNight } from '../../../src/client/sync/night.js';
import { mean } from '../../../src/client/statistics.js';
import type { Annotation, Correction } from './annotation.js';
import { MINUTE_MS, timeAt, wallTime, type NightClock, type WallTime } from './time.js';

const RIBBON_STAGES = 96;
export const UNCORRECTED: Correction = { fromEpoch: 0, toEpoch: null, start: null };

/** What lists and trends need, small enough to hold for every night. */
export interface Overview extends NightClock, Pick<SyncedNight, 'firstSeq' | 'lastSeq' | 'isFinished' | 'isVisit'> {
  readonly id: string;
  readonly logId: number;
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

export function endOf(night: Overview): WallTime | null {
  return timeAt(night, night.durationMin * 60);
}

/** Added time is unknown: it lengthens the time in bed, and no other figure. */
function corrected(recorded: SyncedNight, { fromEpoch, toEpoch, epochsBefore = 0, epochsAfter = 0 }: Correction): NightResult {
  const kept = recorded.epochs.slice(fromEpoch, toEpoch ?? undefined);
  const [fromS, toS] = [fromEpoch * EPOCH_S, (fromEpoch + kept.length) * EPOCH_S];
  const missing = (count: number): (typeof MISSING)[] => Array(count).fill(MISSING);
  const padded = [...missing(epochsBefore), ...kept, ...missing(epochsAfter)];
  const epochs = padded.map((epoch, i) => ({ ...epoch, startS: i * EPOCH_S }));
  const events = recorded.events
    .filter(({ startS }) => startS >= fromS && startS < toS)
    .map((event) => ({ ...event, startS: event.startS - fromS + epochsBefore * EPOCH_S }));
  const inKept = events.map((event) => ({ ...event, startS: event.startS - epochsBefore * EPOCH_S }));
  const { summary: measured, warnings } = assessNight(kept, recorded.findsEvents ? inKept : null);
  const addedMin = ((epochsBefore + epochsAfter) * EPOCH_S) / 60;
  const stageMin = { ...measured.stageMin, unknown: measured.stageMin.unknown + addedMin };
  const summary = { ...measured, stageMin, timeInBedMin: measured.timeInBedMin + addedMin };
  return { simulated: recorded.simulated, method: recorded.method, epochs, events, summary, warnings };
}

/** The clocks of a night that is shown from `fromS` of its recording on. */
function clockOf(recorded: SyncedNight, given: Correction['start'], fromS: number): NightClock & Pick<Overview, 'utcOffsetMin'> {
  const utcMs = given?.utcMs ?? recorded.startMs;
  const changes = given ? [] : recorded.offsetChanges;
  const utcOffsetMin = (changes.findLast(({ startS }) => startS <= fromS) ?? given ?? recorded).utcOffsetMin;
  return {
    start: utcMs === null ? null : wallTime(utcMs + 1000 * fromS, utcOffsetMin ?? 0),
    utcOffsetMin,
    clockShifts: changes
      .filter(({ startS }) => startS > fromS)
      .map((change) => ({ startS: change.startS - fromS, shiftMs: (change.utcOffsetMin - (utcOffsetMin ?? 0)) * MINUTE_MS })),
  };
}

export function describeNight(logId: number, recorded: SyncedNight, annotation?: Pick<Annotation, 'note' | 'correction'>): Night {
  const { firstSeq, lastSeq, isFinished, isVisit } = recorded;
  const { note = '', correction = null } = annotation ?? {};
  const wanted = correction ?? UNCORRECTED;
  // A night can shrink after it was corrected, when a later clock splits it.
  const span = wanted.fromEpoch < recorded.epochs.length ? wanted : UNCORRECTED;
  const result = corrected(recorded, span);
  const { epochs, summary } = result;
  const asleep = epochs.filter(({ stage }) => isAsleep(stage));
  const thinned = Math.min(RIBBON_STAGES, epochs.length);
  return {
    id: `${logId}-${firstSeq}`,
    logId,
    firstSeq,
    lastSeq,
    isFinished,
    isVisit,
    ...clockOf(recorded, wanted.start, (span.fromEpoch - (span.epochsBefore ?? 0)) * EPOCH_S),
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
