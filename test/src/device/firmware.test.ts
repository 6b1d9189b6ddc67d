import assert from 'node:assert/strict';
import { test } from 'node:test';
import { connectPhone } from '../../../src/simulator/virtual/direct-link.js';
import { Sampler } from '../../../src/device/firmware/sampler.js';
import { DEFAULT_SETTINGS } from '../../../src/protocol/settings.js';
import { CHARACTERISTICS } from '../../../src/protocol/uuids.js';
import { decodedOf, MINUTE_S, newDevice, nightsOf, reboot, UTC } from './support.js';

const fail = () => {
  throw new Error('broken');
};

/** Samples made-up sensors for ten minutes. A sensor is given by the frames that it has made at each second. */
function sampleFor({ radar = (s) => 64 * s, accelerometer = (s) => 25 * s, microphone, lose = () => 0 }) {
  let nowMs = 0;
  const sensor = (signal, rateHz, channels, made) => {
    let given = 0;
    const read = (into) => {
      const waiting = Math.floor(made(nowMs / 1000)) - given;
      const lost = signal === 'radar' ? Math.min(waiting, lose(nowMs / 1000)) : 0;
      const frames = lost || Math.min(waiting, Math.floor(into.length / channels));
      given += frames;
      into.fill(7);
      return lost ? -lost : frames;
    };
    return { spec: { signal, rateHz, channels }, read };
  };
  const seen = { radar: { frames: 0, gaps: 0 }, acceleration: { frames: 0, gaps: 0 }, sound: { frames: 0, gaps: 0 } };
  Object.assign(seen, { leadS: -Infinity, lagS: 0, soundLeadS: -Infinity, faults: 0 });
  const board = {
    radar: sensor('radar', 64, 2, radar),
    accelerometer: sensor('acceleration', 25, 3, accelerometer),
    microphone: microphone && sensor('sound', 1600, 1, microphone),
    clock: { uptimeMs: () => nowMs },
    onFault: () => seen.faults++,
  };
  const sampler = new Sampler(board, {
    intake: (signal) => (samples, frames) => {
      assert.ok(samples.subarray(0, frames * { radar: 2, acceleration: 3, sound: 1 }[signal]).every((value) => value === 7));
      seen[signal].frames += frames;
    },
    gap: (signal, frames) => (seen[signal].gaps += frames),
  });
  while (nowMs < 600_000) {
    sampler.drain((nowMs += microphone ? 200 : 1000));
    const aheadS = (seen.acceleration.frames + seen.acceleration.gaps) / 25 - sampler.elapsedS;
    [seen.leadS, seen.lagS] = [Math.max(seen.leadS, aheadS), Math.max(seen.lagS, -aheadS)];
    seen.soundLeadS = Math.max(seen.soundLeadS, (seen.sound.frames + seen.sound.gaps) / 1600 - sampler.elapsedS - aheadS);
  }
  return { ...seen, elapsedS: sampler.elapsedS, isAlive: sampler.isAlive(board.accelerometer) };
}

for (const ratio of [0.9, 0.9999, 1.0001, 1.1]) {
  test(`a sensor that runs at ${ratio} of its rate stays just behind the radar, with no gap`, () => {
    const { leadS, lagS, acceleration } = sampleFor({ accelerometer: (s) => 25 * ratio * s });
    assert.ok(leadS <= 0 && lagS <= 1.05, `from ${-lagS} to ${leadS} s`);
    assert.equal(acceleration.gaps, 0);
  });
}

test('the microphone is never ahead of a slow or a dead accelerometer, and loses only seconds to it', () => {
  for (const accelerometer of [(s) => 23 * s, (s) => 25 * Math.min(s, 100)]) {
    const { soundLeadS, sound } = sampleFor({ accelerometer, microphone: (s) => 1601 * s });
    assert.ok(soundLeadS < 1e-9 && sound.frames > 1600 * 594, `${soundLeadS} s ahead, ${sound.frames / 1600} s`);
  }
});

test('a sensor that fails becomes a gap, is reported once, and is used again when it recovers', () => {
  const dead = sampleFor({ accelerometer: (s) => (s > 100 ? fail() : 25 * s) });
  assert.deepEqual([dead.acceleration.frames, dead.faults, dead.isAlive], [2500, 1, false]);
  assert.ok(dead.lagS <= 3);
  const back = sampleFor({ accelerometer: (s) => 25 * (Math.min(s, 100) + Math.max(0, s - 200)) });
  assert.ok(back.isAlive && back.leadS <= 0 && Math.abs(back.acceleration.gaps - 2500) <= 75, `${back.acceleration.gaps}`);
});

test("time goes on through the radar's silence, which is not counted again when the radar reports it as lost", () => {
  const silent = sampleFor({ radar: (s) => 64 * Math.min(s, 100) });
  assert.ok(silent.elapsedS >= 597 && silent.radar.frames === 6400);
  const reported = sampleFor({ radar: (s) => 64 * (s > 100 && s < 200 ? 100 : s), lose: (s) => (s === 200 ? 6400 : 0) });
  assert.deepEqual([reported.elapsedS, reported.radar.gaps], [600, 6400]);
});

test('an overrun becomes unknown epochs in their place, and a dead accelerometer none', async () => {
  const rewire = ({ radar, accelerometer, clock }) => {
    const isAt = (fromS, toS) => clock.uptimeMs() > 1000 * fromS && clock.uptimeMs() <= 1000 * toS;
    return {
      radar: { spec: radar.spec, read: (into) => radar.read(into) * (isAt(300, 420) ? -1 : 1) || 0 },
      accelerometer: { spec: accelerometer.spec, read: (into) => (isAt(60, Infinity) ? fail() : accelerometer.read(into)) },
    };
  };
  const device = newDevice({ rewire });
  device.advance(15 * MINUTE_S);
  const epochs = decodedOf(device).flatMap(({ epoch }) => epoch ?? []);
  const gaps = epochs.filter(({ reason }) => reason === 'gap').map(({ index }) => index);
  assert.ok([10, 11, 12, 13].every((index) => gaps.includes(index)) && gaps.length <= 6, `${gaps}`);
  assert.deepEqual([epochs.at(-1).index, epochs.at(-1).reason], [27, null]);
  const { hasRadar, hasAccelerometer } = await (await connectPhone(device)).client.status();
  assert.deepEqual([hasRadar, hasAccelerometer], [true, false]);
});

test('a board that polls only when asked to misses no epoch, and is asked once a second until a phone comes', async () => {
  const [device, eager] = [newDevice(), newDevice()];
  const waits = new Set();
  for (const endMs = device.board.nowMs + 300_000; device.board.nowMs <= endMs;) {
    const waitMs = device.firmware.poll();
    waits.add(waitMs);
    device.board.nowMs += waitMs;
  }
  eager.advance(301, 0.05);
  assert.deepEqual([[...waits], decodedOf(device)], [[1000], decodedOf(eager)]);
  await connectPhone(device);
  assert.equal(device.firmware.poll(), 50);
});

for (const partition of ['log', 'journal', 'settings']) {
  test(`with the ${partition} partition dead, in mid-night or from the boot, live epochs go on`, async () => {
    const device = newDevice();
    device.advance(3 * MINUTE_S, 30);
    Object.assign(device.board[partition], { read: fail, write: fail, eraseBlock: fail });
    for (let boots = 0; boots < 2; boots++) {
      const { client } = await connectPhone(device);
      const heard = [];
      await client.watchLive(({ epoch }) => heard.push(epoch.index));
      await client
        .setTime(device.board.nowMs, UTC)
        .catch(({ code }) => assert.deepEqual([partition, code], ['settings', 'failed']));
      device.advance(5 * MINUTE_S, 30);
      await client.endNight();
      const { hasStorageFault, hasClock } = await client.status();
      assert.deepEqual([heard.length >= 8, hasStorageFault, hasClock], [true, partition !== 'settings', true]);
      reboot(device);
    }
    assert.ok(device.faults.length > 0 && device.faults.every(({ part }) => part === partition || part === 'ble'));
  });
}

test('failing outputs, cryptography and radio leave the night as it would have been', async () => {
  const outputs = Object.fromEntries(['light', 'noise', 'switch', 'alarm'].map((name) => [name, { write: fail }]));
  const untouched = newDevice();
  const broken = newDevice({ rewire: () => ({ outputs, encryptCcm: fail }) });
  const noRadio = newDevice({
    rewire: ({ radio }) => ({
      radio: {
        ...radio,
        GATTServer: class {
          constructor() {
            fail();
          }
        },
      },
    }),
  });
  const { client, link } = await connectPhone(broken);
  await client.setTime(broken.board.nowMs, UTC);
  const light = { wake: 100, light: 90, deep: 80, rem: 70, absent: 60 };
  await client.changeSettings({
    light,
    bthome: { isEnabled: true, key: null },
    alarm: { ...DEFAULT_SETTINGS.alarm, isEnabled: true, endMinute: 1322 },
  });
  await link.subscribe('', CHARACTERISTICS.live, fail);
  for (const device of [untouched, broken, noRadio]) device.advance(6 * MINUTE_S);
  noRadio.pressButton();
  for (const device of [broken, noRadio]) assert.deepEqual(nightsOf(device)[0].epochs, nightsOf(untouched)[0].epochs);
  assert.deepEqual([...new Set(broken.faults.map(({ part }) => part))].sort(), ['ble', 'room']);
});
