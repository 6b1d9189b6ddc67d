// The browser, or a newer app in another tab, takes the database from an open page, in Chromium.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setUp } from './browser.js';

const NOTE_OPENINGS = `{
  const { open } = IDBFactory.prototype;
  window.opened = [];
  IDBFactory.prototype.open = function (name, version) {
    opened.push(name);
    return open.call(this, name, version);
  };
}`;

test('a database that is taken away', async (t) => {
  const bench = await setUp(t, { speed: 0, emptyBed: true });
  if (!bench) return;

  await t.test('leaves no error unhandled when the page looks for what other tabs have changed', async () => {
    const phone = await bench.openPhone();
    await phone.go('data', 'Your data');
    await phone.page.evaluate(`new Promise((resolve) => (indexedDB.open('lullwave', 1000).onsuccess = () => resolve()))`);
    await phone.page.evaluate(`new Promise((resolve) => {
      document.dispatchEvent(new Event('visibilitychange'));
      new BroadcastChannel('lullwave-real').onmessage = () => setTimeout(resolve, 100);
      new BroadcastChannel('lullwave-real').postMessage(null);
    })`);
    assert.deepEqual(phone.faults, []);
  });

  await t.test('is opened again only for the source in use, and not for one that was left', async () => {
    const phone = await bench.openPhone({ beforeLoad: NOTE_OPENINGS });
    await phone.pair(bench.device);
    await phone.go('', /./);
    assert.deepEqual(await phone.page.evaluate('opened.splice(0)'), ['lullwave', 'lullwave-virtual']);
    const session = await phone.context.newCDPSession(phone.page);
    await session.send('Storage.clearDataForOrigin', { origin: new URL(bench.server.url).origin, storageTypes: 'indexeddb' });
    await phone.see('The browser cleared your nights');
    assert.deepEqual(await phone.page.evaluate('[...new Set(opened)]'), ['lullwave-virtual']);
    assert.deepEqual(phone.faults, []);
  });
});
