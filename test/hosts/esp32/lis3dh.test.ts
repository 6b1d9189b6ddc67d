import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Accelerometer, KnockedRadar, openLis3dh } from '../../../hosts/esp32/lis3dh.js';
import { FakeLis3dh } from './fake-lis3dh.js';

function wire(address = 0x18) {
  const clock = { ms: 0 };
  const chip = new FakeLis3dh(() => clock.ms);
  const SMBus = function (options) {
    return chip.open(options);
  };
  return { clock, chip, open: () => openLis3dh(SMBus, { data: 8, clock: 9, address }) };
}

/** The x of each frame, and NaN for each one lost. */
function drain(sensor, into = new Float32Array(512)) {
  const xs = [];
  for (let frames = sensor.read(into); frames !== 0; frames = sensor.read(into)) {
    for (let i = 0; i < Math.abs(frames); i++) xs.push(frames > 0 ? into[3 * i] : NaN);
  }
  return xs;
}

const count = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);

test('no answer, or another chip, is an error that frees the bus', () => {
  const [absent, other] = [wire(0x19), wire()];
  other.chip.identity = 0x68;
  assert.throws(absent.open, /writeRead failed/);
  assert.throws(other.open, /not a LIS3DH/);
  assert.deepEqual([absent.chip.openBuses, other.chip.openBuses], [0, 0]);
});

test('read once a second it loses nothing, even with its oscillator 10 % off', () => {
  for (const speed of [0.9, 1, 1.1]) {
    const { clock, chip, open } = wire();
    chip.speed = speed;
    const sensor = new Accelerometer(open(), () => clock.ms);
    const xs = count(0, 20).flatMap(() => ((clock.ms += 1000), drain(sensor, new Float32Array(30))));
    assert.deepEqual(xs, count(0, Math.round(500 * speed)));
  }
});

test('a frame is signed x, y, z', () => {
  const { clock, open } = wire();
  const sensor = new Accelerometer(open(), () => clock.ms);
  const into = new Float32Array(9);
  clock.ms = 120;
  assert.equal(sensor.read(into), 3);
  assert.deepEqual([...into.subarray(6)], [2, -2, 16384]);
});

test('what the FIFO dropped is a gap before what it kept', () => {
  const { clock, open } = wire();
  const sensor = new Accelerometer(open(), () => clock.ms);
  clock.ms = 4000;
  assert.deepEqual(drain(sensor), [...Array(68).fill(NaN), ...count(68, 100)]);
});

test('after a loss of power it is woken, and the time without it is a gap', () => {
  const { clock, chip, open } = wire();
  const sensor = new Accelerometer(open(), () => clock.ms);
  const second = () => ((clock.ms += 1000), drain(sensor));
  const xs = second();
  chip.losePower();
  xs.push(...count(0, 4).flatMap(second));
  assert.deepEqual(xs, [...count(0, 25), ...Array(50).fill(NaN), ...count(25, 75)]);
});

test('inside the unit, a knock turns that turn of the radar into a gap; a tremor or a dead sensor does not', () => {
  const { chip, open } = wire();
  let waiting = [];
  const radar = new KnockedRadar({ read: () => waiting.shift() ?? 0 }, open());
  const turn = (act) => {
    act();
    waiting = [256, -10, 100];
    return count(0, 4).map(() => radar.read());
  };
  assert.deepEqual(
    turn(() => chip.shake(0.02)),
    [256, -10, 100, 0],
  );
  assert.deepEqual(
    turn(() => chip.shake(0.3)),
    [-256, -10, -100, 0],
  );
  assert.deepEqual(
    turn(() => {}),
    [256, -10, 100, 0],
  );
  assert.deepEqual(
    turn(() => (chip.isPlugged = false)),
    [256, -10, 100, 0],
  );
});

test('a change of 1 mg shows', () => {
  const { clock, chip, open } = wire();
  const sensor = new Accelerometer(open(), () => clock.ms);
  chip.zG = 1.001;
  clock.ms = 40;
  const frame = new Float32Array(3);
  assert.equal(sensor.read(frame), 1);
  assert.equal(frame[2], 16384 + 16);
});
