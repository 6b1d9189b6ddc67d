// Seeded fuzzing. The updater answers an unexpected exception with the code `fault`, so that code counts as a crash here.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { decode, encode } from 'cborg';
import fc from 'fast-check';
import { InputError } from '../../../../src/client/input-error.js';
import { inspectImage } from '../../../../src/client/update/inspect.js';
import { packImage } from '../../../../src/client/update/pack.js';
import { makeSampleApplication } from '../../../../src/client/update/esp-image.js';
import { concat, fromHex } from '../../../../src/protocol/bytes.js';
import { decodeCbor, encodeCbor } from '../../../../src/protocol/update/cbor.js';
import { Refusal } from '../../../../src/protocol/update/refusal.js';
import { Command, encodeFrame } from '../../../../src/protocol/update/smp.js';
import { Bench } from './bench.js';
import { imageOf, owner } from './images.js';

const SEED = 20_260_105;
const good = imageOf('1.1.0', { bytes: 1024 });
const application = makeSampleApplication({ version: '1.1.0', bytes: 1024 });

/** A few bytes changed, dropped or added, and now and then the end cut off. */
function mutationsOf(original) {
  const edit = fc.tuple(fc.nat(0xffff), fc.constantFrom(1, 1, 1, 0, 4), fc.uint8Array({ maxLength: 4 }), fc.boolean());
  const edits = fc.array(edit, { minLength: 1, maxLength: 4 });
  return fc.tuple(original, edits, fc.option(fc.nat(0xffff), { freq: 2 })).map(([start, changes, cut]) => {
    let bytes = start;
    for (const [place, dropped, added, keepsLength] of changes) {
      const at = place % (bytes.length + 1);
      bytes = concat([bytes.subarray(0, at), added, bytes.subarray(at + (keepsLength ? added.length : dropped))]);
    }
    return cut === null || cut % 2 ? bytes : bytes.subarray(0, cut % (bytes.length + 1));
  });
}

const text = fc.string({ unit: 'binary-ascii' });
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.integer({ min: -(2 ** 32), max: 2 ** 32 - 1 }),
    text,
    fc.boolean(),
    fc.uint8Array({ maxLength: 300 }),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.dictionary(fc.stringMatching(/^[a-z]{0,5}$/), tie('value'), { maxKeys: 4, noNullPrototype: true }),
  ),
}));

function onlyThrows(kind, action) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof kind)) throw error;
  }
}

test('our CBOR agrees with cborg in both directions', () => {
  const property = fc.property(value, (original) => {
    assert.deepEqual(decode(encodeCbor(original)), original);
    assert.deepEqual(decodeCbor(new Uint8Array(encode(original))), decode(new Uint8Array(encode(original)), { useMaps: true }));
  });
  fc.assert(property, { seed: SEED, numRuns: 1500 });
});

test('CBOR of indefinite length is read, and CBOR that would exhaust the device is refused', () => {
  assert.deepEqual(decodeCbor(fromHex('bf61619f01f6ffff')), new Map([['a', [1, null]]]));
  for (const hex of ['81'.repeat(1000), '9f'.repeat(1000), `9bffffffffffffffff${'00'.repeat(200)}`, '5bffffffffffffffff', 'bf']) {
    assert.throws(() => decodeCbor(fromHex(hex)), Refusal);
  }
});

test('the CBOR parser takes any bytes', () => {
  const bytes = fc.oneof(fc.uint8Array({ maxLength: 64 }), mutationsOf(value.map(encodeCbor)));
  fc.assert(
    fc.property(bytes, (input) => onlyThrows(Refusal, () => decodeCbor(input))),
    { seed: SEED, numRuns: 10_000 },
  );
});

test('the SMP server takes any frames in any fragments, and nothing becomes bootable', async () => {
  const commands = [
    Command.Echo,
    Command.Reset,
    Command.Parameters,
    Command.ApplicationInfo,
    Command.BootloaderInfo,
    Command.ImageState,
    Command.ImageErase,
    Command.SlotInfo,
    Command.UpdateStatus,
    0xffff00,
    ...Array(6).fill(Command.ImageUpload),
  ];
  const header = fc.record({
    operation: fc.constantFrom(0, 2, 2, 2, 7),
    version: fc.constantFrom(0, 1, 1, 3),
    sequence: fc.nat(255),
    command: fc.constantFrom(...commands),
  });
  const names = fc.constantFrom('d', 'off', 'len', 'data', 'sha', 'hash', 'confirm', 'force', 'slot', 'upgrade', 'query');
  const start = fc.nat(1200).map((length) => ({ off: 0, len: good.length, data: good.subarray(0, length) }));
  const fields = fc.tuple(fc.option(start, { freq: 2 }), fc.dictionary(names, fc.oneof(value, fc.nat(1500)), { maxKeys: 3 }));
  const frame = fc.tuple(header, fields).map(([head, parts]) => encodeFrame(head, { ...parts[0], ...parts[1] }));
  const input = fc.oneof(frame, frame, mutationsOf(frame), fc.uint8Array({ maxLength: 40 }));

  const bench = new Bench(owner.publicKey);
  const codes = new Set();
  const link = bench.updater.connect((reply) => codes.add(decode(reply.subarray(8)).rsn?.split(':')[0]));
  for (const [bytes, mtu] of fc.sample(fc.tuple(input, fc.integer({ min: 1, max: 512 })), { seed: SEED, numRuns: 8000 })) {
    for (let at = 0; at < bytes.length; at += mtu) link.receive(bytes.subarray(at, at + mtu));
    bench.now += 6000;
    assert.equal(bench.ota.slots[1].bytes[0], 0xff);
  }
  assert.ok(!codes.has('fault'));
  for (const code of [undefined, 'bad-request', 'not-supported', 'truncated', 'too-large']) assert.ok(codes.has(code), code);
  assert.equal((await bench.install(good)).version, '1.1.0');
});

test('a changed image is refused by device and inspector alike, unless all that was signed is intact', async () => {
  const signedBytes = 32 + 1024 + 15;
  const parts = [
    [0, 32],
    [0, good.length],
    [32 + 1024, good.length],
    [32 + 1024, good.length],
  ];
  const images = fc
    .constantFrom(...parts)
    .chain(([from, to]) =>
      mutationsOf(fc.constant(good.subarray(from, to))).map((part) => concat([good.subarray(0, from), part, good.subarray(to)])),
    );
  const bench = new Bench(owner.publicKey);
  const codes = new Set();
  for (const image of fc.sample(images, { seed: SEED, numRuns: 1500 })) {
    bench.ota.slots[1].eraseBlock(0);
    bench.boot();
    const refusal = await bench.client.upload(image).catch((error) => error);
    codes.add(refusal?.code);
    assert.equal(bench.ota.isLoadable(1), !refusal);
    if (refusal) assert.throws(() => inspectImage(image, owner.publicKey), InputError);
    else assert.deepEqual(image.subarray(0, signedBytes), good.subarray(0, signedBytes));
  }
  assert.ok(!codes.has('fault'));
  for (const code of ['bad-hash', 'bad-signature', 'other-key', 'truncated', 'not-an-image']) assert.ok(codes.has(code), code);
});

test('pack takes any bytes', () => {
  const applications = mutationsOf(fc.constant(application));
  const property = fc.property(applications, (bytes) => onlyThrows(InputError, () => packImage(bytes, owner)));
  fc.assert(property, { seed: SEED, numRuns: 1500 });
});
