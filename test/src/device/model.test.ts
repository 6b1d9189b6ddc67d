import assert from 'node:assert/strict';
import { test } from 'node:test';
import { connectPhone } from '../../../src/simulator/virtual/direct-link.js';
import { builtInModel } from '../../../src/device/stagers/built-in.js';
import { MINUTE_S, newDevice, nightsOf, reboot, seeded } from './support.js';

async function stagerOf(device) {
  const { method, hasModel } = await (await connectPhone(device)).client.status();
  return { method, hasModel };
}

test('a model goes in over a bad link in mid-night, outlasts a reboot, and can be removed', async () => {
  const device = newDevice();
  const builtIn = await stagerOf(device);
  device.advance(12 * MINUTE_S, 30);
  const random = seeded(1);
  const { client } = await connectPhone(device, { copies: () => (random() < 0.02 ? 0 : random() < 0.1 ? 2 : 1) });
  await client.installModel(builtInModel('crf-radar'));
  await client.installModel(builtInModel('lda-radar'));
  device.advance(2 * MINUTE_S, 30);
  reboot(device);
  assert.deepEqual(await stagerOf(device), { method: 'lda', hasModel: true });
  device.advance(2 * MINUTE_S, 30);
  const again = (await connectPhone(device, { mtu: 247 })).client;
  await again.endNight();
  assert.deepEqual(
    nightsOf(device).map(({ method, isVisit }) => [method, isVisit]),
    [['lda', false]],
  );

  await again.removeModel();
  assert.deepEqual(await stagerOf(device), builtIn);
  reboot(device);
  assert.deepEqual([await stagerOf(device), builtIn.hasModel, device.faults], [builtIn, false, []]);
});

test('a damaged, cut or oversized model is refused, and the one before stays', async () => {
  const device = newDevice();
  const { client } = await connectPhone(device, { mtu: 247 });
  await client.installModel(builtInModel('lda-radar'));
  const model = builtInModel('hmm-radar');
  for (const bad of [model.map((byte, i) => (i === 200 ? byte ^ 1 : byte)), model.subarray(0, 300), new Uint8Array(20_000)]) {
    await assert.rejects(client.installModel(bad), { code: 'badModel' });
  }
  assert.deepEqual(await stagerOf(device), { method: 'lda', hasModel: true });
  reboot(device);
  assert.deepEqual(await stagerOf(device), { method: 'lda', hasModel: true });
});
