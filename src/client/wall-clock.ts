// Wall-clock times are seconds from 1970-01-01 00:00 on the local clock, with no zone.

/** `YYYY-MM-DDTHH:MM:SS` for a wall-clock time. */
export function wallClockText(timeS: number): string {
  return new Date(Math.floor(timeS + 1e-4) * 1000).toISOString().slice(0, 19);
}

/** The reverse of `wallClockText`. */
export function parseWallClock(text: string): number {
  return Date.parse(`${text}Z`) / 1000;
}

/** The wall-clock time, or NaN where there is no such date. */
export function wallClockS(year: number, month: number, day: number, secondOfDay: number): number {
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 1000 + secondOfDay : NaN;
}

const DAY_MS = 86_400_000;
/** Sleep that begins after 18:00 belongs to the next morning. */
const EVENING_MS = DAY_MS / 4;

/** The midnight that starts the day on whose morning a sleep ends. Both times are in milliseconds. */
export function morningOf(startMs: number): number {
  return Math.floor((startMs + EVENING_MS) / DAY_MS) * DAY_MS;
}

/** Each morning with its nights, oldest first. A night without a start is left out. */
export function groupByMorning<Night>(
  nights: readonly Night[],
  startOf: (night: Night) => number | undefined,
): [number, Night[]][] {
  const byMorning = new Map<number, Night[]>();
  for (const night of nights) {
    const startMs = startOf(night);
    if (startMs === undefined) continue;
    const morning = morningOf(startMs);
    byMorning.set(morning, [...(byMorning.get(morning) ?? []), night]);
  }
  return [...byMorning].sort(([a], [b]) => a - b);
}
