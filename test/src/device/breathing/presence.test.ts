import assert from 'node:assert/strict';
import { test } from 'node:test';
import { simulateNight } from '../../../../src/simulator/index.js';
import { TURN, breath, epochsOf, gaussianSource, radar, synthesise } from './synthetic.js';

function assertEmpty(epochs) {
  assert.ok(epochs.length > 0);
  const wrong = epochs.filter(
    (epoch) => epoch.stage !== 'absent' || epoch.liveStage !== 'absent' || epoch.breathingRate !== null,
  );
  assert.deepEqual(
    wrong.map(({ startS }) => startS),
    [],
  );
}

const ROOMS = {
  quiet: {},
  'a fan and 50 Hz hum': { fan: 'steady', humHz: 50 },
  'an oscillating fan and 60 Hz hum': { fan: 'oscillating', humHz: 60 },
  'a fan and hum, AC-coupled and oversampled': { fan: 'oscillating', humHz: 60, acCouplingHz: 0.1, rateHz: 256 },
};

for (const [name, room] of Object.entries(ROOMS)) {
  test(`simulated room, ${name}: empty from power-on, and within 60 s of leaving`, async () => {
    for (const seed of [1, 2, 3, 4, 5, 6]) {
      assertEmpty(await epochsOf(simulateNight({ ...room, seed, empty: true, durationS: 900 }).recording));
      const leaveS = 300 + 7 * seed;
      const epochs = await epochsOf(simulateNight({ ...room, seed, leaveS, durationS: 900 }).recording);
      assert.ok(epochs.slice(0, 9).every(({ stage }) => stage !== 'absent'));
      assertEmpty(epochs.filter(({ startS }) => startS >= leaveS + 60));
    }
  });
}

test("simulated room with a fan, at the boards' rates: empty from the first epoch", async () => {
  for (const [rateHz, fan] of [512, 1024].flatMap((rate) => [
    [rate, 'steady'],
    [rate, 'oscillating'],
  ]))
    for (let seed = 101; seed <= 110; seed++)
      assertEmpty(await epochsOf(simulateNight({ seed, fan, humHz: 50, empty: true, durationS: 90, rateHz }).recording));
});

test('drift, flicker noise and tones are nobody', async () => {
  const noise = gaussianSource(11);
  const walk = [0, 0];
  const slow = [0, 0];
  const disturbances = {
    'a random walk': (frame) => frame.map((value, k) => value + (walk[k] += noise())),
    'flicker noise': (frame) => frame.map((value, k) => value + (slow[k] += 2 * noise() - 0.01 * slow[k])),
    'thermal drift': (frame, t) => frame.map((value) => value + 200 * Math.sin(t / 100)),
    'a ceiling fan': ([i, q], t) => [i + 80 * Math.cos(TURN * 2.7 * t), q + 80 * Math.sin(TURN * 2.7 * t)],
    'a slow ceiling fan': ([i, q], t) => [i + 80 * Math.sin(TURN * 1.5 * t), q],
    'folded hum': (frame, t) => frame.map((value) => value + 100 * Math.sin(TURN * 60 * t)),
  };
  for (const [name, disturb] of Object.entries(disturbances)) {
    const epochs = await epochsOf(radar(() => undefined, { durationS: 1800, disturb }));
    assert.equal(epochs.filter(({ stage }) => stage !== 'absent').length, 0, name);
  }
});

test('a phase that is only noise is nobody', async () => {
  const noise = gaussianSource(13);
  assertEmpty(await epochsOf(synthesise('phase', 10, 900, () => [0.03 * noise()])));
  assertEmpty(await epochsOf(synthesise('phase', 10, 900, () => [Math.atan2(noise(), noise())])));
});

test('breathing that is no stronger than the noise is still a person', async () => {
  const epochs = await epochsOf(radar((t) => 0.3 * breath(14, t), { echo: 15, noise: 3, durationS: 900 }));
  assert.deepEqual(
    epochs.slice(0, -1).filter(({ breathingRate }) => !(Math.abs(breathingRate - 14) < 0.5)),
    [],
  );
});

test('someone who hardly stops moving is awake, from their first rest on and for many minutes', async () => {
  for (const movesAt of [(t) => t % 30 < 24, (t) => t > 60]) {
    const noise = gaussianSource(17);
    let thrash = 0;
    const epochs = await epochsOf(
      radar((t) => 2 * breath(14, t) + (thrash += movesAt(t) ? 0.8 * noise() : 0), { durationS: 900 }),
    );
    assert.deepEqual(new Set(epochs.slice(1).map(({ stage }) => stage)), new Set(['wake']));
    assert.ok(epochs.slice(2).every(({ activity }) => activity > 20));
  }
});

test('a fan that is switched on in an empty room is nobody', async () => {
  const disturb = ([i, q], t) => (t < 200 ? [i, q] : [i + 60 * Math.cos(TURN * 9.3 * t), q + 60 * Math.sin(TURN * 9.3 * t)]);
  assertEmpty(await epochsOf(radar(() => undefined, { durationS: 900, disturb })));
});

test('a 60 s apnea, even without a heartbeat, is not absent', async () => {
  for (const startS of [300, 310, 324]) {
    const epochs = await epochsOf(
      radar((t) => (t >= startS && t < startS + 60 ? 0 : breath(15, t - startS)), { durationS: 600 }),
    );
    assert.deepEqual(
      epochs.filter(({ liveStage }) => liveStage === 'absent' || liveStage === 'unknown'),
      [],
    );
    assert.equal(epochs[11].breathingRate, null);
  }
});

const FAULTS = {
  gap: () => [NaN, NaN],
  saturated: (frame) => frame.map((value) => Math.max(0, Math.min(4095, 2000 + 30 * (value - 2000)))),
  deadChannel: ([i]) => [i, 2048],
};

for (const [reason, spoil] of Object.entries(FAULTS)) {
  test(`${reason} gives unknown with that reason, and the night goes on`, async () => {
    const disturb = (frame, t) => (t >= 120 && t < 240 ? spoil(frame) : frame);
    const epochs = await epochsOf(radar((t) => 2 * breath(15, t), { durationS: 360, disturb }));
    const expected = epochs.map((_, index) => (index >= 4 && index < 8 ? reason : null));
    assert.deepEqual(
      epochs.map((epoch) => epoch.reason),
      expected,
    );
    assert.deepEqual(
      epochs.map(({ stage }) => stage === 'unknown'),
      expected.map(Boolean),
    );
    assert.deepEqual(
      epochs.map(({ breathingRate }) => breathingRate === null),
      expected.map(Boolean),
    );
  });
}

test('a channel that is dead from the start is told', async () => {
  for (const disturb of [([i]) => [i, 0], () => [0, 0]]) {
    const epochs = await epochsOf(radar((t) => breath(15, t), { durationS: 120, disturb }));
    assert.deepEqual(new Set(epochs.map(({ reason }) => reason)), new Set(['deadChannel']));
  }
});

test('infinite and enormous samples are a gap, and harm nothing after them', async () => {
  const disturb = (frame, t) => (t >= 60 && t < 90 ? [Infinity, 1e30] : frame);
  const epochs = await epochsOf(radar((t) => breath(15, t), { disturb }));
  assert.equal(epochs[2].reason, 'gap');
  assert.equal(epochs[5].breathingRate, 15);
});
