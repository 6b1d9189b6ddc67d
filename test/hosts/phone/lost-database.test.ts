// The browser, or a newer app in another tab, takes the database from an open page, in Chromium.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setUp } from './browser.js';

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
});
