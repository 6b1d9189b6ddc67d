// What a browser's Bluetooth does on a bad day, which the virtual device never does.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { GattLink } from '../../../hosts/phone/bluetooth/gatt-link.js';
import { simulatedBluetooth } from '../../../hosts/phone/bluetooth/simulated-bluetooth.js';

/** A device whose characteristic `hangs` never answers. */
async function fakeDevice() {
  let emit;
  const faults = { left: 0 };
  const channel = {
    listen: (listener) => (emit = listener),
    request: ({ op, characteristic }) =>
      new Promise((resolve, reject) => {
        if (op === 'connect') resolve({ services: { service: ['answers', 'hangs'], other: [] } });
        else if (faults.left > 0 && faults.left--) reject(new DOMException('GATT Error Unknown.', 'NotSupportedError'));
        else if (characteristic !== 'hangs') setImmediate(resolve, { value: '2a' });
      }),
  };
  const device = await simulatedBluetooth(channel, 'phone').requestDevice({ filters: [{ services: ['service'] }] });
  const link = new GattLink(device);
  await link.connect();
  return { device, link, faults, emit: (event) => emit(event) };
}

const nextTurn = () => new Promise(setImmediate);

test('operations queue, where the radio itself refuses two at once', async () => {
  const { device, link } = await fakeDevice();
  const values = await Promise.all([1, 2, 3].map(() => link.read('service', 'answers')));
  assert.deepEqual(values, Array(3).fill(Uint8Array.of(42)));
  await assert.rejects(link.read('other', 'any'), { name: 'SecurityError' });
  const characteristic = await (await device.gatt.getPrimaryService('service')).getCharacteristic('answers');
  await assert.rejects(Promise.all([characteristic.readValue(), characteristic.readValue()]), /already in progress/);
});

test('a drop fails the operation in hand and those that wait, and silences notifications', async () => {
  const { link, emit } = await fakeDevice();
  const heard = [];
  await link.subscribe('service', 'answers', (value) => heard.push(...value));
  const reads = Promise.allSettled([link.read('service', 'hangs'), link.read('service', 'answers')]);
  await nextTurn();
  emit({ event: 'notify', characteristic: 'answers', value: '01' });
  emit({ event: 'disconnected' });
  emit({ event: 'notify', characteristic: 'answers', value: '02' });
  assert.deepEqual(
    (await reads).map(({ reason }) => reason.code),
    ['closed', 'closed'],
  );
  assert.deepEqual(heard, [1]);
});

test('an operation that hangs ends the link, but not before a pairing prompt would have', async (t) => {
  t.mock.timers.enable({ apis: ['setTimeout'] });
  const { link } = await fakeDevice();
  const failure = assert.rejects(link.read('service', 'hangs'), { code: 'closed' });
  await nextTurn();
  t.mock.timers.tick(30_000);
  assert.equal(link.isOpen, true);
  t.mock.timers.tick(30_000);
  await failure;
  assert.equal(link.isOpen, false);
});

test('the stand-in is as strict as Chrome about ids, the chooser and a device that it has not seen', async (t) => {
  const [{ device, link }, other] = [await fakeDevice(), await fakeDevice()];
  assert.notEqual(device.id, other.device.id);
  const radio = simulatedBluetooth({ listen() {} }, 'phone');
  assert.equal(radio.getDevices, undefined);
  Object.defineProperty(globalThis, 'navigator', { value: { userActivation: { isActive: false } }, configurable: true });
  t.after(() => delete globalThis.navigator);
  await assert.rejects(radio.requestDevice({ filters: [] }), /user gesture/);
  link.close();
  const later = Date.now() + 200_000;
  t.mock.method(Date, 'now', () => later);
  await assert.rejects(device.gatt.connect(), /no longer in range/);
});

test('an operation that fails with NotSupportedError is tried again, a few times', async () => {
  const { link, faults } = await fakeDevice();
  faults.left = 2;
  assert.deepEqual(await link.read('service', 'answers'), Uint8Array.of(42));
  faults.left = 10;
  await assert.rejects(link.read('service', 'answers'), { name: 'NotSupportedError' });
  assert.equal(faults.left, 6);
});
