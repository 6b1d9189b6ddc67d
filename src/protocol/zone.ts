import { concat, MalformedError, pack, unpack } from './bytes.js';

/** A time zone and its next offset changes, so that the alarm follows daylight saving without a phone. */
export interface Zone {
  readonly utcOffsetMin: number;
  /** At most two, in order. */
  readonly changes: readonly { readonly atUnixS: number; readonly utcOffsetMin: number }[];
}

export const MAX_ZONE_CHANGES = 2;
const CHANGE = Object.freeze([4, -2]);

export function utcOffsetAt({ utcOffsetMin, changes }: Zone, unixS: number): number {
  return changes.reduce((offset, change) => (unixS >= change.atUnixS ? change.utcOffsetMin : offset), utcOffsetMin);
}

export function encodeZone({ utcOffsetMin, changes }: Zone): Uint8Array {
  return concat([pack([-2], [utcOffsetMin]), ...changes.map((change) => pack(CHANGE, [change.atUnixS, change.utcOffsetMin]))]);
}

export function decodeZone(bytes: Uint8Array): Zone {
  const [utcOffsetMin] = unpack([-2], bytes);
  const changes = Array.from({ length: Math.min(MAX_ZONE_CHANGES, Math.floor((bytes.length - 2) / 6)) }, (_, i) => {
    const [atUnixS, offset] = unpack(CHANGE, bytes, 2 + 6 * i);
    return { atUnixS, utcOffsetMin: offset };
  });
  const zone = { utcOffsetMin, changes };
  if ([zone, ...changes].some((part) => Math.abs(part.utcOffsetMin) > 16 * 60))
    throw new MalformedError('no zone is over 16 h from UTC');
  return zone;
}
