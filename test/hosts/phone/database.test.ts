import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { annotate, openLibrary, storedRecords, sync } from './store.js';
import { readBackup, writeBackup } from '../../../hosts/phone/data/backup.js';
import { ahiRiseUpTo } from '../../../hosts/phone/data/days.js';
import { overviewOf } from '../../../hosts/phone/data/night.js';
import { endOf } from '../../../src/night/wall-time.js';
import { openDatabase } from '../../../hosts/phone/data/schema.js';
import { decodeRecord, isOfNight, RecordType } from '../../../src/protocol/records.js';
import { DAY_MS, FIRST_EVENING_MS, ScriptedLog } from './scripted-log.js';

const wallClocks = ({ nights }) =>
  nights.map(({ start }) => (start === null ? null : new Date(start).toISOString().slice(0, 16)));

test('records are kept as they came, and a page that comes twice or overlaps changes nothing', async () => {
  const log = new ScriptedLog().night(0, { epochs: 400 }).night(1, { epochs: 300 });
  const library = await openLibrary();
  await sync(library, log, { upTo: 300 });
  await library.store.append(log.logId, log.records.slice(0, 150), 150);
  assert.equal(await library.store.cursor(log.logId), 300);
  await library.store.append(log.logId, log.records.slice(250, 600), 600);
  await sync(library, log);
  assert.deepEqual(await storedRecords(library), log.records);
});

test('a write that fails keeps neither its records nor its cursor', async (t) => {
  const log = new ScriptedLog().night(0);
  const library = await openLibrary();
  await sync(library, log, { upTo: 10 });
  const { put } = IDBObjectStore.prototype;
  const mock = t.mock.method(IDBObjectStore.prototype, 'put', function (...values) {
    if (this.name === 'logs') throw new DOMException('full', 'QuotaExceededError');
    return put.apply(this, values);
  });
  await assert.rejects(sync(library, log), { name: 'QuotaExceededError' });
  mock.mock.restore();
  assert.equal(await library.store.cursor(log.logId), 10);
  assert.deepEqual(await storedRecords(library), log.records.slice(0, 10));
});

test('a read that the browser aborts, as when it clears its storage, fails once and leaves nothing unhandled', async (t) => {
  const { store } = await openLibrary();
  const { get } = IDBObjectStore.prototype;
  t.mock.method(IDBObjectStore.prototype, 'get', function (key) {
    queueMicrotask(() => this.transaction.abort());
    return get.call(this, key);
  });
  await assert.rejects(store.cursor(1), { name: 'AbortError' });
  await assert.rejects(store.traceCursor(1), { name: 'AbortError' });
  await new Promise((resolve) => setTimeout(resolve, 10));
});

test('nights keep the local time that they were slept in', async () => {
  const log = new ScriptedLog().night(0).night(1, { utcOffsetMin: -300 });
  assert.deepEqual(wallClocks(await sync(await openLibrary(), log)), ['2026-03-02T22:30', '2026-03-03T16:30']);
});

test('a clock that comes later dates the nights that were already indexed', async () => {
  const log = new ScriptedLog().night().night().night();
  const library = await openLibrary();
  assert.deepEqual(wallClocks(await sync(library, log)), [null, null, null]);
  log.clock(FIRST_EVENING_MS + 3 * DAY_MS, { isSet: true });
  assert.deepEqual(wallClocks(await sync(library, log)), ['2026-03-02T22:30', '2026-03-03T22:30', '2026-03-04T22:30']);
});

test('however a log arrives, its index and each night read alone equal a reading of the whole', async () => {
  const steps = {
    night: (log, day) => log.night(day),
    undated: (log) => log.night(),
    reboot: (log) => log.boot(),
    cutInNight: (log, day) =>
      log
        .begin()
        .clock(FIRST_EVENING_MS + day * DAY_MS)
        .sleep(30)
        .boot()
        .sleep(30)
        .end(),
    set: (log, day) => log.clock(FIRST_EVENING_MS + day * DAY_MS, { isSet: true }),
    wrongSet: (log, day) => log.clock(FIRST_EVENING_MS + day * DAY_MS, { isSet: true, stepS: 7200 }),
    loss: (log) => log.overwritten(500),
  };
  const script = fc.array(fc.constantFrom(...Object.keys(steps)), { minLength: 4, maxLength: 14 });
  const check = async (names, stride) => {
    const log = new ScriptedLog();
    names.forEach((name, day) => steps[name](log, day));
    const [piecewise, whole] = [await openLibrary(), await openLibrary()];
    for (let i = stride; i < log.records.length; i += stride) await sync(piecewise, log, { upTo: log.records[i].seq });
    assert.deepEqual(await sync(piecewise, log), await sync(whole, log));
    for (const overview of whole.shelf.value.nights) {
      const night = await piecewise.night(overview);
      assert.deepEqual(overviewOf(night), overview);
    }
  };
  await fc.assert(fc.asyncProperty(script, fc.integer({ min: 15, max: 90 }), check), { seed: 4, numRuns: 30 });
});

test('a correction changes the figures and the exports, not the records, and can be taken back', async () => {
  const log = new ScriptedLog().night(0, { epochs: 260, ahi: 12 });
  const library = await openLibrary();
  const [before] = (await sync(library, log)).nights;
  await annotate(library, before, { correction: { fromEpoch: 20, toEpoch: 140, start: null } });
  const night = await library.night(before);
  assert.equal(night.start - before.start, 10 * 60_000);
  assert.deepEqual([before.summary.sleepLatencyMin, night.summary.sleepLatencyMin, night.summary.totalSleepMin], [10, 0, 60]);
  assert.deepEqual([night.result.epochs[0].startS, night.result.events.length, night.summary.ahi], [0, 12, 12]);
  assert.deepEqual(library.shelf.value.nights[0].summary, night.summary);
  assert.deepEqual(await storedRecords(library), log.records);
  await annotate(library, before, { correction: null });
  assert.deepEqual(library.shelf.value.nights, [before]);
});

test('time that was not recorded can be added: it counts as time in bed, never as sleep, and outlasts a backup', async () => {
  const library = await openLibrary();
  const [before] = (await sync(library, new ScriptedLog().night(0, { epochs: 260, ahi: 12 }))).nights;
  const correction = { fromEpoch: 0, toEpoch: null, start: null, epochsBefore: 60, epochsAfter: 240 };
  await annotate(library, before, { correction });
  const night = await library.night(before);
  assert.deepEqual([night.start - before.start, endOf(night) - endOf(before)], [-30 * 60_000, 120 * 60_000]);
  const { timeInBedMin, stageMin } = before.summary;
  const longer = { timeInBedMin: timeInBedMin + 150, stageMin: { ...stageMin, unknown: 150 } };
  assert.deepEqual(night.summary, { ...before.summary, ...longer });
  assert.ok(night.result.epochs.every(({ startS }, i) => startS === 30 * i));
  assert.equal(night.result.events[0].startS, night.stays[0].recorded.events[0].startS + 1800);
  const restored = await openLibrary();
  await restored.restore(readBackup(writeBackup(await library.store.backUp(), new Date())));
  assert.deepEqual(restored.shelf.value, library.shelf.value);
});

test('a night in which the clocks go forward ends at the time that they then showed', async () => {
  const log = new ScriptedLog().begin().clock(FIRST_EVENING_MS).sleep(120);
  log
    .clock(FIRST_EVENING_MS + 3_600_000, { utcOffsetMin: 120 })
    .sleep(120)
    .end();
  const library = await openLibrary();
  const span = () => library.shelf.value.nights.flatMap((night) => [night.start, endOf(night)]);
  const hours = () => span().map((time) => new Date(time).toISOString().slice(11, 16));
  const [night] = (await sync(library, log)).nights;
  assert.deepEqual([hours(), night.durationMin], [['22:30', '01:30'], 120]);
  await annotate(library, night, { correction: { fromEpoch: 180, toEpoch: null, start: null } });
  assert.deepEqual(hours(), ['01:00', '01:30']);
  await annotate(library, night, { correction: { fromEpoch: 0, toEpoch: 60, start: null } });
  assert.deepEqual(hours(), ['22:30', '23:00']);
});

test('a deleted night leaves no health data or note, and no sync brings it back', async () => {
  const log = new ScriptedLog().night(0).night(1).night(2);
  const library = await openLibrary();
  const [first, doomed, third] = (await sync(library, log)).nights;
  await annotate(library, doomed, { note: 'private' });
  await library.deleteNights(({ id }) => id === doomed.id);
  await annotate(library, doomed, { note: 'typed just before' });
  const { nights } = await sync(library, log.night(3));
  assert.deepEqual(nights.slice(0, 2), [first, third]);
  assert.equal(nights.length, 3);
  const [{ records, annotations }] = (await library.store.backUp()).logs;
  assert.deepEqual(
    records.filter(({ seq, bytes }) => seq >= doomed.stays[0].firstSeq && seq <= doomed.stays[0].lastSeq && isOfNight(bytes)),
    [],
  );
  assert.deepEqual(annotations, []);
});

test('the rest of a night that was deleted in its course is dropped, and the next night is kept', async () => {
  const log = new ScriptedLog().begin().clock(FIRST_EVENING_MS).sleep(40);
  const library = await openLibrary();
  await sync(library, log);
  await library.deleteNights(() => true);
  assert.deepEqual((await sync(library, log.sleep(40), { pageRecords: 7 })).nights, []);
  assert.deepEqual(wallClocks(await sync(library, log.sleep(5).end().night(1))), ['2026-03-03T22:30']);
});

const twoTakenForOne = () =>
  new ScriptedLog()
    .begin()
    .clock(FIRST_EVENING_MS)
    .sleep(120)
    .boot()
    .clock(FIRST_EVENING_MS + DAY_MS)
    .sleep(120);

test('deleting the second of two nights that the device took for one keeps the final stages of the first', async () => {
  const log = twoTakenForOne().end();
  const library = await openLibrary();
  const [first, second] = (await sync(library, log)).nights;
  assert.ok(first.summary.stageMin.deep > 0);
  assert.equal((await library.night(second)).stays[0].recorded.isPartial, false);
  await library.deleteNights(({ id }) => id === second.id);
  assert.deepEqual(
    library.shelf.value.nights.map(({ summary, isFinished }) => [summary, isFinished]),
    [[first.summary, true]],
  );
});

test('deleting the second of two such nights in its course still brings the final stages of the first', async () => {
  const [{ summary }] = (await sync(await openLibrary(), twoTakenForOne().end())).nights;
  const [log, library] = [twoTakenForOne(), await openLibrary()];
  await sync(library, log);
  await library.deleteNights(({ isFinished }) => !isFinished);
  const { nights } = await sync(library, log.sleep(120).end(), { pageRecords: 7 });
  assert.deepEqual(
    nights.map((night) => [night.summary, night.isFinished]),
    [[summary, true]],
  );
});

test('deleting the first of two such nights leaves the second whole, and deleting both leaves nothing', async () => {
  const library = await openLibrary();
  const [first, second] = (await sync(library, twoTakenForOne().end())).nights;
  const whole = await library.night(second);
  await library.deleteNights(({ id }) => id === first.id);
  assert.deepEqual(await library.night(second), whole);
  const finals = (await storedRecords(library)).map(({ bytes }) => decodeRecord(bytes)).filter(({ verdicts }) => verdicts);
  assert.equal(finals[0].firstEpoch, 120);
  await library.deleteNights(() => true);
  assert.deepEqual(
    (await storedRecords(library)).filter(({ bytes }) => isOfNight(bytes)),
    [],
  );
});

test("a later firmware's records of a night go with that night, and its others stay", async () => {
  const log = new ScriptedLog().begin().sleep(30);
  for (const type of [8, 127, 128]) log.records.push({ seq: log.cursor++, bytes: Uint8Array.of(type, 1, 2) });
  const library = await openLibrary();
  await sync(library, log);
  await library.deleteNights(() => true);
  assert.deepEqual(
    (await storedRecords(library)).map(({ bytes }) => bytes[0]),
    [RecordType.Boot, 128],
  );
});

test('an overwritten stretch is told with the nights around it', async () => {
  const { losses, nights } = await sync(await openLibrary(), new ScriptedLog().night(0).overwritten(9000).night(40));
  assert.deepEqual(
    losses.map(({ after, before }) => [after, before]),
    [[nights[0].start, nights[1].start]],
  );
});

test('a nap counts to the day of its night, and a rise of the AHI needs three nights', async () => {
  const log = new ScriptedLog();
  [2, 1, 3, 2, 20, 24, 22].forEach((ahi, day) => log.night(day, { epochs: 300, ahi }));
  const { days } = await sync(await openLibrary(), log.boot().night(6.6, { epochs: 100, ahi: 22 }));
  assert.deepEqual(
    days.map(({ nights }) => nights.length),
    [1, 1, 1, 1, 1, 1, 2],
  );
  assert.equal(days[6].totalSleepMin, days[0].totalSleepMin + 40);
  assert.equal(ahiRiseUpTo(days, days[5].date), null);
  assert.ok(ahiRiseUpTo(days, days[6].date).recentAhi > 15);
});

test("hours that two of a sleeper's devices recorded count once", async () => {
  const library = await openLibrary();
  for (const logId of [1, 2]) await library.store.claim(logId, { sleeperId: 1 });
  await sync(library, new ScriptedLog(1).night(0, { epochs: 100 }));
  const { days, nights } = await sync(library, new ScriptedLog(2).night(0, { epochs: 140 }));
  assert.deepEqual([nights.length, days[0].totalSleepMin, days[0].main.logId], [2, 60, 2]);
});

test("another version's index is rebuilt, and a newer version's database is refused in words", async () => {
  const library = await openLibrary();
  const shelf = await sync(library, new ScriptedLog().night(0));
  await library.database.put('indexes', { ...(await library.database.get('indexes', 7)), stays: [] });
  assert.deepEqual((await openLibrary({ name: library.name, appVersion: '2' })).shelf.value, shelf);
  await new Promise((resolve) => (indexedDB.open(library.name, 99).onsuccess = resolve));
  await assert.rejects(openDatabase(library.name), /saved by a newer version/);
});
