// The app as any static host serves it, from a folder: with no Bluetooth, with the demo, and when a new build comes.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { test } from 'node:test';
import { writeBackup } from '../../../hosts/phone/data/backup.js';
import { needsTool, root } from '../../support/needs.js';
import { launch, Phone } from './browser.js';
import { ScriptedLog } from './scripted-log.js';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };
const FOLDER = '/apps/lullwave/';

/** `edits` holds, by file name, what changes a file on its way out. */
async function hostStatically(t, edits) {
  const server = createServer(({ url }, response) => {
    const name = url.slice(FOLDER.length) || 'index.html';
    try {
      const body = readFileSync(join(root, 'dist/phone', name));
      response
        .writeHead(200, { 'Content-Type': TYPES[extname(name)] ?? 'application/octet-stream' })
        .end(edits[name]?.(String(body)) ?? body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}${FOLDER}`;
}

function realBackup() {
  const log = new ScriptedLog().night(-30).overwritten(20_000);
  [2, 1, 3, 2, 20, 24, 22].forEach((ahi, day) => log.night(day, { epochs: 300, ahi }));
  return writeBackup(log.asBackup(), new Date(0));
}

test('the app on a static host', async (t) => {
  const chromium = needsTool(t, 'chromium');
  if (!chromium) return;
  const edits = {};
  const url = await hostStatically(t, edits);
  const browser = await launch(chromium);
  t.after(() => browser.close());
  const viewport = { width: 320, height: 640 };
  const phone = await Phone.open(browser, url, {
    viewport,
    timezoneId: 'America/Los_Angeles',
    beforeLoad: 'delete Navigator.prototype.bluetooth',
  });
  const { page } = phone;

  await t.test('a browser without Bluetooth gets an explanation and the demo', async () => {
    await phone.see('It has no Web Bluetooth');
    assert.deepEqual(await page.getByRole('button').allTextContents(), ['Try the demo']);
    await phone.checkAccessibility('no Bluetooth');
  });

  await t.test('Chromium finds nothing against installing it', async () => {
    await phone.go('about', 'About');
    await phone.see('Ready to work offline');
    await phone.checkAccessibility('about');
    const { installabilityErrors } = await (await phone.context.newCDPSession(page)).send('Page.getInstallabilityErrors');
    assert.deepEqual(
      installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito'),
      [],
    );
  });

  await t.test('a bad backup is named with its cause', async () => {
    await phone.go('data', 'Your data');
    await phone.pick('Restore a backup', 'half.json', realBackup().slice(0, 5000));
    assert.equal(await phone.complaint(), '“half.json”: the backup is damaged: it is cut short or garbled.');
  });

  await t.test('nights show in the time that they were slept in, with their AHI band, a rise and a loss', async () => {
    await phone.pick('Restore a backup', 'backup.json', realBackup());
    await phone.see('Restored 8 nights');
    await phone.go('', /Monday,? 9 March/);
    await phone.see('22:30 – 01:00');
    await phone.see('More breathing events than usual');
    await phone.see('not a diagnosis');
    assert.equal(await page.locator('.bands [aria-current]').textContent(), 'moderate 15 to 30');
    await phone.see(/overwrote what it recorded after Sat,? 31 Jan and before Mon,? 2 Mar/);
    await phone.checkAccessibility('a night on a narrow screen');
    await phone.press('Understood');
    await page.getByText('Some nights were lost').waitFor({ state: 'detached' });
    await phone.follow('Earlier night');
    await phone.see(/Sunday,? 8 March/);
    await phone.see('Sleep stages');
    assert.equal(await page.getByText('More breathing events than usual').count(), 0);
  });

  await t.test('the demo runs the firmware offline, and its nights never meet the real ones', async () => {
    await phone.context.setOffline(true);
    await page.reload();
    await phone.go('simulation', 'Simulation');
    await phone.press('Try the demo');
    await phone.see('Demo: all data is simulated');
    await phone.see('Sleep stages');
    await phone.see(/^Simulated$/);
    await phone.go('data', 'Your data');
    const demoBackup = await phone.download('Save a backup');
    await phone.pick('Restore a backup', 'real.json', realBackup());
    assert.match(await phone.complaint(), /holds real nights/);
    assert.ok(JSON.parse(demoBackup.text).logs.every(({ logId }) => logId !== 7));

    await page.reload();
    await phone.go('tonight', 'Tonight');
    await phone.see('Live, every 30 seconds');
    await phone.see('Up to date');
    await phone.go('trends', 'Trends');
    await phone.see('Averages of 7 nights');

    await phone.follow('Controls');
    await phone.see('Do something to it');
    await phone.checkAccessibility('simulation');
    await phone.press('Leave the demo');
    await phone.see(/Monday,? 9 March/);
    await phone.go('data', 'Your data');
    await phone.pick('Restore a backup', demoBackup.name, demoBackup.text);
    assert.match(await phone.complaint(), /holds simulated nights/);
    await phone.see(/^8 nights here/);
    assert.equal(await page.getByText('all data is simulated').count(), 0);
    await phone.context.setOffline(false);
  });

  await t.test('a half-deployed build is never taken, and a whole one waits for the user', async () => {
    const fetchNewBuild = () =>
      page.evaluate(`navigator.serviceWorker.ready.then(async (registration) => {
        const found = new Promise((resolve) => (registration.onupdatefound = () => resolve(registration.installing)));
        await registration.update();
        const worker = await found;
        while (worker.state === 'installing') await new Promise((resolve) => (worker.onstatechange = resolve));
        return worker.state;
      })`);
    const describedAs = () => page.locator('meta[name=description]').getAttribute('content');
    edits['sw.js'] = (text) => text.replace(/id:"/, 'id:"next');
    edits['index.html'] = (text) => text.replace('Your nights from', 'New');
    edits['app.js'] = (text) => `${text};`;
    assert.equal(await fetchNewBuild(), 'redundant');

    delete edits['app.js'];
    assert.equal(await fetchNewBuild(), 'installed');
    await page.reload();
    await phone.see('A new version of the app is ready');
    assert.match(await describedAs(), /^Your nights/);
    await Promise.all([page.waitForEvent('load'), phone.press('Reload')]);
    assert.match(await describedAs(), /^New/);
    await phone.see(/^8 nights here/);
    assert.equal((await page.evaluate('caches.keys()')).length, 1);
  });

  assert.deepEqual(phone.faults, []);
});
