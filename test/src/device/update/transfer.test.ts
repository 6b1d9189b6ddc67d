import assert from 'node:assert/strict';
import { test } from 'node:test';
import { decode, encode } from 'cborg';
import fc from 'fast-check';
import { UpdateClient } from '../../../../src/client/update/client.js';
import { inspectImage } from '../../../../src/client/update/inspect.js';
import { makeSampleApplication } from '../../../../src/client/update/esp-image.js';
import { concat } from '../../../../src/protocol/bytes.js';
import { Command, encodeFrame, Operation } from '../../../../src/protocol/update/smp.js';
import { Bench, SLOT_BYTES } from './bench.js';
import { imageOf, owner } from './images.js';

const good = imageOf('1.1.0');
const { hash } = inspectImage(good);
const sendChunk = async ({ client }, fields) => (await client.request(Operation.Write, Command.ImageUpload, fields)).get('off');

async function progressOf(bench, image, options = {}) {
  const offsets = [];
  await bench.client.upload(image, { ...options, onProgress: (sent) => offsets.push(sent) });
  return offsets;
}

/** Starts the upload, and drops the link once two chunks are through. */
async function uploadPart(bench) {
  const { client } = bench;
  const onProgress = (sent) => sent > 2000 && client.close(new Error('dropped'));
  await assert.rejects(client.upload(good, { onProgress }), /dropped/);
  bench.connect();
}

function rawLink(bench) {
  const replies = [];
  const onReply = (frame) => replies.push({ header: [...frame.subarray(0, 8)], body: decode(frame.subarray(8)) });
  return { link: bench.updater.connect(onReply), replies };
}

function echoFrame(d, sequence = 0) {
  const body = encode({ d });
  return concat([[Operation.Write, 0, body.length >> 8, body.length, 0, 0, sequence, Command.Echo], body]);
}

test('however the image is cut into chunks, the slot gets its payload', async () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 1400 }), { minLength: 1 }).map((some) => [...some, 300]);
  const property = fc.asyncProperty(sizes, fc.constantFrom(512, 528, 4096, 4112, SLOT_BYTES), async (chunks, bytes) => {
    const bench = new Bench(owner.publicKey);
    const image = imageOf('1.1.0', { bytes });
    for (let off = 0, i = 0; off < image.length; i++) {
      off = await sendChunk(bench, { off, len: image.length, data: image.subarray(off, off + chunks[i % chunks.length]) });
    }
    assert.deepEqual(bench.ota.slots[1].bytes.subarray(0, bytes), makeSampleApplication({ version: '1.1.0', bytes }));
    assert.equal((await bench.client.status()).state, 'uploaded');
  });
  await fc.assert(property, { seed: 5, numRuns: 30 });
});

test('an upload resumes on a new link where it stopped', async () => {
  const bench = new Bench(owner.publicKey);
  await uploadPart(bench);
  assert.deepEqual(await progressOf(bench, good), [2816, 4224, 5632, good.length]);
  assert.deepEqual(await progressOf(bench, good), [good.length], 'a lost last reply costs nothing');
});

test('another image, a restart or an erase starts the upload afresh', async () => {
  const erase = ({ client }) => client.request(Operation.Write, Command.ImageErase);
  for (const interrupt of [(bench) => bench.client.upload(imageOf('2.0.0')), (bench) => bench.boot(), erase]) {
    const bench = new Bench(owner.publicKey);
    await uploadPart(bench);
    await interrupt(bench);
    assert.equal((await progressOf(bench, good))[0], 1408);
    assert.equal((await bench.client.status()).idleHash, hash);
  }
});

test('repeated and early chunks are answered with the offset that is wanted', async () => {
  const bench = new Bench(owner.publicKey);
  assert.equal(await sendChunk(bench, { off: 100, data: good.subarray(100, 200) }), 0);
  await uploadPart(bench);
  assert.equal(await sendChunk(bench, { off: 1408, data: good.subarray(1408, 2816) }), 2816);
  assert.equal(await sendChunk(bench, { off: 4000, data: good.subarray(4000, 4100) }), 2816);
  await assert.rejects(sendChunk(bench, { off: 0, len: 40, data: good.subarray(0, 41) }), { code: 'too-large' });
});

test('an upload waits while someone sleeps, and goes on afterwards', async () => {
  const bench = new Bench(owner.publicKey);
  await uploadPart(bench);
  bench.isAsleep = true;
  const before = bench.power.operations;
  await assert.rejects(bench.client.upload(good), { code: 'asleep' });
  await assert.rejects(sendChunk(bench, { off: 2816, data: good.subarray(2816, 4000) }), { code: 'asleep' });
  assert.equal(bench.power.operations, before);
  assert.equal((await bench.client.status()).mustWait, true);
  bench.isAsleep = false;
  assert.equal((await progressOf(bench, good))[0], 2816);
});

test('a restart waits for the sleeper to wake, and then comes by itself only for an update', async () => {
  for (const hasUpdate of [true, false]) {
    const bench = new Bench(owner.publicKey);
    await bench.client.upload(good);
    bench.isAsleep = true;
    if (hasUpdate) await bench.client.test(hash);
    await assert.rejects(bench.client.reset(), { code: 'asleep' });
    bench.wait(3_600_000);
    bench.wait(3_600_000);
    assert.equal(bench.restarts, 0);
    bench.isAsleep = false;
    bench.wait(1000);
    bench.wait(1000);
    assert.equal(bench.updater.version, hasUpdate ? '1.1.0' : '0.1.0');
    assert.equal(bench.restarts, Number(hasUpdate));
  }
});

test('force works by a field or by an echo, and ends with that sleep', async () => {
  const bench = new Bench(owner.publicKey);
  bench.isAsleep = true;
  await bench.client.request(Operation.Write, Command.Echo, { d: 'force' });
  bench.wait(1000);
  await bench.client.upload(good);
  bench.isAsleep = false;
  bench.wait(1000);
  bench.isAsleep = true;
  await assert.rejects(bench.client.upload(good), { code: 'asleep' });
  await bench.client.reset({ force: true });
  bench.wait(1000);
  assert.equal(bench.restarts, 1);
  await bench.client.upload(good, { force: true });
});

test('frames may share a write, and replies mirror their headers', () => {
  const { link, replies } = rawLink(new Bench());
  link.receive(concat([echoFrame('100 % 🌙', 7), [0x08, 0, 0, 0, 0, 0, 8, 6], [0, 0, 0, 0, 0, 9, 9, 1]]));
  assert.deepEqual(replies[0], { header: [3, 0, 0, encode({ r: '100 % 🌙' }).length, 0, 0, 7, 0], body: { r: '100 % 🌙' } });
  assert.deepEqual([replies[1].header[0], replies[1].body], [0x09, { buf_size: 1536, buf_count: 1 }]);
  assert.equal(replies[2].body.rc, 8);
});

test('a link recovers from an oversized frame and from an abandoned one', () => {
  const bench = new Bench();
  const { link, replies } = rawLink(bench);
  link.receive(echoFrame('x'.repeat(60_000)));
  link.receive(echoFrame('abandoned').subarray(0, 12));
  bench.wait(6000);
  link.receive(echoFrame('next'));
  assert.deepEqual(
    replies.map(({ body }) => body.rc ?? body.r),
    [7, 'next'],
  );
});

test('the client gives up on a device that makes no progress', async () => {
  const client = new UpdateClient((frame) => {
    client.receive(encodeFrame({ operation: 3, version: 1, sequence: frame[6], command: Command.ImageUpload }, { off: 0 }));
  });
  await assert.rejects(client.upload(good), /does not get on/);
});
