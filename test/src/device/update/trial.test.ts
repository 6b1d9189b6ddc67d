import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { inspectImage } from '../../../../src/client/update/inspect.js';
import { explainFailure, outcomeOf } from '../../../../src/client/update/outcome.js';
import { wrapPayload } from '../../../../src/client/update/pack.js';
import { makeSampleApplication } from '../../../../src/client/update/esp-image.js';
import { OtaState } from '../../../../src/simulator/virtual/ota-data.js';
import { fromHex } from '../../../../src/protocol/bytes.js';
import { SELF_TEST_DEADLINE_MS } from '../../../../src/device/update/self-test.js';
import { SlotRecords } from '../../../../src/device/update/slot-records.js';
import { Command, Operation } from '../../../../src/protocol/update/smp.js';
import { Bench } from './bench.js';
import { imageOf, owner } from './images.js';

const good = imageOf('1.1.0');
const { hash } = inspectImage(good);
const confirm = (bench, fields = {}) => bench.client.request(Operation.Write, Command.ImageState, { confirm: true, ...fields });
const outcome = async (bench) => outcomeOf(await bench.client.status(), hash);

async function listed(bench) {
  const images = (await bench.client.request(Operation.Read, Command.ImageState)).get('images');
  return images.map((image) => [image.get('version'), ...['active', 'pending', 'confirmed'].filter((flag) => image.get(flag))]);
}

test('an image goes from upload through its trial to being kept', async () => {
  const bench = new Bench(owner.publicKey);
  assert.equal(await outcome(bench), 'not-installed');
  await bench.client.upload(good);
  assert.equal(await outcome(bench), 'uploaded');
  bench.boot();
  assert.deepEqual(await listed(bench), [['0.1.0', 'active', 'confirmed'], ['1.1.0']], 'an upload alone does not boot');
  await bench.client.test(hash);
  assert.equal(await outcome(bench), 'pending');
  assert.deepEqual(await listed(bench), [
    ['0.1.0', 'active', 'confirmed'],
    ['1.1.0', 'pending'],
  ]);
  await bench.client.reset();
  bench.wait(10);
  assert.equal(bench.restarts, 0, 'the reply has time to leave');
  bench.wait(1000);
  assert.equal(await outcome(bench), 'trial');
  assert.deepEqual(await listed(bench), [['1.1.0', 'active']]);
  bench.wait(1000);
  bench.boot();
  assert.equal(await outcome(bench), 'installed');
  assert.deepEqual(await listed(bench), [['1.1.0', 'active', 'confirmed']]);
});

test('updates alternate between the slots, and the version before cannot be brought back', async () => {
  const bench = new Bench(owner.publicKey);
  for (const [i, version] of ['1.1.0', '1.1.0+1', '1.9.0', '1.10.0'].entries()) {
    assert.equal((await bench.install(imageOf(version))).version, version);
    assert.equal(bench.platform.slots.runningIndex, (i + 1) % 2);
  }
  const { state, idleVersion, idleHash } = await bench.client.status();
  assert.deepEqual([state, idleVersion], ['settled', '1.9.0']);
  await assert.rejects(bench.client.test(idleHash), { code: 'older' });
});

for (const fault of ['sampling', 'kernels', 'log', 'ble', 'key', 'crash']) {
  test(`an image with the fault "${fault}" is rolled back with its reason, and a good one follows`, async () => {
    const bench = new Bench(owner.publicKey);
    const broken = imageOf('1.1.0', { fault });
    const status = await bench.install(broken);
    assert.deepEqual([status.version, status.failure], ['0.1.0', fault === 'crash' ? 'interrupted' : fault]);
    assert.equal(outcomeOf(status, inspectImage(broken).hash), 'rolled-back');
    assert.doesNotMatch(explainFailure(status.failure), /test failed/);
    bench.boot();
    assert.deepEqual(await bench.client.status(), status);
    assert.equal(outcomeOf(await bench.install(good), hash), 'installed');
  });
}

test('tests that never answer fail at the deadline, even as the clock wraps', async () => {
  const bench = new Bench(owner.publicKey);
  bench.now = 2 ** 31 - 5000;
  bench.answers = { sampling: () => undefined, ble: () => undefined };
  await bench.bootIntoTrial(good);
  bench.wait(SELF_TEST_DEADLINE_MS - 1);
  assert.equal(await outcome(bench), 'trial');
  bench.wait(1);
  assert.equal((await bench.client.status()).failure, 'sampling,ble');
});

test('a test that throws has failed, and the same image can be tried again', async () => {
  const bench = new Bench(owner.publicKey);
  bench.answers = { log: () => assert.fail('the flash is gone') };
  assert.equal((await bench.install(good)).failure, 'log');
  bench.answers = {};
  await bench.client.test(hash);
  bench.boot();
  bench.wait(1000);
  assert.equal(await outcome(bench), 'installed');
});

test('no confirm gets around the self-test, and nothing disturbs it', async () => {
  const bench = new Bench(owner.publicKey);
  await bench.client.upload(good);
  await confirm(bench, { hash: fromHex(hash) });
  bench.answers = { ble: () => undefined };
  bench.boot();
  bench.wait(1000);
  const attempts = [
    confirm(bench),
    confirm(bench, { hash: fromHex(hash) }),
    bench.client.upload(imageOf('2.0.0')),
    bench.client.request(Operation.Write, Command.ImageErase),
    bench.client.reset(),
  ];
  await Promise.all(attempts.map((attempt) => assert.rejects(attempt, { code: 'on-trial' })));
  bench.wait(SELF_TEST_DEADLINE_MS);
  assert.equal(await outcome(bench), 'rolled-back');
  await confirm(bench);
});

test('a pending image is not overwritten', async () => {
  const bench = new Bench(owner.publicKey);
  await bench.client.upload(good);
  await assert.rejects(bench.client.test('00'.repeat(32)), { code: 'no-image' });
  await bench.client.test(hash);
  await assert.rejects(bench.client.upload(imageOf('2.0.0')), { code: 'pending' });
  await assert.rejects(bench.client.request(Operation.Write, Command.ImageErase), { code: 'pending' });
});

test('a signed application that ESP-IDF would not load is not activated', async () => {
  const bench = new Bench(owner.publicKey);
  const cutShort = makeSampleApplication({ version: '1.1.0' }).subarray(0, 3000);
  const image = wrapPayload(cutShort, owner, { version: '1.1.0', board: 'virtual' });
  await bench.client.upload(image);
  await assert.rejects(bench.client.test(inspectImage(image).hash), { code: 'not-an-image' });
  assert.deepEqual(await listed(bench), [['0.1.0', 'active', 'confirmed']]);
});

test('an image is tested even if a torn otadata entry starts it without a trial', async () => {
  const bench = new Bench(owner.publicKey);
  const broken = imageOf('1.1.0', { fault: 'kernels' });
  await bench.client.upload(broken);
  await bench.client.test(inspectImage(broken).hash);
  bench.ota.otadata.setState(bench.ota.otadata.usable[0], 0x00100000);
  bench.boot();
  bench.wait(1000);
  assert.equal((await bench.client.status()).failure, 'kernels');
});

test('with nothing to go back to, a failing image stays and takes a better one', async () => {
  const bench = new Bench(owner.publicKey);
  await bench.bootIntoTrial(imageOf('1.1.0', { fault: 'sampling' }));
  bench.ota.slots[0].eraseBlock(0);
  bench.wait(1000);
  assert.equal(bench.ota.otadata.usable[0].state, OtaState.Valid);
  assert.equal((await bench.install(imageOf('1.2.0'))).version, '1.2.0');
});

test('flashing over USB can go back to an older version', async () => {
  const bench = new Bench(owner.publicKey);
  await bench.install(good);
  await bench.install(imageOf('2.0.0'));
  bench.ota.flashOverUsb(makeSampleApplication({ version: '0.5.0' }));
  bench.boot();
  assert.equal(bench.updater.version, '0.5.0');
  assert.equal((await bench.install(imageOf('0.6.0'))).version, '0.6.0');
});

test('a rollback is no longer reported once USB has brought something newer', async () => {
  const bench = new Bench(owner.publicKey);
  await bench.install(imageOf('1.1.0', { fault: 'ble' }));
  bench.ota.flashOverUsb(makeSampleApplication({ version: '1.2.0' }));
  bench.boot();
  assert.equal((await bench.client.status()).state, 'settled');
});

test("otadata's entries are those that ESP-IDF writes", () => {
  assert.deepEqual(new Bench().ota.otadata.usable, [{ block: 0, sequence: 1, state: 2, crc: 0x4743989a }]);
});

test('the image and the slot record of the first release still open, and are written alike', async () => {
  const golden = JSON.parse(readFileSync(new URL('fixtures/first-release.json', import.meta.url), 'utf8'));
  const bench = new Bench(fromHex(golden.publicKey));
  bench.answers = { log: () => false };
  await bench.install(fromHex(golden.image));
  const record = fromHex(golden.record);
  assert.deepEqual(bench.ota.records.bytes.subarray(4096, 4096 + record.length), record);
  assert.deepEqual(new SlotRecords(bench.platform.slots).readIdle(), {
    version: '1.2.3+4',
    hash: fromHex(golden.hash),
    wasActivated: true,
    wasKept: false,
    failure: 'log',
  });
});
