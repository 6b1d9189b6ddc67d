// Makes a recording of a list of heart rates, or of the intervals between beats, whatever file they were in.
import type { Warning } from '../../night/result.js';
import { fault, NoSignalError, warning } from '../faults.js';
import { LIMITS } from '../limits.js';
import { LeftOutChannels } from './left-out-channels.js';
import { isMeasured, markTrack, readingTrack } from './timing/second-frames.js';
import { readingStepS, StepSurvey } from './timing/step-survey.js';
import type { TimedRows } from './timing/timed-rows.js';
import type { Clock, SourceFile, Track } from './track.js';

/** 14 days at 4 a second. They are sorted in memory. */
const MOST_READINGS = 5_000_000;
const MOST_WEEKS = 520;
/** The year 5000. */
const LATEST_S = 1e11;
const NOON_S = 43_200;
const WEEK_S = 7 * 86_400;
/** A strap sends its intervals in batches, some seconds after the beats. Beyond this, beats were lost or sent twice. */
const MOST_LAG_S = 10;
const INTERVALS_S = { least: 0.2, most: 3 };

/** The rate is NaN from when the sensor has none. A time of NaN marks a record that could not be read. */
export type Pulse = readonly [timeS: number, perMinute: number];

export interface Interval {
  readonly lengthS: number;
  /** When it ended, or reached the phone. Without it, it follows the one before. */
  readonly timeS?: number;
  /** The sensor says that it is not to be trusted. */
  readonly isDoubtful?: boolean;
}

export interface Origin {
  readonly file: string;
  /** The channel that is read, and the names of all. */
  readonly name: string;
  readonly labels?: readonly string[];
  readonly clock: Clock;
  readonly simulated?: boolean;
  readonly warnings?: readonly Warning[];
}

/** In order of time, without those that have none. */
interface Rows {
  readonly timesS: Float64Array;
  readonly values: Float32Array;
  readonly bad: number;
}

/** Each pass over a file needs its rows. An account has a file for each day of years, so only the latest file's are kept. */
let latest: { read: unknown; rows: Rows } | undefined;

function rowsOf(file: string, read: () => Iterable<Pulse>): Rows {
  if (latest?.read === read) return latest.rows;
  const timed: Pulse[] = [];
  let bad = 0;
  for (const pulse of read()) {
    if (!(Math.abs(pulse[0]) < LATEST_S)) bad++;
    else if (timed.push(pulse) > MOST_READINGS) throw fault(file, `it holds more than the limit of ${MOST_READINGS} readings`);
  }
  timed.sort(([a], [b]) => a - b);
  const rows = {
    timesS: Float64Array.from(timed, ([timeS]) => timeS),
    values: Float32Array.from(timed, ([, value]) => value),
    bad,
  };
  latest = { read, rows };
  return rows;
}

type CreateTrack = (survey: StepSurvey, read: () => TimedRows[]) => Track;

/** A file that is too long for one recording gets a track for each week in which it has readings. */
function sourceOf(origin: Origin, role: string, read: () => Iterable<Pulse>, createTrack: CreateTrack): SourceFile {
  const { file, name, labels = [name], clock, simulated = false } = origin;
  const { timesS, values, bad } = rowsOf(file, read);
  const isLong = timesS[timesS.length - 1] - timesS[0] > LIMITS.durationS;
  const parts = new Map<number, { survey: StepSurvey; first: number; end: number }>();
  for (const [row, timeS] of timesS.entries()) {
    if (Number.isNaN(values[row])) continue;
    const week = isLong ? Math.floor((timeS - NOON_S) / WEEK_S) : 0;
    const part = parts.get(week) ?? { survey: new StepSurvey(), first: row, end: row };
    if (parts.set(week, part).size > MOST_WEEKS) throw fault(file, `it holds more than the limit of ${MOST_WEEKS} weeks`);
    part.survey.add(timeS);
    part.end = row + 1;
  }
  const channels = [{ role, name }];
  const leftOut = new LeftOutChannels(file);
  const tracks = [...parts.values()].flatMap(({ survey, first, end }) => {
    const own = (): TimedRows[] => {
      const rows = rowsOf(file, read);
      return [{ count: end - first, timesS: rows.timesS.subarray(first, end), values: rows.values.subarray(first, end) }];
    };
    const open = leftOut.guard({ channels }, () => ({ ...createTrack(survey, own), channels }));
    return Number.isNaN(survey.medianStepS) ? [] : (open() ?? []);
  });
  if (tracks.length === 0)
    throw leftOut.firstFault ?? new NoSignalError(`${file}: it holds no readings of the heart with their times`);
  const unread = bad + (isLong ? [...parts.values()].filter(({ first, end }) => end - first === 1).length : 0);
  const warnings = [
    ...(origin.warnings ?? []),
    ...(leftOut.firstFault
      ? [warning('rowsLeftOut', file, `${leftOut.warnings.length} weeks have too few readings, and are left out`)]
      : []),
    ...(unread > 0 ? [warning('rowsLeftOut', file, `${unread} records that cannot be read or placed are left out`)] : []),
  ];
  return { file, labels, clock, tracks, simulated, warnings };
}

/** `read` may give them in any order. A reading holds until the next, for at least `holdS`. */
export function pulseSource(origin: Origin, read: () => Iterable<Pulse>, holdS?: number): SourceFile {
  function* measured(): Generator<Pulse> {
    for (const [timeS, rate] of read()) yield [timeS, isMeasured('heartRate', rate) ? rate : NaN];
  }
  return sourceOf(origin, 'heart_rate', measured, (survey, rows) =>
    readingTrack('heartRate', survey.firstS, survey.lastS, readingStepS(origin.file, 'heartRate', survey), rows, holdS),
  );
}

/** The intervals are exact and their stamps are not. So beats follow the intervals, and the stamps only show what was lost. */
function* beatsOf(intervals: Iterable<Interval>, clock: Clock): Generator<Pulse> {
  let beatS = NaN;
  for (const { lengthS, timeS, isDoubtful } of intervals) {
    const lagS = (timeS ?? NaN) - (beatS + lengthS);
    const hasNoPlace = lagS < -MOST_LAG_S || (clock !== 'night' && Number.isNaN(timeS ?? beatS));
    if (!(lengthS >= 0 && lengthS < WEEK_S) || hasNoPlace) {
      yield [NaN, NaN];
      continue;
    }
    if (Number.isNaN(beatS) || lagS > MOST_LAG_S)
      yield [(beatS = timeS === undefined ? 0 : timeS - Math.min(lengthS, INTERVALS_S.most)), 1];
    beatS += lagS > MOST_LAG_S ? Math.min(lengthS, INTERVALS_S.most) : lengthS;
    if (!isDoubtful && lengthS >= INTERVALS_S.least) yield [beatS, 1];
  }
}

/** `read` gives them in order. */
export function beatSource(origin: Origin, read: () => Iterable<Interval>): SourceFile {
  const beats = (): Iterable<Pulse> => beatsOf(read(), origin.clock);
  return sourceOf(origin, 'beat', beats, ({ firstS, lastS }, rows) => markTrack('beats', firstS, lastS, rows));
}
