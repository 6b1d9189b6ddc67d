import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { assembleNights } from '../../../src/client/sync/assemble.js';
import { MemoryRecordStore } from '../../../src/client/sync/store.js';
import { makeSampleApplication } from '../../../src/client/update/esp-image.js';
import { inspectImage } from '../../../src/client/update/inspect.js';
import { packImage } from '../../../src/client/update/pack.js';
import { radarVersionText } from '../../../src/protocol/hardware.js';
import { MAX_MODEL_BYTES } from '../../../src/protocol/model.js';
import { simulateDays } from '../../../src/simulator/index.js';
import { Bench } from '../../src/device/update/bench.js';
import { imageOf, owner } from '../../src/device/update/images.js';
import { root } from '../../support/needs.js';
import { FakeChip } from './fake-chip.js';
import { liveEpochs, OWNER_KEY, pairedChip, updatesOver } from './owner.js';
import { boardOf, chipOf, KIT, partitionsOf, S3 } from './project.js';

const TARGET = { chip: chipOf(KIT), board: boardOf(KIT) };
const SLOT_BYTES = partitionsOf(KIT).ota_0.size;
const scene = (options) => (chip) => (chip.moduleReports = simulateDays(options).moduleReports());

test('the kit pairs at power-on with no button, and sees the breathing rate', async () => {
  const chip = new FakeChip({}, { platform: KIT });
  const { pairingPin } = chip.config;
  assert.deepEqual(
    [3, 14, pairingPin].map((pin) => chip.pins.get(pin)),
    [0, 0, 1],
    'its antenna is on, and its LED is off',
  );
  chip.advance(4);
  assert.equal(chip.pins.get(pairingPin), 0);
  const { client } = await chip.connectPhone();
  const last = (await liveEpochs(chip, client, 170)).at(-1);
  assert.ok(Math.abs(last.breathingRate - 15) < 0.3, `${last.breathingRate} breaths a minute`);
  assert.deepEqual([chip.uart.pin, chip.uart.baud, chip.traces], [17, 115_200, []]);
});

test('power-on does not open pairing on a kit that has a bond, nor on a board with a button', () => {
  const kit = new FakeChip({}, { platform: KIT, natives: { xs_bond_count: () => 1 } });
  const reference = new FakeChip();
  [kit, reference].forEach((chip) => chip.advance(10));
  assert.deepEqual([kit.pins.get(kit.config.pairingPin), reference.pins.get(reference.config.pairingPin)], [1, 0]);
});

test("either module works on an S3's UART, beside an accelerometer in any place", async () => {
  for (const [radar, baud, accelerometer] of [
    ['mr60bha2', 115_200, 'mattress'],
    ['ld6002', 1_382_400, 'unit'],
  ]) {
    const { chip, client } = await pairedChip({ radar, accelerometer }, { platform: S3 });
    assert.equal(Math.round((await liveEpochs(chip, client, 170)).at(-1).breathingRate), 15);
    assert.deepEqual([chip.uart.baud, chip.adc.wasRadioOnAtStart, chip.traces], [baud, undefined, []]);
    await client.changeSettings({ maxRangeCm: 60 });
    assert.equal((await liveEpochs(chip, client, 240)).at(-1).breathingRate, null, 'the chest is out of range');
  }
});

test('the kit keeps a simulated night in its own partitions, and a phone fetches it', async () => {
  const before = scene({ seed: 3, nightS: 2400 });
  const { chip, gatt } = await pairedChip({}, { platform: KIT, before });
  gatt.drop();
  chip.advance(2400);
  const { client } = await chip.connectPhone();
  await client.endNight();
  const store = new MemoryRecordStore();
  const { logId } = await client.sync(store);
  const [night] = assembleNights(store.logs.get(logId)).nights;
  const staged = night.epochs.filter(({ stage }) => !['unknown', 'absent'].includes(stage));
  assert.ok(night.isFinished && staged.length > 55, `${staged.length} of ${night.epochs.length} epochs`);
  assert.ok(chip.flash.trace.bytes.some((byte) => byte !== 0xff));
  assert.deepEqual(chip.traces, []);
});

test("the kit's small settings partition takes a model in each of its two slots", async () => {
  const { chip, client } = await pairedChip({}, { platform: KIT });
  for (const name of ['lda', 'hmm']) await client.installModel(readFileSync(join(root, `models/${name}-radar.lwm`)));
  assert.equal(Buffer.from(chip.flash.settings.bytes.subarray(0x2000)).toString('latin1').match(/LWST/g).length, 2);
  assert.ok(chip.flash.settings.bytes.length >= 0x2000 + 2 * (MAX_MODEL_BYTES + 0x1000));
  assert.deepEqual(chip.traces, []);
});

test('on trial over an empty bed the kit keeps an image, and with a silent module rejects it', () => {
  const verdict = (before) => {
    const chip = new FakeChip({ publicKey: OWNER_KEY }, { platform: KIT, natives: { xs_is_on_trial: () => true }, before });
    chip.advance(120);
    return chip.calls[0];
  };
  assert.equal(verdict(scene({ eveningS: 600 })), 'keep');
  assert.equal(
    verdict((chip) => (chip.moduleReports = [])),
    'reject',
  );
});

test("the kit takes an image for itself, and refuses another chip's or board's", async () => {
  const { chip, link } = await pairedChip({ publicKey: OWNER_KEY }, { platform: KIT });
  const updates = await updatesOver(link);
  await assert.rejects(updates.upload(imageOf('0.2.0', { ...TARGET, chip: 'esp32s3' }), { force: true }), { code: 'other-chip' });
  await assert.rejects(updates.upload(imageOf('0.2.0', { ...TARGET, board: 'reference' }), { force: true }), {
    code: 'other-board',
  });
  const image = imageOf('0.2.0', TARGET);
  await updates.upload(image, { force: true });
  await updates.test(inspectImage(image).hash);
  assert.deepEqual(chip.calls, ['activate']);
});

test("an application that fills the kit's slot installs, a crashing one rolls back, and a larger one is refused", async () => {
  const packed = (version, options) => packImage(makeSampleApplication({ ...TARGET, version, ...options }), owner);
  const bench = new Bench(owner.publicKey, SLOT_BYTES, TARGET);
  const { state, version, chip } = await bench.install(packed('0.2.0', { bytes: SLOT_BYTES }));
  assert.deepEqual([state, version, chip], ['settled', '0.2.0', 'esp32c6']);
  const crashed = await bench.install(packed('0.3.0', { fault: 'crash' }));
  assert.deepEqual([crashed.state, crashed.version], ['rolled-back', '0.2.0']);
  await assert.rejects(bench.client.upload(packed('0.4.0', { bytes: SLOT_BYTES + 16 })), { code: 'too-large' });
});

test('the kit asks its radar for the version, reads its light sensor, and drives what is on its port', async () => {
  const { chip, client } = await pairedChip({}, { platform: KIT, before: (chip) => (chip.lux = 63) });
  assert.equal((await liveEpochs(chip, client, 120)).at(-1).lightLux, 63);
  assert.equal(radarVersionText((await client.configuration()).hardware.radarVersion), '1.6.3');
  await client.changeSettings({ port: 'buzzer' });
  await client.beep();
  const levels = Array.from({ length: 8 }, () => (chip.advance(1), chip.pins.get(chip.config.portPin)));
  assert.ok(Math.max(...levels) > 0 && Math.max(...levels) <= 0.5 && levels.at(-1) === 0, `${levels}`);
  assert.deepEqual(chip.traces, []);
});

test('a kit that was built with its buzzer on the Grove pin keeps it, and offers no choice', async () => {
  const { client } = await pairedChip({ alarmPin: 0 }, { platform: KIT });
  const { alarm, port } = (await client.configuration()).hardware.has;
  assert.deepEqual([alarm, port], [true, false]);
});

test('a kit that was built with a switch on another pin drives it, and the port too', async () => {
  const { chip, client } = await pairedChip({ switchPin: 2 }, { platform: KIT });
  await client.changeSettings({ switch: { wake: 1, light: 1, deep: 1, rem: 1, absent: 1 } });
  chip.advance(170);
  assert.deepEqual([chip.pins.get(2), chip.pins.get(chip.config.portPin)], [1, 1]);
});

test("the kit's LED is blue for pairing, and blinks red for a silent radar until the room is dark", () => {
  const chip = new FakeChip({}, { platform: KIT, before: (chip) => Object.assign(chip, { moduleReports: [], lux: 50 }) });
  const colours = (seconds) =>
    new Set(Array.from({ length: seconds }, () => (chip.advance(1), chip.pixel.map(Math.sign).join(''))));
  chip.advance(4);
  assert.deepEqual(colours(50), new Set(['001']));
  chip.advance(20);
  assert.deepEqual(colours(20), new Set(['100', '000']));
  chip.lux = 0;
  chip.advance(2);
  assert.deepEqual(colours(20), new Set(['000']));
});

test("the last run's end is printed before anything can fail, and is kept; the clock is steadied each minute", async () => {
  let chip;
  const before = (made) => ((chip = made).lastEnd = { cause: 'error', words: 'unhandled exception: Error: boom\n at poll ()' });
  assert.throws(() => new FakeChip({ radar: 'sonar' }, { platform: KIT, before }), /radar/);
  assert.match(chip.printed[0], /boot after error: .*boom/);
  const { client } = await pairedChip({}, { platform: KIT, before });
  chip.advance(180);
  const { lastFatalError, lowestFreeKib } = await client.health();
  assert.deepEqual(
    [lastFatalError.text, lowestFreeKib, chip.clockSteadyings],
    ['unhandled exception: Error: boom at poll', 147, 3],
  );
});

test('an LED or a port that will not open is kept as an error, and the kit works on', async () => {
  for (const pin of ['pixelPin', 'portPin']) {
    const { chip, client } = await pairedChip({}, { platform: KIT, before: (chip) => chip.pins.set(chip.config[pin], 0) });
    assert.match((await client.health()).lastError.text, new RegExp(`^room: Error: pin ${chip.config[pin]} is in use`));
    assert.equal((await client.status()).hasRadar, true);
  }
});
