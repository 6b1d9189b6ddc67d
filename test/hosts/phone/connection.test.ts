// The app's connection against the virtual device, with no browser.
import assert from 'node:assert/strict';
import { setMaxListeners } from 'node:events';
import { test } from 'node:test';
import { VirtualHost } from '../../../src/simulator/virtual/host.js';
import { Channel } from '../../../hosts/phone/bluetooth/channel.js';
import { GattLink } from '../../../hosts/phone/bluetooth/gatt-link.js';
import { simulatedBluetooth } from '../../../hosts/phone/bluetooth/simulated-bluetooth.js';
import { Connection } from '../../../hosts/phone/device/connection.js';
import { CHARACTERISTICS } from '../../../src/protocol/uuids.js';
import { MemoryRecordStore } from '../../../src/client/sync/store.js';

// A link listens for its own end once for each characteristic, which Node would take for a leak.
setMaxListeners(30);

/** Gives the state once the first sync has ended, or a problem has come up. */
async function connect(t, host) {
  await host.advance(180);
  const channel = new Channel((receive) => {
    const session = host.openSession(receive);
    return { send: (request) => void session.receive(request), close: () => session.close() };
  });
  const store = new MemoryRecordStore();
  const radio = simulatedBluetooth(channel, 'phone');
  const hooks = { isPaired: () => true, onBonded() {}, async onSyncEnd() {} };
  const connection = new Connection({ radio, store, isSimulated: true, ...hooks });
  t.after(() => connection.disconnect());
  host.device.pressButton();
  await connection.choose();
  await connection.state.until(({ isSynced, problem }) => isSynced || problem, new AbortController().signal);
  const { log } = host.device.firmware;
  assert.equal(await store.cursor(log.id), log.endSeq);
  return connection.state.value;
}

test('a phone whose clock was never set still fetches the nights, and says what is wrong', async (t) => {
  const host = new VirtualHost({ mtu: 247 });
  t.mock.method(Date, 'now', () => 5000);
  assert.match((await connect(t, host)).clockProblem, /this phone's date/);
});

test("so does one that meets a device whose settings' flash has failed", async (t) => {
  const host = new VirtualHost({ mtu: 247 });
  t.mock.method(host.device.board.settings, 'write', () => assert.fail('worn out'));
  assert.match((await connect(t, host)).clockProblem, /time zone/);
});

test("and one that meets a later firmware's wider range of a setting", async (t) => {
  const host = new VirtualHost({ mtu: 247 });
  const { read } = GattLink.prototype;
  const threeHourWindow = Uint8Array.of(1, 5, 1, 0, 0, 180, 127);
  t.mock.method(GattLink.prototype, 'read', async function (service, characteristic) {
    return characteristic === CHARACTERISTICS.settings ? threeHourWindow : read.call(this, service, characteristic);
  });
  assert.equal((await connect(t, host)).problem, undefined);
});
