// Settings, models and firmware updates, from the companion in Chromium to the virtual device.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { generateSigningKey } from '../../../hosts/node/update/keys.js';
import { SMP_CHARACTERISTIC } from '../../../src/protocol/update/smp.js';
import { root } from '../../support/needs.js';
import { imageOf, owner } from '../../src/device/update/images.js';
import { setUp } from './browser.js';

const SPEED = 10;

test('looking after the virtual device', async (t) => {
  const bench = await setUp(t, { speed: SPEED, emptyBed: true, publicKey: owner.publicKey });
  if (!bench) return;
  const { host, device } = bench;
  let onMessage = () => {};
  const openSession = host.openSession.bind(host);
  let failsNow = () => false;
  host.openSession = (send) => {
    const session = openSession((message) => void (send(message), onMessage(message)));
    const receive = session.receive.bind(session);
    const error = { name: 'NotSupportedError', message: 'GATT operation failed for unknown reason.' };
    session.receive = async (request) => (failsNow(request) ? send({ id: request.id, error }) : receive(request));
    return session;
  };
  const phone = await bench.openPhone({ timezoneId: 'Asia/Kolkata' });
  const { page } = phone;
  await phone.pair(device);

  const update = async (image) => {
    await phone.go('update', 'Firmware');
    await phone.pick('Choose an update file', 'lullwave.bin', image);
    await phone.press('Install');
  };

  await t.test("the alarm rings at the phone's local time, and snoozes and stops from the app", async () => {
    host.speed = 0;
    await phone.go('device', 'Device');
    const soon = new Date(Date.now() + 20 * 60_000).toLocaleTimeString('en-GB', { timeZone: 'Asia/Kolkata', timeStyle: 'short' });
    await phone.press('Set the clock now');
    await phone.see('The clock is set');
    await phone.checkAccessibility('device');
    await phone.go('alarm', 'Alarm');
    await page.getByLabel('At the latest').fill(soon);
    await page.getByRole('slider', { name: 'Earlier' }).fill('0');
    await page.getByRole('switch', { name: 'Wake me' }).check();
    await phone.see('Saved on the device');
    await host.advance(10 * 60);
    assert.equal(device.board.outputs.alarm, 0);
    await host.advance(11 * 60);
    await phone.see('The alarm is ringing');
    await phone.checkAccessibility('alarm');
    for (const name of ['Snooze', 'Stop']) {
      const { width, height } = await page.getByRole('button', { name }).boundingBox();
      assert.ok(width > 300 && height > 180, `${name} is ${width} by ${height}`);
    }
    await phone.press('Snooze');
    await phone.see('The alarm is snoozing');
    await phone.press('Stop');
    await page.getByText('The alarm is snoozing').waitFor({ state: 'detached' });
    assert.equal(device.board.outputs.alarm, 0);
  });

  await t.test('an output follows its level', async () => {
    await phone.go('room', 'Room');
    await page.getByRole('region', { name: 'Lamp' }).getByRole('slider', { name: 'Out of bed' }).fill('40');
    await phone.see('Saved on the device');
    await phone.checkAccessibility('room');
    await host.advance(300);
    assert.ok(device.board.outputs.light > 0);
    host.speed = SPEED;
  });

  await t.test('BTHome is off until asked for, and then has a key that can be renewed', async () => {
    await phone.go('home-assistant', 'Home Assistant');
    assert.equal(await page.getByRole('switch').isChecked(), false);
    await page.getByRole('switch').check();
    await phone.press('Show');
    const key = await page.locator('.key').textContent();
    assert.match(key, /^[0-9a-f]{32}$/);
    await phone.checkAccessibility('Home Assistant');
    await phone.confirm('New key', 'Make key');
    await page.locator('.key').filter({ hasNotText: key }).waitFor();
  });

  await t.test('a model installs, a damaged one is refused, and the built-in one comes back', async () => {
    const model = readFileSync(join(root, 'models/lda-radar.lwm'));
    await phone.go('model', 'Sleep model');
    await phone.pick('Choose a model file', 'broken.lwm', model.with(40, model[40] ^ 1));
    await page.getByRole('dialog').waitFor();
    await phone.checkAccessibility('a complaint');
    assert.match(await phone.complaint(), /broken\.lwm.*damaged/);
    await phone.pick('Choose a model file', 'lda.lwm', model);
    await phone.press('Install');
    await phone.see('Your model “lda-radar”');
    await phone.checkAccessibility('model');
    await phone.press('Remove this model');
    await page.locator('.chip', { hasText: 'Built-in model' }).waitFor();
  });

  await t.test('a model for other sensors gets a warning, and the owner can choose the rules in its place', async () => {
    const pick = (name) => phone.pick('Choose a model file', name, readFileSync(join(root, 'models', name)));
    await pick('hmm-sound.lwm');
    await phone.see("This model cannot read this device's sensors");
    assert.ok(await page.getByRole('button', { name: 'Install', exact: true }).isDisabled());
    await pick('crf-wrist.lwm');
    await phone.press('Install');
    await page.getByRole('region', { name: 'Installed model' }).getByText('not made for a radar').waitFor();
    await page.getByRole('radio', { name: 'Breathing rules' }).check();
    await page.locator('.chip', { hasText: 'Breathing rules' }).waitFor();
    await phone.press('Remove this model');
    await page.getByRole('radio', { name: 'Built-in model' }).check();
    await page.locator('.chip', { hasText: 'Built-in model' }).waitFor();
  });

  await t.test('a file that is no update, or has another key, is refused before it is sent', async () => {
    await phone.go('update', 'Firmware');
    await phone.pick('Choose an update file', 'notes.txt', 'Remember to water the plants, and to feed the cat.');
    assert.match(await phone.complaint(), /notes\.txt.*image/);
    await phone.pick('Choose an update file', 'stranger.bin', imageOf('1.0.0', { key: generateSigningKey() }));
    await phone.see('signed with another key');
    assert.equal(await page.getByRole('button', { name: 'Install', exact: true }).count(), 0);
  });

  await t.test('an update goes through, although the link drops in mid-upload', async () => {
    let replies = 0;
    // Only replies to an upload hold the key "off".
    onMessage = ({ characteristic, value }) => {
      const isUploadReply = characteristic === SMP_CHARACTERISTIC && value.includes(Buffer.from('off').toString('hex'));
      if (isUploadReply && replies++ === 4) queueMicrotask(() => device.dropLinks());
    };
    await update(imageOf('1.1.0', { bytes: 20_000 }));
    await phone.see('Version 1.1.0 is installed');
    assert.ok(replies >= 15 && replies <= 17, `15 chunks took ${replies} requests`);
    await phone.checkAccessibility('an installed update');
    await phone.go('settings', 'Settings');
    await phone.see('Version 1.1.0');
    await phone.see('every day');
    await phone.checkAccessibility('settings');
  });

  await t.test("an update goes through Android's NotSupportedError, when it passes and when it needs a new link", async () => {
    let writes = 0;
    failsNow = ({ characteristic }) =>
      characteristic === SMP_CHARACTERISTIC && (++writes % 97 === 0 || (writes >= 30 && writes < 35));
    await update(imageOf('1.1.1'));
    await phone.see('Version 1.1.1 is installed');
    assert.ok(writes > 100, `only ${writes} writes`);
    failsNow = () => false;
  });

  await t.test('a rollback is reported with its cause, also after a reload', async () => {
    await update(imageOf('1.2.0', { fault: 'kernels' }));
    await phone.see('Version 1.2.0 did not start properly');
    await page.reload();
    await phone.connect();
    await phone.see('went back to 1.1.1 because its signal processing did not run');
    await phone.checkAccessibility('a rollback');
  });

  await t.test('an update waits while someone sleeps, until it is forced', async () => {
    device.bedroom.setScene({ eveningS: 0, stages: 'deep', movements: [] });
    await host.advance(45 * 60);
    await update(imageOf('1.3.0'));
    await phone.see('Waiting: someone is asleep');
    await phone.checkAccessibility('a waiting update');
    await phone.confirm('Update now', 'Update now');
    await phone.see('Version 1.3.0 is installed');
  });

  await t.test('a waiting update goes on by itself once the sleeper is up', async () => {
    await host.advance(45 * 60);
    await update(imageOf('1.4.0'));
    await phone.see('Waiting: someone is asleep');
    device.bedroom.setScene({ empty: true });
    await host.advance(12 * 60);
    await phone.see('Version 1.4.0 is installed');
  });

  await t.test('a night ends on request, and once deleted does not come back with the next sync', async () => {
    host.speed = 0;
    await phone.go('tonight', 'Tonight');
    await phone.confirm('I am up', 'End night');
    await page.getByText('Asleep so far').waitFor({ state: 'detached' });
    await phone.go('trends', 'Trends');
    await phone.see('Averages of 1 night,');
    await phone.go('', /day/);
    await phone.confirm('Delete this night', 'Delete');
    await phone.see('The night is deleted');
    await page.reload();
    await phone.connect();
    await phone.see('Up to date');
    await phone.see('No nights yet');
    await phone.checkAccessibility('no nights');
  });

  await t.test('erasing starts a new log, and unpairing needs the button again', async () => {
    await phone.go('device', 'Device');
    const { id } = device.firmware.log;
    await phone.confirm('Erase the nights on the device', 'Erase');
    await phone.see('nights are erased');
    assert.notEqual(device.firmware.log.id, id);
    host.speed = SPEED;
    await phone.confirm('Unpair every phone', 'Unpair');
    while (device.board.radio.bonds.size > 0) await host.advance(1);
    await phone.follow('Pair');
    await phone.press('Choose device');
    await phone.see('Press the button on your Lullwave');
  });

  assert.deepEqual(phone.faults, []);
});
