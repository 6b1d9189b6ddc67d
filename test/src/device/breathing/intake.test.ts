import assert from 'node:assert/strict';
import { test } from 'node:test';
import { breath, epochsOf, radar } from './synthetic.js';

const between = (t, fromS, toS) => t >= fromS && t < toS;

// A single pair takes a faster way through the watch for faults than several pairs do.
test('a pair alone is watched as it is beside a silent second pair', async () => {
  const disturb = ([i, q], t) => {
    if (between(t, 60, 90)) return [i, t % 1 < 0.4 ? NaN : q];
    if (between(t, 120, 180)) return [Math.max(i * 8 - 16500, 1500), q];
    return between(t, 210, 270) ? [i, 1900] : [i, q];
  };
  const epochsWith = (extra, range) => {
    const recording = radar((t) => 2 * breath(15, t), { rateHz: 256, disturb: (frame, t) => [...disturb(frame, t), ...extra] });
    return epochsOf({ ...recording, signals: [{ ...recording.signals[0], range }] });
  };
  for (const range of [undefined, [1500, 4095]]) {
    const alone = await epochsWith([], range);
    assert.deepEqual(alone, await epochsWith([0, 0], range));
    for (const reason of ['gap', 'saturated', 'deadChannel']) assert.ok(JSON.stringify(alone).includes(reason), reason);
  }
});
