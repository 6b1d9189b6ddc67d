// The placement aid in Chromium, on both kinds of radar.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setUp } from './browser.js';

async function openPlacement(t, options) {
  const bench = await setUp(t, { speed: 10, ...options });
  if (!bench) return undefined;
  const phone = await bench.openPhone();
  await phone.pair(bench.device);
  await phone.go('placement', 'Placement');
  return { phone, bedroom: bench.device.bedroom };
}

test("with the module, the aid shows the distance and sets the owner's side of the bed", async (t) => {
  const { phone, bedroom } = (await openPlacement(t, { sensor: 'mr60bha2', emptyBed: true })) ?? {};
  if (!phone) return;
  await phone.see('Nobody seen.');
  bedroom.setScene({ eveningS: 0, stages: 'light', movements: [], breathMm: 4, faults: [] });
  await phone.see('Good.');
  await phone.page.getByRole('switch', { name: 'Ignore anyone further away' }).check();
  await phone.see('Saved on the device');
  const limitCm = Number(await phone.page.getByRole('slider', { name: 'Your side ends at' }).inputValue());
  assert.ok(limitCm >= 100 && limitCm <= 115, `${limitCm}`);
  await phone.checkAccessibility('placement');
  bedroom.setScene({ empty: true, secondSleeper: 0.5, faults: [] });
  await phone.see('Not on your side.');
});

test('with the I/Q board, the aid says "too close" where the signal clips, and offers no distance', async (t) => {
  const { phone, bedroom } = (await openPlacement(t, {})) ?? {};
  if (!phone) return;
  const still = { eveningS: 0, stages: 'light', movements: [] };
  bedroom.setScene(still);
  await phone.see('Good.');
  bedroom.setScene({ ...still, echoCounts: 4000 });
  await phone.see('Too close.');
  assert.equal(await phone.page.getByRole('switch').count(), 0);
});
