import { MAX_ZONE_CHANGES, type Zone } from '../../protocol/zone.js';

const WEEK_S = 7 * 86400;

function hostOffsetMin(unixS: number): number {
  return 0 - new Date(1000 * unixS).getTimezoneOffset();
}

/** The host's time zone now, with its changes in the coming year. */
export function localZone(nowMs: number, offsetMinAt = hostOffsetMin): Zone {
  const nowS = Math.floor(nowMs / 1000);
  const changes: Zone['changes'][number][] = [];
  for (let weekS = nowS; weekS < nowS + 53 * WEEK_S && changes.length < MAX_ZONE_CHANGES; weekS += WEEK_S) {
    let [before, after] = [weekS, weekS + WEEK_S];
    if (offsetMinAt(before) === offsetMinAt(after)) continue;
    while (after - before > 1) {
      const middle = Math.floor((before + after) / 2);
      if (offsetMinAt(middle) === offsetMinAt(weekS)) before = middle;
      else after = middle;
    }
    changes.push({ atUnixS: after, utcOffsetMin: offsetMinAt(after) });
  }
  return { utcOffsetMin: offsetMinAt(nowS), changes };
}
