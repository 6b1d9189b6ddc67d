// Updates through the whole firmware, over the virtual radio.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Random } from '../../../../src/simulator/random.js';
import { UpdateClient } from '../../../../src/client/update/client.js';
import { inspectImage } from '../../../../src/client/update/inspect.js';
import { VirtualDevice } from '../../../../src/simulator/virtual/device.js';
import { connectPhone, DirectLink } from '../../../../src/simulator/virtual/direct-link.js';
import { FAULTS } from '../../../../src/client/update/esp-image.js';
import { assembleNights } from '../../../../src/client/sync/assemble.js';
import { MemoryRecordStore } from '../../../../src/client/sync/store.js';
import { Command, encodeFrame, Operation, SMP_CHARACTERISTIC, SMP_SERVICE } from '../../../../src/protocol/update/smp.js';
import { SLOT_BYTES } from './bench.js';
import { imageOf, owner } from './images.js';

const ALARM = { isEnabled: false, endMinute: 401, windowMin: 25, days: 0x1f };
const TRIAL_S = 35;

async function writeInPieces(link, frame) {
  for (let at = 0; at < frame.length; at += 20) await link.write(SMP_SERVICE, SMP_CHARACTERISTIC, frame.subarray(at, at + 20));
}

async function connectSmp(device) {
  const link = new DirectLink(device);
  const client = new UpdateClient(async (frame) => {
    await writeInPieces(link, frame);
    if (!device.firmware) throw new Error('the device is off');
  });
  await link.subscribe(SMP_SERVICE, SMP_CHARACTERISTIC, (bytes) => client.receive(bytes));
  return client;
}

async function ask(device, action) {
  const answer = await action(await connectSmp(device));
  device.dropLinks();
  return answer;
}

async function install(device, image, options = {}) {
  await ask(device, async (client) => {
    await client.upload(image, options);
    await client.test(inspectImage(image).hash);
    await client.reset(options);
  });
  device.advance(TRIAL_S);
}

/** All that the owner has on the device. Nobody presses the button, so this needs the bond. */
async function belongings(device) {
  assert.ok(device.board.radio.bonds.has('phone'));
  const { client } = await connectPhone(device);
  const store = new MemoryRecordStore();
  const { logId } = await client.sync(store);
  const settings = await client.settings();
  device.dropLinks();
  return { logId, nights: assembleNights(store.logs.get(logId)).nights, settings };
}

async function ownedDevice() {
  const device = new VirtualDevice({ publicKey: owner.publicKey, slotBytes: SLOT_BYTES, scene: { empty: true } });
  const { client } = await connectPhone(device);
  await client.setTime(device.board.nowMs);
  await client.changeSettings({ alarm: ALARM });
  device.dropLinks();
  return device;
}

/** A device with two nights. `rewind` puts all its flash back as it is now. */
async function usedDevice() {
  const device = await ownedDevice();
  for (const seed of [1, 2]) device.sleepNight({ seed, nightS: 2400 });
  device.bedroom.setScene({ empty: true });
  const before = await belongings(device);
  assert.equal(before.nights.filter((night) => night.isFinished).length, 2);
  assert.deepEqual(before.settings.alarm, ALARM);
  const { board, ota } = device;
  const partitions = [board.log, board.journal, board.settings, ...ota.slots, ota.otadata.flash, ota.records];
  const remember = () => {
    const contents = partitions.map(({ bytes }) => bytes.slice());
    return () => {
      device.cutPower();
      partitions.forEach(({ bytes }, i) => bytes.set(contents[i]));
      device.powerOn();
    };
  };
  return { device, before, remember };
}

const { device, before, remember } = await usedDevice();
const rewind = remember();
const status = () => ask(device, (client) => client.status());

test('an update keeps nights, settings and the bond, and shows in Device Information', async () => {
  rewind();
  await install(device, imageOf('1.1.0'));
  assert.deepEqual([(await status()).state, device.faults], ['settled', []]);
  assert.deepEqual(await belongings(device), before);
  assert.equal((await (await connectPhone(device)).client.information()).firmwareRevision, '1.1.0');
});

for (const fault of FAULTS) {
  test(`the firmware's own self-test rolls back the fault "${fault}", and all is still there`, async () => {
    rewind();
    await install(device, imageOf('1.1.0', { fault }));
    const { state, version, failure } = await status();
    assert.deepEqual([state, version], ['rolled-back', '0.1.0']);
    assert.equal(failure.split(',')[0], fault === 'crash' ? 'interrupted' : fault);
    assert.deepEqual(await belongings(device), before);
  });
}

test('only a bonded phone reaches the update service', async () => {
  const image = imageOf('1.1.0');
  const header = { operation: Operation.Write, version: 1, sequence: 0, command: Command.ImageUpload };
  const frame = encodeFrame(header, { off: 0, len: image.length, data: image.subarray(0, 1200) });
  for (const phone of ['stranger', 'phone']) {
    rewind();
    const { wear } = device.ota.slots[1];
    const erases = wear[0];
    const link = new DirectLink(device, { phone });
    let isAnswered = false;
    await link.subscribe(SMP_SERVICE, SMP_CHARACTERISTIC, () => (isAnswered = true)).catch(() => undefined);
    await writeInPieces(link, frame).catch(() => undefined);
    assert.deepEqual([isAnswered, wear[0] > erases], [phone === 'phone', phone === 'phone']);
  }
});

test('an update waits for a real sleeper, and a forced one does not split the night', async () => {
  const bedside = await ownedDevice();
  bedside.bedroom.setScene({ seed: 3, nightS: 3 * 3600, eveningS: 0 });
  bedside.advance(3600, 10);
  await assert.rejects(
    ask(bedside, (client) => client.upload(imageOf('1.1.0'))),
    { code: 'asleep' },
  );
  await install(bedside, imageOf('1.1.0'), { force: true });
  bedside.advance(600, 10);
  assert.equal(bedside.firmware.updater.version, '1.1.0');
  const { nights } = await belongings(bedside);
  assert.deepEqual([nights.length, nights[0].epochs.length > 135], [1, true]);
});

const SCENARIOS = [
  ['a first update', [], imageOf('1.1.0'), ['0.1.0', '1.1.0']],
  ['an update over an earlier version', ['1.0.0', '1.0.1', '1.0.2'], imageOf('1.1.0'), ['1.0.2', '1.1.0']],
  ['an update into slot 0 that is rolled back', ['1.0.0'], imageOf('1.1.0', { fault: 'log' }), ['1.0.0']],
  ['an update that crashes', [], imageOf('1.1.0', { fault: 'crash' }), ['0.1.0']],
];

for (const [name, earlier, image, survivors] of SCENARIOS) {
  test(`a power cut at any flash operation of ${name} leaves a valid image and all the nights`, async (t) => {
    rewind();
    for (const version of earlier) await install(device, imageOf(version));
    const rewindToStart = remember();
    rewindToStart();
    const start = device.power.operations;
    await install(device, image);
    const operations = device.power.operations - start;
    const random = new Random(1, name);
    const tear = () => random.between(0, 1);
    const seen = new Set();

    for (let cut = 0; cut < operations; cut++) {
      for (const how of [undefined, tear, tear]) {
        const where = `cut at operation ${cut}${how ? ', torn' : ''}`;
        rewindToStart();
        device.power.cutAfter(cut, how);
        await install(device, image).catch((error) => assert.ok(!device.firmware, error));
        assert.ok(!device.firmware, `${where}: the power did not fail`);
        device.powerOn();
        device.advance(TRIAL_S);
        const { version, state } = await status();
        assert.ok(survivors.includes(version) && state !== 'trial', `${where}: ${version} is ${state}`);
        seen.add(version);
        assert.deepEqual(await belongings(device), before, where);
        await install(device, imageOf('2.0.0', { bytes: 512 }));
        assert.equal((await status()).version, '2.0.0', `${where}: no further update`);
      }
    }
    assert.deepEqual([...seen].sort(), survivors);
    t.diagnostic(`${operations} operations`);
  });
}
