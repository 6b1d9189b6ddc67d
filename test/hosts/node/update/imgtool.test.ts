import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { inspectImage } from '../../../../src/client/update/inspect.js';
import { readPublicKey, readSigningKey, writeKeyPair } from '../../../../hosts/node/update/keys.js';
import { makeSampleApplication } from '../../../../src/client/update/esp-image.js';
import { needsPython } from '../../../support/needs.js';
import { Bench, SLOT_BYTES } from '../../../src/device/update/bench.js';
import { workIn } from './command-line.js';
import { imageOf } from '../../../src/device/update/images.js';

function needsImgtool(t) {
  const python = needsPython(t, 'imgtool');
  if (!python) return {};
  const { run, path } = workIn(t);
  return { path, imgtool: (line) => run(python, ['-m', 'imgtool.main', ...line.split(' ')]) };
}

test('imgtool verifies our image, and only under our key', (t) => {
  const { imgtool, path } = needsImgtool(t);
  if (!imgtool) return;
  writeKeyPair(path('owner.pem'));
  writeKeyPair(path('other.pem'));
  const image = imageOf('1.2.300+70000', { key: readSigningKey(path('owner.pem')) });
  writeFileSync(path('update.img'), image);
  const { status, stdout } = imgtool('verify --key owner.pub.pem update.img');
  assert.equal(status, 0);
  assert.ok(stdout.includes('1.2.300+70000') && stdout.includes(inspectImage(image).hash), stdout);
  assert.equal(imgtool('verify --key other.pub.pem update.img').status, 1);
});

test('a device takes what imgtool signed, and refuses it for the same reasons as ours', async (t) => {
  const { imgtool, path } = needsImgtool(t);
  if (!imgtool) return;
  imgtool('keygen --key owner.pem --type ecdsa-p256');
  const publicKey = readPublicKey(path('owner.pem'));
  const signed = (flags, sample = {}) => {
    writeFileSync(path('app.bin'), makeSampleApplication({ version: '1.1.0', ...sample }));
    const { status, stderr } = imgtool(`sign --version 1.1.0 --pad-header --slot-size ${SLOT_BYTES} ${flags} app.bin app.img`);
    assert.equal(status, 0, stderr);
    return readFileSync(path('app.img'));
  };
  const PLAIN = '--key owner.pem --header-size 32';
  const ORNATE = '--key owner.pem --header-size 0x200 --pad --pad-sig --public-key-format full --security-counter 3';

  for (const image of [signed(PLAIN), signed(`${ORNATE} --boot-record app --custom-tlv 0xa0 virtual`, { board: null })]) {
    const { state, hash } = await new Bench(publicKey).install(image);
    assert.deepEqual([state, hash], ['settled', inspectImage(image, publicKey).hash]);
  }
  const { client } = new Bench(publicKey);
  await assert.rejects(client.upload(signed(PLAIN, { chip: 'esp32' })), { code: 'other-chip' });
  await assert.rejects(client.upload(signed(PLAIN, { board: 'attic' })), { code: 'other-board' });
  await assert.rejects(client.upload(signed(PLAIN, { board: null })), { code: 'other-board', message: /no named board/ });
  await assert.rejects(client.upload(signed('--header-size 32')), { code: 'bad-signature', message: /no ECDSA/ });
});
