// Crosses an earlier release with this one in Chromium: each app with the other's firmware, and the earlier app's database and
// backup with this app. It needs a built checkout of that release:
//   npx tsx test/hosts/phone/released.ts "$(which chromium)" ../released
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { startServer } from '../../../hosts/node/serve/server.js';
import { root } from '../../support/needs.js';
import { ASLEEP, EMPTY } from '../../src/device/support.js';
import { launch, Phone } from './browser.js';

const released = resolve(process.argv[3]);
const { startServer: startReleasedServer } = await import(pathToFileURL(join(released, 'hosts/node/serve/server.ts')).href);
const [RELEASED_APP, THIS_APP] = [released, root].map((folder) => join(folder, 'dist/phone'));
const OPTIONS = { port: 0, speed: 0, mtu: 247, emptyBed: true };
const browser = await launch(process.argv[2]);

/** Pairs, sleeps two hours with a break of 45 minutes between them, sets the alarm and installs a model. */
async function useDevice({ url, host }) {
  const phone = await Phone.open(browser, url, { serviceWorkers: 'block' });
  await host.advance(120);
  await phone.pair(host.device);
  for (const [scene, minutes] of [
    [ASLEEP, 60],
    [EMPTY, 45],
    [ASLEEP, 60],
    [EMPTY, 35],
  ]) {
    host.device.bedroom.setScene(scene);
    await host.advance(60 * minutes);
  }
  await phone.go('alarm', 'Alarm');
  await phone.page.getByRole('switch').check();
  await phone.see('Saved on the device');
  await phone.go('model', 'Sleep model');
  await phone.pick('Choose a model file', 'lda.lwm', readFileSync(join(released, 'models/lda-radar.lwm')));
  await phone.press('Install');
  await phone.see('The model is installed');
  await phone.go('settings', 'Settings');
  await phone.see('Up to date');
  await phone.see('06:30 – 07:00 every day');
  return phone;
}

async function exportAll(phone) {
  await phone.go('data', 'Your data');
  return JSON.parse((await phone.download('JSON')).text);
}

const inBed = (nights) =>
  nights.flatMap(({ epochs }) =>
    epochs.filter(({ stage }) => stage !== 'absent').map(({ stage, breathingRate }) => [stage, breathingRate]),
  );

async function withServer(starting, use) {
  const server = await starting;
  return use(server).finally(() => server.close());
}

try {
  await withServer(startReleasedServer({ ...OPTIONS, folder: THIS_APP }), async (server) => {
    const phone = await useDevice(server);
    await phone.see('“lda-radar”');
    const nights = await exportAll(phone);
    assert.deepEqual([nights.length, inBed(nights).length > 230, phone.faults], [1, true, []]);
    console.log('ok: this app with the released firmware');
  });

  const old = await withServer(startServer({ ...OPTIONS, folder: RELEASED_APP }), async (server) => {
    const phone = await useDevice(server);
    await phone.go('', /day/);
    await phone.page.getByRole('textbox', { name: 'Note' }).fill('From the released app');
    await phone.see('Saved');
    const nights = await exportAll(phone);
    assert.deepEqual([nights.length, inBed(nights).length > 230, phone.faults], [2, true, []]);
    console.log('ok: the released app with this firmware');
    return { phone, nights, backup: await phone.download('Save a backup'), port: Number(new URL(server.url).port) };
  });

  await withServer(startServer({ ...OPTIONS, port: old.port }), async ({ url }) => {
    const check = async (phone, what) => {
      const nights = await exportAll(phone);
      assert.deepEqual(
        [inBed(nights), nights.map(({ note }) => note), phone.faults],
        [inBed(old.nights), ['From the released app'], []],
      );
      console.log(`ok: the released app's ${what} in this app`);
    };
    // The released app stays open in its tab, and must not block the upgrade.
    await check(await old.phone.newTab(), 'database');
    const fresh = await Phone.open(browser, url);
    await fresh.press('Use the virtual device');
    await fresh.see('Three steps');
    await fresh.go('data', 'Your data');
    await fresh.pick('Restore a backup', old.backup.name, old.backup.text);
    await fresh.see('Restored 1 night');
    await check(fresh, 'backup');
  });
} finally {
  await browser.close();
}
