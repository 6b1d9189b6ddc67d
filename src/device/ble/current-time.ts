// The values of the standard Current Time service.
import { MalformedError, pack, unpack } from '../../protocol/bytes.js';
import { utcOffsetAt, type Zone } from '../../protocol/zone.js';

/** Local year, month, day, hour, minute and second; the weekday from Monday as 1; 256ths of a second; why it changed. */
const CURRENT_TIME = Object.freeze([2, 1, 1, 1, 1, 1, 1, 1, 1]);
/** The zone and its daylight saving, each in quarters of an hour. */
const LOCAL_TIME = Object.freeze([-1, 1]);
const UNKNOWN_SAVING = 255;
const SET_BY_HAND = 1;

/** With no clock it is all zeros, which the standard reads as "not known". */
export function encodeCurrentTime(nowMs: number | undefined, zone: Zone, isJustSet = false): Uint8Array {
  if (nowMs === undefined) return new Uint8Array(10);
  const local = new Date(nowMs + 60_000 * utcOffsetAt(zone, nowMs / 1000));
  const date = [local.getUTCFullYear(), local.getUTCMonth() + 1, local.getUTCDate()];
  const time = [local.getUTCHours(), local.getUTCMinutes(), local.getUTCSeconds()];
  return pack(CURRENT_TIME, [
    ...date,
    ...time,
    local.getUTCDay() || 7,
    0.256 * local.getUTCMilliseconds(),
    isJustSet ? SET_BY_HAND : 0,
  ]);
}

/** Gives Unix seconds. */
export function decodeCurrentTime(bytes: Uint8Array, zone: Zone): number {
  const [year, month, day, hour, minute, second] = unpack(CURRENT_TIME, bytes);
  const local = new Date(Date.UTC(year, month - 1, day, hour, minute, second));
  const isReal = local.getUTCFullYear() === year && local.getUTCMonth() === month - 1 && local.getUTCDate() === day;
  if (!isReal || minute > 59 || second > 59) throw new MalformedError('no such date or time');
  const localS = local.getTime() / 1000;
  return localS - 60 * utcOffsetAt(zone, localS - 60 * zone.utcOffsetMin);
}

/** The device does not know how much of its offset is daylight saving, so the zone holds all of it. */
export function encodeLocalTime(nowMs: number | undefined, zone: Zone): Uint8Array {
  return pack(LOCAL_TIME, [Math.round(utcOffsetAt(zone, (nowMs ?? 0) / 1000) / 15), 0]);
}

export function decodeLocalTime(bytes: Uint8Array): Zone {
  const [zone, saving] = unpack(LOCAL_TIME, bytes);
  if (zone < -48 || zone > 56 || ![0, 2, 4, 8, UNKNOWN_SAVING].includes(saving)) throw new MalformedError('no such time zone');
  return { utcOffsetMin: 15 * (zone + (saving === UNKNOWN_SAVING ? 0 : saving)), changes: [] };
}
