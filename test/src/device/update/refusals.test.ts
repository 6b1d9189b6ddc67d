import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspectImage } from '../../../../src/client/update/inspect.js';
import { generateSigningKey } from '../../../../hosts/node/update/keys.js';
import { foreseeRefusal } from '../../../../src/client/update/outcome.js';
import { wrapPayload } from '../../../../src/client/update/pack.js';
import { makeSampleApplication } from '../../../../src/client/update/esp-image.js';
import { concat } from '../../../../src/protocol/bytes.js';
import { Command, Operation } from '../../../../src/protocol/update/smp.js';
import { Bench, SLOT_BYTES } from './bench.js';
import { imageOf, owner } from './images.js';

const good = imageOf('1.1.0');
const stranger = generateSigningKey();
const flipped = (at) => good.with(at, good.at(at) ^ 1);
const signedBy = (sign) => imageOf('1.1.0', { key: { publicKey: owner.publicKey, sign } });
const wrapped = (payload, board = 'virtual') => wrapPayload(payload, owner, { version: '1.1.0', board });

const CASES = [
  ['a changed first page', flipped(32 + 400), 'bad-hash', /does not match its hash/],
  ['a changed later page', flipped(3000), 'bad-hash', /does not match its hash/],
  ['a version raised after signing', flipped(22), 'bad-hash', /does not match its hash/],
  ['a changed signature', flipped(-1), 'bad-signature', /not valid/],
  ["a stranger's signature under our key's name", signedBy(stranger.sign), 'bad-signature', /not valid/],
  ['a signature of zeros', signedBy(() => Uint8Array.of(0x30, 6, 2, 1, 0, 2, 1, 0)), 'bad-signature', /not valid/],
  ['an empty signature', signedBy(() => new Uint8Array()), 'bad-signature', /not valid/],
  ['another key', imageOf('1.1.0', { key: stranger }), 'other-key', /another key/],
  ['another chip', imageOf('1.1.0', { chip: 'esp32' }), 'other-chip', /for esp32, and this device is esp32s3/],
  ['another board', imageOf('1.1.0', { board: 'attic' }), 'other-board', /board attic, and this device is virtual/],
  ['another board in the TLV', wrapped(makeSampleApplication({ version: '1.1.0' }), 'attic'), 'other-board', /attic/],
  ['another board in the label', wrapped(makeSampleApplication({ version: '1.1.0', board: 'attic' })), 'other-board', /attic/],
  ['half an image', good.subarray(0, 3000), 'truncated', /cut short/],
  ['an image without its last byte', good.subarray(0, -1), 'truncated', /cut short/],
  ['half a header', good.subarray(0, 16), 'truncated', /cut short/],
  ['an empty file', new Uint8Array(), 'truncated', /cut short/],
  ['a payload larger than the slot', imageOf('1.1.0', { bytes: SLOT_BYTES + 16 }), 'too-large', /slot holds 32768/],
  ['padding far past the slot', concat([good, new Uint8Array(SLOT_BYTES)]), 'too-large', /slot holds 32768/],
  ['an older version', imageOf('0.0.9'), 'older', /0\.0\.9 is older than the running 0\.1\.0/],
  ['a bare application', makeSampleApplication({ version: '1.1.0' }), 'not-an-image', /firmware pack/],
  ['a payload that is no application', wrapped(new Uint8Array(2000)), 'not-an-image', /not an ESP-IDF application/],
  ['no payload', wrapped(new Uint8Array()), 'not-an-image', /no payload/],
  ['an encrypted image', good.with(16, 4), 'not-an-image', /encrypted/],
];

for (const [name, image, code, message] of CASES) {
  test(`refuses ${name}, and it never becomes bootable`, async () => {
    const bench = new Bench(owner.publicKey);
    await assert.rejects(bench.client.upload(image), { code, message });
    assert.equal(bench.ota.isLoadable(1), false, "not even by the bootloader's fallback");
    await assert.rejects(bench.client.test(inspectImage(good).hash), { code: 'no-image' });
    assert.equal((await bench.install(good)).version, '1.1.0');
  });
}

test('a build without a key refuses every update, and says why', async () => {
  const { client } = new Bench(undefined);
  await assert.rejects(client.upload(good), { code: 'no-key', message: /built without a public key/ });
  await assert.rejects(client.test(inspectImage(good).hash), { code: 'no-key' });
  assert.match(foreseeRefusal(await client.status(), inspectImage(good)), /without a public key/);
});

test('what shows in the first bytes is refused before the flash is touched', async () => {
  const bench = new Bench(owner.publicKey);
  const before = bench.power.operations;
  for (const image of [imageOf('0.0.1'), imageOf('1.1.0', { chip: 'esp32' }), imageOf('1.1.0', { board: 'attic' })]) {
    await assert.rejects(bench.client.upload(image));
  }
  assert.equal(bench.power.operations, before);
});

test('the client foresees refusals, and no others', async () => {
  const status = await new Bench(owner.publicKey).client.status();
  const foreseen = (...image) => foreseeRefusal(status, inspectImage(imageOf(...image)));
  assert.equal(foreseen('0.1.0'), undefined);
  assert.match(foreseen('0.0.1'), /older/);
  assert.match(foreseen('1.0.0', { key: stranger }), /another key/);
  assert.match(foreseen('1.0.0', { chip: 'esp32' }), /for esp32,/);
  assert.match(foreseen('1.0.0', { board: 'attic' }), /attic/);
});

test('the running version is taken again, unless the client asks for upgrades only', async () => {
  const bench = new Bench(owner.publicKey);
  const same = imageOf('0.1.0');
  const fields = { off: 0, len: same.length, data: same.subarray(0, 100), upgrade: true };
  await assert.rejects(bench.client.request(Operation.Write, Command.ImageUpload, fields), { code: 'older' });
  assert.equal((await bench.install(same)).hash, inspectImage(same).hash);
});

for (const [where, at, code] of [
  ['the first', 0, 'fault'],
  ['a later', 1024, 'bad-hash'],
]) {
  test(`flash that drops a bit in ${where} page is caught`, async () => {
    const bench = new Bench(owner.publicKey);
    const slot = bench.ota.slots[1];
    const write = slot.write.bind(slot);
    slot.write = (bytes, offset) => write(offset === at ? bytes.with(450, bytes[450] ^ 1) : bytes, offset);
    await assert.rejects(bench.client.upload(good), { code });
    assert.equal(slot.bytes[0], 0xff);
  });
}
