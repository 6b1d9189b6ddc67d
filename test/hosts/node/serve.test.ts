import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { WebSocket } from 'ws';
import { startServer } from '../../../hosts/node/serve/server.js';
import { VirtualHost } from '../../../src/simulator/virtual/host.js';
import { fromHex, toHex } from '../../../src/protocol/bytes.js';
import { assembleNights } from '../../../src/client/sync/assemble.js';
import { DeviceClient } from '../../../src/client/sync/client.js';
import { MemoryRecordStore } from '../../../src/client/sync/store.js';
import { root } from '../../support/needs.js';

const temporary = mkdtempSync(join(tmpdir(), 'lullwave-serve-'));
const folder = join(temporary, 'phone');
mkdirSync(folder);
writeFileSync(join(folder, 'index.html'), '<meta name="lullwave-virtual-device" content="">');
writeFileSync(join(temporary, 'beside.txt'), 'not of the companion');
const server = await startServer({ port: 0, folder, nights: 1, speed: 0, emptyBed: true });
const { port, origin } = new URL(server.url);
after(async () => {
  await server.close();
  rmSync(temporary, { recursive: true });
});

async function get(path, headers = {}, method = 'GET') {
  const [response] = await once(request({ host: '127.0.0.1', port, path, headers, method }).end(), 'response');
  return { status: response.statusCode, body: (await response.toArray()).join('') };
}

async function openSocket(options = { origin }) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}/gatt`, options);
  await once(socket, 'open');
  const waiting = new Map();
  const listeners = new Map();
  socket.on('message', (data) => {
    const message = JSON.parse(data);
    if (message.event === 'notify') listeners.get(message.characteristic)?.(fromHex(message.value));
    else waiting.get(message.id)?.(message);
  });
  const ask = (message) =>
    new Promise((resolve, reject) => {
      const id = waiting.size;
      waiting.set(id, (reply) => (reply.error ? reject(reply.error) : resolve(reply)));
      socket.send(JSON.stringify({ id, ...message }));
    });
  const link = {
    read: async (_, characteristic) => fromHex((await ask({ op: 'read', characteristic })).value),
    write: (_, characteristic, value) => ask({ op: 'write', characteristic, value: toHex(value) }),
    subscribe: (_, characteristic, onValue) => (listeners.set(characteristic, onValue), ask({ op: 'subscribe', characteristic })),
    after: () => () => undefined,
  };
  return { socket, ask, link };
}

test('it serves the companion, marked as having a device, and nothing else', async () => {
  assert.deepEqual(await get('/?from=home'), { status: 200, body: '<meta name="lullwave-virtual-device" content="gatt">' });
  for (const path of ['/../beside.txt', '/%2e%2e/beside.txt', '/%', '/missing.js'])
    assert.equal((await get(path)).status, 404, path);
  assert.equal((await get('/', {}, 'POST')).status, 405);
});

test('other origins and host names are refused, for files and for the socket', async () => {
  assert.equal((await get('/', { host: `localhost:${port}`, origin: `http://localhost:${port}` })).status, 200);
  const others = [
    { origin: 'https://other.example' },
    { origin: 'null' },
    { origin: 'http://127.0.0.1:1' },
    { host: `other.example:${port}` },
  ];
  for (const headers of others) {
    assert.equal((await get('/', headers)).status, 403);
    await assert.rejects(openSocket({ headers }), /403/);
  }
});

test('over the socket a phone pairs, syncs last night, and after two more has them on the nights before now', async () => {
  const { ask, link, socket } = await openSocket();
  await ask({ op: 'connect', phone: 'mine' });
  await assert.rejects(DeviceClient.open(link), { code: 'notBonded' });
  await ask({ op: 'pressButton' });
  const store = new MemoryRecordStore();
  const sync = async () => {
    assert.equal((await ask({ op: 'connect', phone: 'mine' })).name, 'Lullwave DEMO');
    const client = await DeviceClient.open(link);
    await client.setTime(Date.now());
    return assembleNights(store.logs.get((await client.sync(store)).logId)).nights;
  };
  const assertLastNight = ({ startMs, epochs, simulated }) => {
    const agoH = (Date.now() - startMs - 30_000 * epochs.length) / 3_600_000;
    assert.ok(simulated && epochs.length > 700 && agoH > 0 && agoH < 31, `${epochs.length} epochs, ${agoH} h ago`);
  };
  assertLastNight((await sync())[0]);
  await ask({ op: 'sleepNights', nights: 2 });
  const nights = await sync();
  assert.equal(nights.length, 3);
  assertLastNight(nights[2]);
  socket.close();
});

test('each start has a log of its own, whatever the seed', () => {
  const [first, second] = [1, 1].map((seed) => new VirtualHost({ seed }).device.firmware.log.id);
  assert.notEqual(first, second);
});

test('a bad request gets an error, bad JSON closes its socket, and the server goes on', async () => {
  const { ask, socket } = await openSocket();
  await assert.rejects(ask({ op: 'read', characteristic: 'x' }), { name: 'NetworkError' });
  await ask({ op: 'connect', phone: 'mine' });
  await assert.rejects(ask({ op: 'read', characteristic: {} }), { name: 'NotFoundError' });
  await assert.rejects(ask({ op: 'write', characteristic: 'x', value: 'zz' }), { message: /hexadecimal/ });
  await assert.rejects(ask({ op: 'advance', seconds: 1e99 }), { message: /seconds must be/ });
  await assert.rejects(ask({ op: 'dance' }), { name: 'NotSupportedError' });
  socket.send('null');
  socket.send('{');
  assert.equal((await once(socket, 'close'))[0], 1007);
  assert.equal((await get('/')).status, 200);
});

test('the command prints its addresses, and names a taken port or a bad key', async () => {
  const command = [join(root, 'dist/cli.js'), 'serve'];
  const child = spawn(process.execPath, [...command, '--port', '0', '--smp-port', '0']);
  try {
    let output = '';
    for await (const chunk of child.stdout.iterator({ destroyOnReturn: false })) if ((output += chunk).includes('Ctrl-C')) break;
    assert.match(output, /SMP over UDP: 127\.0\.0\.1:\d+/);
    assert.match(await (await fetch(/http:\S+/.exec(output)[0])).text(), /lullwave-virtual-device" content="gatt"/);
  } finally {
    child.kill();
  }
  const failure = (...flags) => spawnSync(process.execPath, [...command, ...flags], { encoding: 'utf8', timeout: 60_000 }).stderr;
  assert.match(failure('--port', port), /^lullwave: port \d+: it is in use.*\n$/);
  assert.match(failure('--port', '0', '--public-key', join(temporary, 'beside.txt')), /^lullwave: .*beside\.txt: .*\n$/);
});
