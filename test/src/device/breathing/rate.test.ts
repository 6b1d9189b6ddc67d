import assert from 'node:assert/strict';
import { test } from 'node:test';
import { TURN, breath, epochsOf, gaussianSource, radar, synthesise } from './synthetic.js';

function assertRate(epochs, expected, tolerance = 0.2) {
  const wrong = epochs.filter(({ breathingRate }) => !(Math.abs(breathingRate - expected) <= tolerance));
  assert.deepEqual(
    wrong.map(({ startS, stage, breathingRate }) => [startS, stage, breathingRate]),
    [],
  );
}

for (const perMinute of [6, 9, 15, 26, 40]) {
  test(`radar: ${perMinute} breaths a minute`, async () => {
    assertRate(await epochsOf(radar((t) => 1.5 * breath(perMinute, t))), perMinute, 0.3);
  });
}

for (const [name, swing] of [
  ['a short arc', 0.08],
  ['half a turn', 1.6],
  ['three turns', 9],
]) {
  test(`radar: ${name} gives the rate, wherever on the circle it lies`, async () => {
    for (const start of [0, 0.8, Math.PI / 2, 3])
      assertRate(await epochsOf(radar((t) => start + swing * breath(14, t), { durationS: 120 })), 14);
  });
}

for (const rateHz of [5, 12.5, 50, 100, 333.3, 1024, 4000]) {
  test(`radar: sampled at ${rateHz} Hz`, async () => {
    const epochs = await epochsOf(radar((t) => 1.5 * breath(16, t), { rateHz, durationS: 90.01 }));
    assert.equal(epochs.length, 3);
    assertRate(epochs, 16);
  });
}

test('radar: the unit of I and Q does not matter', async () => {
  for (const scale of [1e-6, 1e5]) {
    assertRate(await epochsOf(radar((t) => breath(13, t), { disturb: (frame) => frame.map((value) => value * scale) })), 13);
  }
});

test('radar: the depth of a breath follows from the carrier', async () => {
  // 3 mm peak to peak turns the phase by 3.034 rad at 24.125 GHz.
  const recording = radar((t) => 1.517 * breath(15, t));
  assert.ok(Math.abs((await epochsOf(recording))[7].breathDepthMm - 3) <= 0.3);
  assert.ok(Math.abs((await epochsOf(recording, { carrierGhz: 60.3 }))[7].breathDepthMm - 1.2) <= 0.15);
});

test('radar: of several pairs, the one with the most breathing is used', async () => {
  const noise = gaussianSource(3);
  const pair = (echo, phase) => [500 + echo * Math.cos(phase) + noise(), -200 + echo * Math.sin(phase) + noise()];
  const frame = (t) => [...pair(0, 0), ...pair(20, breath(22, t)), ...pair(200, breath(12, t))];
  assertRate(await epochsOf(synthesise('radar', 50, 180, frame)), 12, 0.3);
});

test('phase, wrapped or not, effort and flow give the rate', async () => {
  const noise = gaussianSource(5);
  const wrap = (phase) => phase - TURN * Math.round(phase / TURN);
  assertRate(await epochsOf(synthesise('phase', 10, 120, (t) => [5 * breath(17, t) + 0.01 * noise()])), 17);
  assertRate(await epochsOf(synthesise('phase', 10, 120, (t) => [wrap(5 * breath(17, t) + 0.01 * noise())])), 17);
  assertRate(await epochsOf(synthesise('effort', 2, 120, (t) => [8000 + 900 * breath(17, t) + noise()])), 17);
  assertRate(await epochsOf(synthesise('flow', 25, 120, (t) => [0.2 + 0.5 * breath(17, t) + 0.01 * noise()])), 17);
});

test('breath times give the rate', async () => {
  assertRate(await epochsOf(synthesise('breaths', 1, 120, (t) => [t % 4 === 1 ? 0.25 : -1, -1, -1, -1])), 15);
});

test('an epoch of movement has no rate, and counts its moving seconds', async () => {
  const noise = gaussianSource(9);
  let thrash = 0;
  const epochs = await epochsOf(radar((t) => breath(15, t) + (thrash += t >= 152 && t < 177 ? noise() : 0)));
  assert.equal(epochs[5].breathingRate, null);
  assert.ok(Math.abs(epochs[5].activity - 25) <= 2, `activity ${epochs[5].activity}`);
  assert.equal(epochs[5].stage, 'wake');
  assertRate([epochs[3], epochs[7]], 15);
});
