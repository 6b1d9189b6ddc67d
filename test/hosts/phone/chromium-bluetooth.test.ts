// The app on Chromium's own navigator.bluetooth, with its chooser and its checks. Only the adapter is emulated, and that
// can answer reads but not notify, so this goes as far as the device's first answer.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { encodeHello } from '../../../src/protocol/messages.js';
import { CHARACTERISTICS, PROTOCOL_VERSION, SERVICES } from '../../../src/protocol/uuids.js';
import { setUp } from './browser.js';

const address = '02:00:00:00:00:01';
const HELLO = { protocolVersion: PROTOCOL_VERSION, isSimulated: false, isPairingOpen: false, isBonded: false, maximumWrite: 20 };

test("the browser's own Bluetooth reaches a device, and a wrong one is turned away", async (t) => {
  const bench = await setUp(t, { speed: 0 });
  if (!bench) return;
  const adapter = await bench.browser.newBrowserCDPSession();
  const emulate = (command, values) => adapter.send(`BluetoothEmulation.${command}`, values);
  await emulate('enable', { state: 'powered-on', leSupported: true });
  await emulate('simulatePreconnectedPeripheral', {
    address,
    name: 'Lullwave',
    manufacturerData: [],
    knownServiceUuids: [SERVICES.lullwave],
  });
  const { serviceId } = await emulate('addService', { address, serviceUuid: SERVICES.lullwave });
  const add = (characteristicUuid) => emulate('addCharacteristic', { serviceId, characteristicUuid, properties: { read: true } });
  const helloId = (await add(CHARACTERISTICS.hello)).characteristicId;
  await add(CHARACTERISTICS.status);
  let hello;
  // The browser may close with an answer on its way.
  const answer = (command, values) => emulate(command, { code: 0, ...values }).catch(() => undefined);
  adapter.on('BluetoothEmulation.gattOperationReceived', ({ type }) =>
    answer('simulateGATTOperationResponse', { address, type }),
  );
  adapter.on('BluetoothEmulation.characteristicOperationReceived', ({ characteristicId, type }) => {
    const data = Buffer.from(characteristicId === helloId ? encodeHello(hello) : []).toString('base64');
    return answer('simulateCharacteristicOperationResponse', { characteristicId, type, data });
  });

  const phone = await bench.openPhone();
  const chooser = await phone.context.newCDPSession(phone.page);
  await chooser.send('DeviceAccess.enable');
  // A prompt is reported again as its list fills, and Chromium crashes if it is answered twice.
  const answered = new Set();
  chooser.on('DeviceAccess.deviceRequestPrompted', ({ id, devices: [device] }) => {
    if (!device || answered.has(id)) return;
    answered.add(id);
    void chooser.send('DeviceAccess.selectPrompt', { id, deviceId: device.id });
  });
  await phone.follow('Pair your Lullwave');
  const cases = [
    [{ isSimulated: true }, 'real and simulated nights are never mixed'],
    [{ protocolVersion: PROTOCOL_VERSION + 1 }, 'speaks a newer protocol'],
    [{}, 'Press the button on your Lullwave'],
  ];
  for (const [oddity, message] of cases) {
    hello = { ...HELLO, ...oddity };
    await phone.press('Choose device');
    await phone.see(message);
  }
  assert.deepEqual(phone.faults, []);
});
