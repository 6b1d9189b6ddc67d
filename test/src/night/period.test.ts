import assert from 'node:assert/strict';
import { test } from 'node:test';
import { describePeriod } from '../../../src/night/period.js';
import { DAY_MS, HOUR_MS } from '../../../src/night/wall-time.js';

function dayOf(totalSleepMin, day) {
  const date = (day + 1) * DAY_MS;
  const main = {
    ...{ start: date - HOUR_MS, clockShifts: [], durationMin: 500, hasDoubtfulTimes: false },
    ...{ breathingRate: null, heartRate: null, movementS: null, spells: [], warnings: [] },
    summary: { totalSleepMin, wasoMin: 0, ahi: null },
  };
  return { date, main, nights: [main], totalSleepMin };
}

test('a night that is shown as 8 h 00 min reaches a goal of 8 hours', () => {
  assert.deepEqual(describePeriod([479, 479.5, 480].map(dayOf), 480).goal, { met: 2, of: 3 });
});
