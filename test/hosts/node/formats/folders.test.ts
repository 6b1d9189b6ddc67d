import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openRecording } from '../../../../hosts/node/formats/open-recording.js';
import { readReference } from '../../../../hosts/node/formats/reference.js';
import { needsData } from '../../../support/needs.js';
import { scratchFolder } from '../../../support/scratch.js';
import { assertRefused, csv, edf, range, readAll } from './samples.js';

const effort = (startS, seconds, rateHz = 10) =>
  csv('time_s,effort', ...range(seconds * rateHz, (n) => [startS + n / rateHz, n]));
const flow = (time) => edf({ records: 2, time, signals: [{ label: 'Flow.40ms', values: range(20) }] });
const gap = (frames) => range(frames, () => NaN);

test('files of one signal follow each other by their clocks, with gaps between', async () => {
  const { values, startTime } = await readAll(scratchFolder({ 'a.edf': flow('23.00.05'), 'b.edf': flow('23.00.00') }));
  assert.deepEqual([values.flow, startTime], [[...range(20), ...gap(30), ...range(20)], '2025-01-31T23:00:00']);
});

test('a start_time comment places a CSV file among the others', async () => {
  const { values } = await readAll(
    scratchFolder({ 'a.edf': flow('23.00.00'), 'b.csv': `# start_time=2025-01-31T23:00:01\n${effort(0, 1)}` }),
  );
  assert.deepEqual(values.effort, [...gap(10), ...range(10)]);
});

test('the reference, hidden files and files without a signal are passed over', async () => {
  const others = {
    'stages.csv': effort(0, 9),
    'Events.csv': '\0',
    '._a.csv': '\0\x05',
    'index.csv': 'name,age\nA,3\n',
    'notes.md': '',
  };
  assert.deepEqual((await readAll(scratchFolder({ 'a.csv': effort(0, 2), ...others }))).values, { effort: range(20) });
});

test('a file whose signal was not recognised gets a note', async () => {
  const { notes } = await readAll(scratchFolder({ 'a.csv': effort(0, 2), 'radar.csv': 'time_s,left,right\n0,1,2\n' }));
  assert.match(notes.join(), /^passing over .*radar.csv: no usable signal; it holds "time_s", "left", "right"/);
});

test('signals stream in step, and a short one is padded to the end, so that none waits in memory', async () => {
  const recording = await openRecording(scratchFolder({ 'a.csv': effort(0, 4000), 'b.csv': csv('beat_s', ...range(2000)) }));
  const reachedS = { effort: 0, beats: 0 };
  const shares = [];
  for (const { signal, samples, gapFrames } of recording.blocks((share) => shares.push(share))) {
    assert.equal(reachedS[signal], Math.min(...Object.values(reachedS)));
    const { rateHz, channels } = recording.signals.find((spec) => spec.signal === signal);
    reachedS[signal] += (gapFrames ?? samples.length / channels) / rateHz;
  }
  assert.deepEqual(Object.values(reachedS).map(Math.round), [4000, 4000]);
  assert.deepEqual([shares, shares[0], shares.at(-1)], [shares.toSorted((a, b) => a - b), 0, 1]);
});

test('names the cause where a folder is not one night', async () => {
  const refuses = (files, message) => assertRefused(readAll(scratchFolder(files)), message);
  await refuses({ 'a.csv': effort(0, 9), 'b.csv': effort(0, 9) }, /a.csv and b.csv both hold effort for the same time/);
  await refuses({ 'a.csv': effort(0, 9), 'b.csv': effort(9, 9, 20) }, /at 10 and 20 Hz/);
  await refuses({ 'monday/a.csv': effort(0, 9) }, /holds no CSV.* only "monday"/);
  await refuses({ 'a.csv': 'name,age\nA,3\n', 'b.csv': csv('beat_s', 1, 'x', 3, 4) }, /b.csv: line 3/);
});

test("a CPAP night's four sessions are one recording from the first one's start", async (t) => {
  const folder = needsData(t, 'cpap/20250910');
  if (!folder) return;
  const { signals, startTime, values, notes } = await readAll(folder);
  assert.deepEqual(notes, []);
  assert.deepEqual(
    signals.map(({ signal, rateHz }) => [signal, rateHz]),
    [
      ['flow', 25],
      ['pressure', 25],
    ],
  );
  assert.equal(startTime, '2025-09-10T22:36:17');
  // The second session starts at 23:26:23; the headers count 21, 61, 20 and 219 minutes.
  assert.deepEqual(
    [1259, 1260, 3005, 3006].map((timeS) => Number.isNaN(values.flow[timeS * 25])),
    [false, true, true, false],
  );
  assert.equal(values.flow.filter(Number.isFinite).length, 321 * 60 * 25);
});

test("a watch's uneven activity and heart rate share one time line", async (t) => {
  const folder = needsData(t, 'walch/1360686');
  if (!folder) return;
  const { values } = await readAll(folder);
  assert.deepEqual(
    [values.activity, values.heartRate].map((series) => series.findIndex(Number.isFinite)),
    [1255, 1],
  );
  assert.equal(values.activity.slice(1255).some(Number.isNaN), false);
});

test('reads scored stages and events, with unscored epochs as unknown', async () => {
  const folder = scratchFolder({
    'stages.csv': '\ufeffTime_s;Stage;breathing_events\r\n0;W;0\r\n30;n2;2\r\n90;N3;0\r\n120;REM;0\r\n150;?;0\r\n',
    'events.csv': csv('time_s,duration_s,type,cause', [31.5, 12, 'apnea', 'central'], [50, 10, 'Hypopnea', '']),
  });
  assert.deepEqual(await readReference(folder), {
    stages: ['wake', 'light', 'unknown', 'deep', 'rem', 'unknown'],
    eventCounts: [0, 2, 0, 0, 0, 0],
    events: [
      { type: 'apnea', cause: 'central', startS: 31.5, durationS: 12 },
      { type: 'hypopnea', cause: 'unknown', startS: 50, durationS: 10 },
    ],
  });
  assert.equal(await readReference(scratchFolder()), undefined);
  await assertRefused(
    readReference(scratchFolder({ 'stages.csv': 'time_s,stage\n0,W\n30,X\n' })),
    /line 3: "X" is not a valid stage/,
  );
});

const readStages = async (...rows) => (await readReference(scratchFolder({ 'stages.csv': csv(...rows) }))).stages;

test('scored stages may have durations, a unit of time, or the numbers 0 to 5', async () => {
  const stages = ['wake', 'deep', 'deep', 'rem'];
  assert.deepEqual(await readStages('time_s,duration_s,stage', '0,30,W', '30,60,N3', '90,30,R'), stages);
  assert.deepEqual(await readStages('time_min,stage', '0,W', '0.5,N3', '1,N3', '1.5,R'), stages);
  assert.deepEqual(await readStages('time_s,stage', '0,0', '30,3', '60,4', '90,5'), stages);
});

test('scored stages that could be misread are refused', async () => {
  await assertRefused(readStages('time_s,stage', '0,0', '30,2', '60,4', '90,-1'), /stages 0, 2, 4 could be numbered in several/);
  await assertRefused(readStages('time_s;stage', '990;W', '1.020;W'), /thousands separator; write whole seconds/);
  await assertRefused(readStages('time,stage', '0,W', '1,W', '2,N1'), /line 3: it is only 1 s after the row above/);
  await assertRefused(readStages('time_s,stage', '0,W', '600,N1', '900,N2'), /only the changes of stage; add a duration_s/);
});
