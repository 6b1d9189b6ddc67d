import assert from 'node:assert/strict';
import { generateKeyPairSync } from 'node:crypto';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { inspectImage } from '../../../../src/client/update/inspect.js';
import { readPublicKey, readSigningKey, writeKeyPair } from '../../../../hosts/node/update/keys.js';
import { packImage } from '../../../../src/client/update/pack.js';
import { makeSampleApplication } from '../../../../src/client/update/esp-image.js';
import { Bench } from '../../../src/device/update/bench.js';
import { workIn } from './command-line.js';
import { imageOf, owner } from '../../../src/device/update/images.js';

test('keygen, sample, pack and inspect make an image that a device installs', async (t) => {
  const { firmware, path } = workIn(t);
  const toBuildIn = /to build in +(\S+)/.exec(firmware('keygen').stdout)[1];
  assert.equal(statSync(path('owner.pem')).mode & 0o777, 0o600);
  firmware('sample app.bin --version 1.4.0');
  assert.match(firmware('pack app.bin --key owner.pem').stdout, /version +1\.4\.0/);
  const info = JSON.parse(firmware('inspect app.img --key owner.pub.pem --json').stdout);
  assert.deepEqual([info.version, info.chip, info.board, info.verified], ['1.4.0', 'esp32s3', 'virtual', true]);
  assert.equal((await new Bench(Buffer.from(toBuildIn, 'base64')).install(readFileSync(path('app.img')))).hash, info.hash);

  writeKeyPair(path('other.pem'));
  const { status, stderr } = firmware('inspect app.img --key other.pub.pem');
  assert.deepEqual([status, stderr], [1, 'lullwave: app.img: the image is signed with another key\n']);
  const key = readFileSync(path('owner.pem'));
  assert.match(firmware('pack app.bin --key owner.pem --out owner.pem').stderr, /owner\.pem: .* stays as it is/);
  assert.deepEqual(readFileSync(path('owner.pem')), key);
});

test('keygen replaces neither half of a key', (t) => {
  const { path } = workIn(t);
  for (const [kept, absent] of [
    ['a.pem', 'a.pub.pem'],
    ['b.pub.pem', 'b.pem'],
  ]) {
    writeFileSync(path(kept), 'precious');
    assert.throws(() => writeKeyPair(path(`${kept[0]}.pem`)), { name: 'InputError', message: /exists already/ });
    assert.deepEqual([readFileSync(path(kept), 'utf8'), existsSync(path(absent))], ['precious', false]);
  }
});

test('a file that is not a usable key is named with its cause', (t) => {
  const { path, folder } = workIn(t);
  const pemOf = (namedCurve, options) =>
    generateKeyPairSync('ec', { namedCurve, privateKeyEncoding: { type: 'pkcs8', format: 'pem', ...options } }).privateKey;
  writeFileSync(path('p384.pem'), pemOf('P-384'));
  writeFileSync(path('locked.pem'), pemOf('P-256', { cipher: 'aes-128-cbc', passphrase: 'test' }));
  writeFileSync(path('text.pem'), 'hello');
  assert.throws(() => readSigningKey(path('p384.pem')), /p384\.pem: this is not an ECDSA P-256 key/);
  assert.throws(() => readSigningKey(path('locked.pem')), /locked\.pem: the key has a passphrase/);
  assert.throws(() => readSigningKey(writeKeyPair(path('owner.pem')).publicPath), /not a private key/);
  assert.throws(() => readPublicKey(path('text.pem')), /text\.pem: this is not a key/);
  assert.throws(() => readPublicKey(path('none.pem')), /none\.pem: no such file/);
  assert.throws(() => readPublicKey(folder), /not a file/);
  assert.deepEqual(readPublicKey(path('owner.pem')), readPublicKey(path('owner.pub.pem')));
});

test('pack signs only an application that would boot, under its own version and board', () => {
  const labelled = makeSampleApplication({ version: '1.1.0' });
  const unlabelled = makeSampleApplication({ version: '1.1.0', board: null });
  const refused = [
    [imageOf('1.1.0'), {}, /an update image already/],
    [new Uint8Array(4000), {}, /not an ESP-IDF application/],
    [labelled.subarray(0, 4000), {}, /cut short/],
    [labelled.with(900, labelled[900] ^ 1), {}, /checksum is wrong/],
    [labelled.with(2, 3), {}, /SHA-256 is wrong/],
    [labelled, { version: '2.0.0' }, /built as version 1\.1\.0/],
    [labelled, { board: 'attic' }, /built for board virtual/],
    [unlabelled, {}, /give --version and --board/],
    [unlabelled, { version: '1.256.0', board: 'attic' }, /not like 1\.2\.3/],
    [unlabelled, { version: '1.0.0', board: 'sofá' }, /ASCII/],
  ];
  for (const [application, stated, message] of refused) {
    assert.throws(() => packImage(application, owner, stated), { name: 'InputError', message });
  }
  assert.equal(inspectImage(packImage(labelled, owner, { version: '1.1.0+7' })).version, '1.1.0+7');
  assert.equal(inspectImage(packImage(unlabelled, owner, { version: '3.0.0', board: 'attic' })).board, 'attic');
});
