import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { csv, range, readCsv } from './samples.js';

/** Each row's value is its number, so that the output shows where each row went. */
const numbered = (times) => `time_s,effort\n${times.map((time, n) => (time === undefined ? '' : `${time},${n}\n`)).join('')}`;
const noise = (count, seed = 1) =>
  fc.sample(fc.noBias(fc.integer({ min: 0, max: 1e6 })), { seed, numRuns: count }).map((n) => n / 1e6);
const gapsIn = (values) => [...values.keys()].filter((i) => Number.isNaN(values[i]));

for (const [rateHz, decimals] of [
  [12, 4],
  [12, 2],
  [64, 6],
  [64, 3],
  [64, 2],
  [64, 1],
  [64, 0],
  [12.5, 2],
  [1000 / 15, 3],
  [250, 3],
]) {
  test(`finds ${rateHz.toFixed(1)} Hz from times rounded to ${decimals} decimals`, async () => {
    const { signals, values } = await readCsv(numbered(range(8000, (n) => (n / rateHz).toFixed(decimals))));
    assert.equal(signals[0].rateHz, rateHz);
    assert.deepEqual(values.effort.slice(0, 8000), range(8000));
  });
}

test('jitter moves no sample', async () => {
  for (const size of [0.1, 0.3, 0.5, 0.9, 2]) {
    for (const rows of [700, 6000]) {
      const offsets = noise(rows, rows + 10 * size);
      const { signals, values } = await readCsv(
        numbered(offsets.map((offset, n) => ((n + size * (offset - 0.5)) / 20).toFixed(4))),
      );
      assert.equal(signals[0].rateHz, 20, `jitter ${size}`);
      assert.deepEqual(values.effort, range(rows), `jitter ${size}`);
    }
  }
});

test('delays with a long tail move no sample', async () => {
  let lastS = 0;
  const times = noise(20_000).map((share, n) =>
    (lastS = Math.max(lastS + 1e-4, (n - Math.log(1.000001 - share)) / 64)).toFixed(4),
  );
  const { signals, values } = await readCsv(numbered(times));
  assert.equal(signals[0].rateHz, 64);
  assert.deepEqual(values.effort.slice(0, 20_000), range(20_000));
});

test('rows stamped in bursts keep their spacing', async () => {
  const { signals, values } = await readCsv(numbered(range(6400, (n) => (Math.floor(n / 16) / 4 + (n % 16) * 1e-4).toFixed(4))));
  assert.equal(signals[0].rateHz, 64);
  assert.deepEqual(values.effort, range(6400));
});

test("a logger's stalls lose no row", async () => {
  const stampOf = (n) => (n % 700 >= 300 && n % 700 < 340 ? n - (n % 700) + 339.3 + (n % 700) / 2000 : n) / 64;
  const { signals, values } = await readCsv(numbered(range(20_000, (n) => stampOf(n).toFixed(3))));
  assert.equal(signals[0].rateHz, 64);
  assert.deepEqual(values.effort, range(20_000));
});

test('a clock that is a little off makes no drift over 8 hours', async () => {
  const rateHz = 3.99873;
  const rows = Math.round(8 * 3600 * rateHz);
  const { signals, values } = await readCsv(numbered(range(rows, (n) => (n / rateHz).toFixed(3))));
  assert.deepEqual(values.effort, range(rows));
  assert.ok(Math.abs(rows / signals[0].rateHz - 8 * 3600) < 0.25);
});

test('a rate that changes midway keeps every sample at its time, with no gap', async () => {
  const times = [...range(6000, (n) => n / 20), ...range(1000, (n) => 300 + n / 10), ...range(4000, (n) => 400 + n / 40)];
  const { signals, values } = await readCsv(csv('time_s,effort', ...times.map((timeS) => [timeS, timeS])));
  assert.ok(values.effort.every((timeS, frame) => Math.abs(timeS - frame / signals[0].rateHz) < 0.1));
  assert.ok(Math.abs(values.effort.length / signals[0].rateHz - 500) < 0.1);
});

test('a gap stays a gap, however it is written', async () => {
  const isLost = (n) => n >= 100 && n < 1100;
  const forms = [
    numbered(range(1200, (n) => (isLost(n) ? undefined : n / 10))),
    ...['', 'NaN', 'NA'].map((cell) => csv('time_s,effort', ...range(1200, (n) => [n / 10, isLost(n) ? cell : n]))),
  ];
  for (const text of forms)
    assert.deepEqual(
      (await readCsv(text)).values.effort,
      range(1200, (n) => (isLost(n) ? NaN : n)),
    );
});

test('holes up to 0.2 s are bridged, and a repeated row is dropped with a note', async () => {
  const times = range(2000, (n) => (n % 50 === 25 || (n > 1000 && n <= 1020) ? undefined : n / 64));
  const { signals, values, notes } = await readCsv(numbered(times).replace('\n1,64\n', '\n1,64\n1,64\n'));
  assert.equal(signals[0].rateHz, 64);
  assert.match(notes.join(), /1 of its rows repeat an earlier time/);
  assert.deepEqual(
    values.effort,
    range(2000, (n) => (n > 1000 && n <= 1020 ? NaN : n)),
  );
});

test('a bridge follows a phase across its wrap', async () => {
  const rows = range(100, (n) => [n / 10, n < 50 ? 3.1 : -3.1]).filter((_, n) => n !== 50);
  assert.ok(Math.abs(Math.abs((await readCsv(csv('time_s,phase_rad', ...rows))).values.phase[50]) - Math.PI) < 1e-3);
});

test('time_s counts from 0, so a late first row leaves a gap', async () => {
  const { values, durationS } = await readCsv(numbered(range(100, (n) => 60 + n / 10)));
  assert.deepEqual([gapsIn(values.effort), durationS], [range(600), 70]);
});

test('signals in one file may have rates of their own', async () => {
  const rows = range(600, (n) => [n / 60, n, ...(n % 6 === 0 ? [1, 2, 3] : ['', '', ''])]);
  const { signals, values } = await readCsv(csv('time_s,effort,x,y,z', ...rows));
  assert.deepEqual(
    signals.map(({ rateHz }) => rateHz),
    [60, 10],
  );
  assert.deepEqual(
    values.acceleration,
    range(300, (n) => 1 + (n % 3)),
  );
});

test('activity counts are spread over their step', async () => {
  const { values } = await readCsv(csv('time_s,activity', [0, 30], [15, 0], [30, 15], [75, 45]));
  assert.deepEqual(
    values.activity,
    [2, 0, 1, NaN, NaN, 3].flatMap((count) => range(15, () => count)),
  );
});

test('a heart rate holds until the next, but not across a dropout or a zero', async () => {
  const { values } = await readCsv(csv('time_s,heart_rate', [2, 60], [7, 62], [12, 64], [30, 66], [35, 0], [100, 70], [105, 70]));
  assert.deepEqual(
    [1, 2, 7, 29, 34, 35, 99, 109].map((second) => values.heartRate[second]),
    [NaN, 60, 62, 64, 66, NaN, NaN, 70],
  );
});

test('marks become offsets in their second, and a pause is no gap', async () => {
  const { signals, values } = await readCsv(csv('breath_s', 2.25, 2.75, 2.75, 6, 9, 900.5));
  assert.deepEqual(signals, [{ signal: 'breaths', rateHz: 1, channels: 4 }]);
  assert.equal(values.breaths.length, 901 * 4);
  const marks = [...values.breaths.entries()].filter(([, offset]) => offset !== -1);
  assert.deepEqual(marks, [
    [8, 0.25],
    [9, 0.75],
    [24, 0],
    [36, 0],
    [3600, 0.5],
  ]);
});

test('a lone column may have decimal commas', async () => {
  assert.deepEqual((await readCsv('Beat_s\n0,5\n1,25\n')).values.beats, [0.5, -1, -1, -1, 0.25, -1, -1, -1]);
});
