// The UTC offset can change in a night for two reasons. Daylight saving moves the bedroom's clocks from that moment on. A phone
// that corrects the device's zone shows that the offset was wrong from the start of the night.
import type { OffsetChange } from './night.js';

/** Daylight saving moves the clocks by no more than this. */
const DAYLIGHT_SAVING_MIN = 60;

/** The offset that the device had at a moment of the night. */
export interface OffsetReading extends OffsetChange {
  /** A phone replaced the offset that the device had until then. */
  readonly isCorrection: boolean;
}

export interface NightZone {
  /** At the start of the night. */
  readonly utcOffsetMin: number | null;
  readonly offsetChanges: readonly OffsetChange[];
  /** The device began the night with another offset. */
  readonly isZoneCorrected: boolean;
}

/** `readings` are in the order of time. */
export function settleZone(firstOffsetMin: number | null, readings: readonly OffsetReading[]): NightZone {
  let zone: NightZone = { utcOffsetMin: firstOffsetMin, offsetChanges: [], isZoneCorrected: false };
  for (const { startS, utcOffsetMin, isCorrection } of readings) {
    const before = (zone.offsetChanges.at(-1) ?? zone).utcOffsetMin ?? utcOffsetMin;
    if (utcOffsetMin === before) continue;
    zone =
      isCorrection || Math.abs(utcOffsetMin - before) > DAYLIGHT_SAVING_MIN
        ? { utcOffsetMin, offsetChanges: [], isZoneCorrected: true }
        : { ...zone, offsetChanges: [...zone.offsetChanges, { startS, utcOffsetMin }] };
  }
  return zone;
}
