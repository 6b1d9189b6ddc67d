// The real SMP clients from PyPI, unchanged, against `lullwave serve`.
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { inspectImage } from '../../../../src/client/update/inspect.js';
import { readSigningKey, writeKeyPair } from '../../../../hosts/node/update/keys.js';
import { serveSmp } from '../../../../hosts/node/update/udp.js';
import { needsPython } from '../../../support/needs.js';
import { CLI, workIn } from './command-line.js';
import { imageOf } from '../../../src/device/update/images.js';

const CLIENTS_PORT = 1337;

async function bindOwnAddress() {
  // Linux has all of 127/8 on loopback, and macOS only the last of these.
  for (const address of [`127.77.${(process.pid >> 8) & 255}.${process.pid & 255}`, '127.0.0.1']) {
    const socket = createSocket('udp4').bind(CLIENTS_PORT, address);
    if (
      await once(socket, 'listening').then(
        () => true,
        () => false,
      )
    )
      return socket;
    socket.close();
  }
  throw new Error(`no loopback address has UDP port ${CLIENTS_PORT} free`);
}

/** The clients know one port only. A relay on an address of its own lets test runs share a machine. */
async function relayTo(t, port) {
  const relay = await bindOwnAddress();
  t.after(() => relay.close());
  let client;
  relay.on('message', (datagram, sender) => {
    if (sender.port !== port) client = sender;
    const to = sender.port === port ? client : { port, address: '127.0.0.1' };
    relay.send(datagram, to.port, to.address);
  });
  return relay.address().address;
}

async function startServe(t) {
  const { path } = workIn(t);
  const { publicPath } = writeKeyPair(path('owner.pem'));
  const flags = ['--port', '0', '--smp-port', '0', '--public-key', publicPath, '--empty-bed', '--speed', '20'];
  const server = spawn(process.execPath, [CLI, 'serve', ...flags], { stdio: ['ignore', 'pipe', 'inherit'] });
  t.after(() => server.kill());
  const save = (name, version, options) => {
    writeFileSync(path(name), imageOf(version, { key: readSigningKey(path('owner.pem')), bytes: 100_000, ...options }));
    return path(name);
  };
  for await (const line of createInterface(server.stdout)) {
    const port = /UDP: 127\.0\.0\.1:(\d+)/.exec(line)?.[1];
    if (port) return { address: await relayTo(t, Number(port)), save };
  }
  throw new Error('serve ended without offering SMP');
}

const run = promisify(execFile);
const hashOf = (path) => inspectImage(readFileSync(path)).hash;

test('smpclient lists, uploads, resumes, tests, resets and confirms', async (t) => {
  const python = needsPython(t, 'smpclient');
  if (!python) return;
  const { address, save } = await startServe(t);
  const good = save('good.img', '1.1.0');
  const session = fileURLToPath(new URL('smp-session.py', import.meta.url));
  const { stdout } = await run(python, [session, address, good, save('foreign.img', '1.1.0', { key: undefined })]);
  assert.deepEqual(JSON.parse(stdout), {
    echo: 'force',
    bufferBytes: 1536,
    application: 'Lullwave 0.1.0 esp32s3 virtual',
    bootloader: 'ESP-IDF',
    before: [['0.1.0', 'active', 'confirmed']],
    refusal: 'other-key: the image is signed with another key',
    resumed: true,
    hash: hashOf(good),
    tested: [
      ['0.1.0', 'active', 'confirmed'],
      ['1.1.0', 'pending'],
    ],
    confirmed: [['1.1.0', 'active', 'confirmed']],
  });
});

test('smpmgr lists, uploads, tests, resets and confirms, and its --confirm cannot keep a broken image', async (t) => {
  const python = needsPython(t, 'smpmgr');
  if (!python) return;
  const { address, save } = await startServe(t);
  const smpmgr = async (...args) => (await run(python, ['-m', 'smpmgr', '--ip', address, '--timeout', '30', ...args])).stdout;
  const listUntil = async (pattern) => {
    let listing = '';
    for (let tries = 0; tries < 10 && !pattern.test(listing); tries++) listing = await smpmgr('image', 'state-read');
    assert.match(listing, pattern);
  };

  const good = save('good.img', '1.1.0');
  await smpmgr('image', 'upload', good);
  await smpmgr('image', 'state-write', hashOf(good));
  await smpmgr('os', 'reset');
  await listUntil(/slot=0,\s+version='1\.1\.0'.*confirmed=True,\s+active=True/s);
  assert.doesNotMatch(await smpmgr('image', 'state-write', '--confirm'), /Error/);

  await smpmgr('upgrade', '--confirm', save('broken.img', '1.2.0', { fault: 'log' }));
  await listUntil(/slot=0,\s+version='1\.1\.0'.*slot=1,\s+version='1\.2\.0'.*pending=False,\s+confirmed=False,\s+active=False/s);
});

test('a UDP port that is taken is named', async (t) => {
  const first = await serveSmp(0, () => undefined);
  t.after(() => first.close());
  await assert.rejects(
    serveSmp(first.port, () => undefined),
    { name: 'InputError', message: /is in use/ },
  );
});
