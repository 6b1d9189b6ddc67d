import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import { test } from 'node:test';
import { UpdateClient } from '../../../../src/client/update/client.js';
import { inspectImage } from '../../../../src/client/update/inspect.js';
import { generateSigningKey } from '../../../../hosts/node/update/keys.js';
import { VirtualOta } from '../../../../src/simulator/virtual/ota.js';
import { DEVICE_HEAP } from '../../../../hosts/xs/heap.js';
import { concat, fromHex } from '../../../../src/protocol/bytes.js';
import { Command, Operation } from '../../../../src/protocol/update/smp.js';
import { needsXs, runModuleOnXs } from '../../../support/xs.js';
import { imageOf, owner } from './images.js';

/** At most half of the device's heap. It also holds the test's own traffic. */
const HEAP = { chunkBytes: 12 * 1024, slots: 1536, stackSlots: DEVICE_HEAP.stackSlots };

function lend({ slots, cryptography }) {
  const digests = [];
  return {
    flash: (name, method, ...args) => slots[name][method](...args),
    read(name, offset, length) {
      const bytes = new Uint8Array(length);
      slots[name].read(bytes, offset);
      return { bytes };
    },
    slots: (method) => slots[method](),
    openDigest: () => digests.push(cryptography.sha256()) - 1,
    digest: (id, method, ...args) => digests[id][method](...args),
    verify: cryptography.verify,
  };
}

/** Runs a device on XS, through all its restarts, for as long as `use` takes. */
async function withDeviceOnXs(use) {
  const ota = new VirtualOta({ publicKey: owner.publicKey });
  const requests = new PassThrough({ objectMode: true });
  const waiting = requests[Symbol.asyncIterator]();
  const client = new UpdateClient((frame) => void requests.write(frame));
  const runDevice = async () => {
    while (!requests.writableEnded) {
      const { platform, fault } = ota.boot();
      const input = { identity: platform.identity, runningIndex: platform.slots.runningIndex, fault };
      const link = { nextRequest: async () => (await waiting.next()).value, reply: (frame) => client.receive(frame) };
      const services = { ...lend(platform), ...link };
      await runModuleOnXs(new URL('xs-program.ts', import.meta.url), { host: 'rv32', input, services, heap: HEAP });
    }
  };
  await Promise.all([runDevice(), use(client, requests).finally(() => requests.end())]);
}

async function install(client, image) {
  await client.upload(image);
  await client.test(inspectImage(image).hash);
  await client.reset();
  const { state, version, failure } = await client.status();
  return [state, version, failure];
}

test('on 32-bit XS, an image far larger than the heap is installed, another refused, and a third rolled back', async (t) => {
  if (!needsXs(t, 'rv32')) return;
  await withDeviceOnXs(async (client) => {
    await assert.rejects(client.upload(imageOf('1.1.0', { key: generateSigningKey() })), { code: 'other-key' });
    assert.deepEqual(await install(client, imageOf('1.1.0', { bytes: 150_000 })), ['settled', '1.1.0', undefined]);
    assert.deepEqual(await install(client, imageOf('1.2.0', { fault: 'ble' })), ['rolled-back', '1.1.0', 'ble']);
  });
});

test('on XS, the hardest requests fit the heap and the stack', async (t) => {
  if (!needsXs(t, 'rv32')) return;
  await withDeviceOnXs(async (client, requests) => {
    const echo = async (d, more = {}) => (await client.request(Operation.Write, Command.Echo, { d, ...more })).get('r');
    const everyByte = String.fromCharCode(...Array(256).keys());
    assert.equal(await echo(everyByte), everyByte);
    await assert.rejects(echo('é'.repeat(1500)), { code: 'bad-request' });
    assert.equal(await echo('maps', { more: Array(40).fill({}) }), 'maps');
    assert.equal(await echo('bytes', { more: Array(40).fill(new Uint8Array(1)) }), 'bytes');
    for (const hex of ['9f'.repeat(1500), 'bf00'.repeat(700), 'a161641bffffffffffffffff']) {
      const body = fromHex(hex);
      requests.write(concat([[Operation.Write, 0, body.length >> 8, body.length, 0, 0, 255, Command.Echo], body]));
    }
    assert.equal((await client.request(Operation.Read, Command.SlotInfo)).get('images').length, 1);
    assert.equal(await echo('still here'), 'still here');
  });
});
