import assert from 'node:assert/strict';
import { test } from 'node:test';
import { connectPhone } from '../../../src/simulator/virtual/direct-link.js';
import { NorFlash, PowerSupply } from '../../../src/simulator/virtual/nor-flash.js';
import { FlashJournal } from '../../../src/device/log/flash-journal.js';
import { crc32 } from '../../../src/protocol/crc32.js';
import { DEFAULT_SETTINGS } from '../../../src/protocol/settings.js';
import { ModelStore } from '../../../src/device/settings/model-store.js';
import { Memo, SettingsStore } from '../../../src/device/settings/settings-store.js';
import { ASLEEP, atEveryCut, decodedOf, MINUTE_S, newDevice, nightsOf, reboot, recordsOf, seeded, UTC } from './support.js';

const withoutAccelerometer = () => ({ accelerometer: undefined });

/** Whether the journal holds a row for just those epochs of the open night that the log holds. */
function assertJournalAgrees(device, where) {
  const records = decodedOf(device);
  const start = records.findLastIndex(({ type }) => type === 'nightStart');
  const { firstEpoch } = records[start];
  const logged = records.slice(start).flatMap(({ epoch }) => (epoch ? [epoch.index - firstEpoch] : []));
  const journal = new FlashJournal(device.board.journal, assert.fail);
  journal.begin(device.firmware.log.id, firstEpoch);
  const row = new Uint8Array(160);
  const held = Array.from({ length: 100 }, (_, offset) => offset).filter(
    (offset) => (journal.read(offset, row), row.some((byte) => byte !== 0xff)),
  );
  assert.deepEqual(held, logged, where);
}

test('a cut in any flash operation of a night, clean or torn, loses no finished epoch, and the night goes on', async () => {
  const operations = await atEveryCut(async (arm, where) => {
    const device = newDevice({ rewire: withoutAccelerometer });
    const { client } = await connectPhone(device);
    const heard = [];
    await client.watchLive(({ epoch, inNight }) => inNight && heard.push(epoch));
    const done = arm(device.power);
    for (let steps = 0; steps < 27 && device.firmware; steps++) device.advance(30, 30);
    done();
    reboot(device);
    device.advance(3 * MINUTE_S, 30);

    const logged = decodedOf(device).flatMap(({ epoch }) => epoch ?? []);
    assert.deepEqual(logged.slice(0, heard.length), heard, where);
    assert.ok(logged.length >= heard.length + 3, where);
    assert.deepEqual(
      nightsOf(device).map(({ isFinished }) => isFinished),
      [false],
      where,
    );
    assertJournalAgrees(device, where);
    assert.deepEqual(device.faults, [], where);
  });
  assert.ok(operations > 50);
});

test('a cut anywhere in the final pass ends with the stages of an uncut night', async () => {
  const sleeper = newDevice({ scene: { ...ASLEEP, stages: undefined }, rewire: withoutAccelerometer });
  sleeper.advance(40 * MINUTE_S, 30);
  let expected;
  const operations = await atEveryCut(
    async (arm, where) => {
      const device = newDevice({ rewire: withoutAccelerometer });
      device.cutPower();
      for (const name of ['log', 'journal']) device.board[name].bytes.set(sleeper.board[name].bytes);
      device.powerOn();
      const done = arm(device.power);
      await (await connectPhone(device)).client.endNight().catch(() => undefined);
      done();
      reboot(device);
      // With no trace of the final pass in the log, the night is rightly still open.
      const { client } = await connectPhone(device);
      if (decodedOf(device).some(({ type }) => type === 'finalStages')) assert.ok(!(await client.status()).inNight, where);
      else await client.endNight();

      const nights = nightsOf(device).map(({ epochs, isFinished }) => ({ epochs, isFinished }));
      assert.deepEqual(nights, (expected ??= nights), where);
      assert.equal(decodedOf(device).filter(({ type }) => type === 'nightEnd').length, 1, where);
      assert.deepEqual(device.faults, [], where);
    },
    { tears: 2 },
  );
  assert.ok(operations >= 4 && expected[0].isFinished && expected[0].epochs.length > 70);
});

test('a cut in any flash operation of the boot that follows a cut does no harm', () =>
  atEveryCut(
    (arm, where) => {
      const device = newDevice({ rewire: withoutAccelerometer });
      device.advance(3 * MINUTE_S, 30);
      // Between a row and its epoch, and torn, so that the boot has a row to strike out and a block to open.
      device.power.cutAfter(1, seeded(3));
      device.advance(MINUTE_S, 30);
      const restore = device.power.restore.bind(device.power);
      let done;
      device.power.restore = () => {
        restore();
        done ??= arm(device.power);
      };
      device.powerOn();
      done();
      reboot(device);
      device.advance(3 * MINUTE_S, 30);
      assert.equal(nightsOf(device).length, 1, where);
      assertJournalAgrees(device, where);
      assert.deepEqual(device.faults, [], where);
    },
    { tears: 3 },
  ));

test('a supply that fails again and again, seconds after each boot, writes nothing over the nights', async () => {
  const device = newDevice({ rewire: withoutAccelerometer });
  await (await connectPhone(device)).client.setTime(device.board.nowMs, UTC);
  device.advance(5 * MINUTE_S, 30);
  const [{ startMs }] = nightsOf(device);
  reboot(device, 0, { keepsClock: true });
  const { operations } = device.power;
  for (let boots = 0; boots < 20; boots++) {
    device.advance(3);
    reboot(device, 0, { keepsClock: true });
  }
  assert.equal(device.power.operations, operations);
  device.advance(5 * MINUTE_S, 30);
  assert.deepEqual(
    nightsOf(device).map((night) => [night.startMs, night.hasUnmeasuredGap]),
    [[startMs, false]],
  );
});

test('whenever in an epoch the cut comes, the 42 to 72 s that it loses keep their place as a gap', async () => {
  for (const cutS of [300, 311, 313]) {
    const device = newDevice({ rewire: withoutAccelerometer });
    await (await connectPhone(device)).client.setTime(device.board.nowMs, UTC);
    device.advance(cutS);
    const lostS = cutS - 30 * (decodedOf(device).findLast(({ epoch }) => epoch).epoch.index + 1);
    assert.ok(lostS >= 42 && lostS <= 73, `${lostS}`);
    reboot(device, 0, { keepsClock: true });
    device.advance(3 * MINUTE_S, 30);
    const [{ epochs }] = nightsOf(device);
    assert.ok(Math.abs(30 * epochs.filter(({ reason }) => reason === 'gap').length - lostS) <= 30);
  }
});

test('a night whose journal is lost keeps its live stages', async () => {
  const device = newDevice();
  device.advance(15 * MINUTE_S, 30);
  const [before] = nightsOf(device);
  device.board.journal.bytes.fill(0x55);
  reboot(device);
  await (await connectPhone(device)).client.endNight();
  const [after] = nightsOf(device);
  assert.deepEqual([after.epochs, after.isFinished, after.isVisit], [before.epochs, true, false]);
});

test('erased nights leave the log and the journal, even if the power fails meanwhile', async () => {
  const device = newDevice();
  device.advance(30 * MINUTE_S, 30);
  const { client } = await connectPhone(device);
  await client.setTime(device.board.nowMs, UTC);
  const { logId } = await client.status();
  const epochs = recordsOf(device.firmware.log).filter(({ bytes }) => bytes.length === 15);
  device.bedroom.setScene({ empty: true });
  await client.eraseNights();
  assert.notEqual((await client.status()).logId, logId);
  reboot(device);
  device.advance(3 * MINUTE_S);
  assert.deepEqual(nightsOf(device), []);
  assert.ok(device.board.journal.bytes.every((byte) => byte === 0xff));
  assert.ok(epochs.length > 50 && !epochs.some(({ bytes }) => Buffer.from(device.board.log.bytes).includes(bytes)));
});

test('after a cut, settings and the model are each the old or the new', () =>
  atEveryCut(
    (arm, where) => {
      const power = new PowerSupply();
      const flash = new NorFlash(0x10000, power);
      const alarms = [400, 410, 420].map((endMinute) => ({ ...DEFAULT_SETTINGS.alarm, endMinute }));
      const models = [3000, 12288].map((length) => Uint8Array.from({ length }, (_, i) => i * length + (i >> 3)));
      const boot = () => {
        const state = { store: new SettingsStore(flash), model: undefined };
        state.models = new ModelStore(flash, (model) => (state.model = model));
        state.store.load();
        state.models.load();
        return state;
      };
      const install = (store, model) => {
        store.begin(model.length);
        for (let at = 0; at < model.length; at += 4000) store.write(at, model.subarray(at, at + 4000));
        assert.equal(store.install(crc32(model)), 'ok');
      };
      const first = boot();
      first.store.setMemo(Memo.AlarmDone, 77);
      first.store.change({ alarm: alarms[0] });
      install(first.models, models[0]);
      const steps = [
        [() => first.store.change({ alarm: alarms[1] }), [alarms[1], models[0]]],
        [() => install(first.models, models[1]), [alarms[1], models[1]]],
        [() => first.store.change({ alarm: alarms[2] }), [alarms[2], models[1]]],
        [() => first.models.remove(), [alarms[2], undefined]],
      ];
      const done = arm(power);
      let allowed = [[alarms[0], models[0]]];
      try {
        for (const [act, outcome] of steps) {
          allowed.push(outcome);
          act();
          allowed = [outcome];
        }
      } catch (error) {
        assert.equal(error.name, 'PowerCut');
      }
      done();
      power.restore();
      const { store, model } = boot();
      const sum = ([alarm, bytes]) => `${alarm.endMinute} ${bytes && crc32(bytes)}`;
      assert.ok(allowed.map(sum).includes(sum([store.settings.alarm, model])), where);
      assert.equal(store.memo(Memo.AlarmDone), 77, where);
      store.change({ alarm: alarms[0] });
      assert.deepEqual(boot().store.settings.alarm, alarms[0], where);
    },
    { tears: 4 },
  ));
