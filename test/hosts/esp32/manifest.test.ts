import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DEVICE_HEAP } from '../../../hosts/xs/heap.js';
import { filesBelow } from '../../../scripts/project.js';
import { PARTITION_BYTES } from '../../../src/device/flash.js';
import { LABEL_MAGIC } from '../../../src/protocol/update/application.js';
import { configOf, manifest, partitions, readText } from './project.js';

const BLOCK_BYTES = 0x1000;
const named = Object.fromEntries(partitions.map((partition) => [partition.name, partition]));

test('the partitions are aligned, apart, and within 8 MiB', () => {
  let end = 0x9000;
  for (const { name, type, offset, size } of partitions) {
    assert.ok(offset >= end, `${name} overlaps`);
    assert.equal((offset % (type === 'app' ? 0x10000 : BLOCK_BYTES)) + (size % BLOCK_BYTES), 0, `${name} is not aligned`);
    end = offset + size;
  }
  assert.ok(end <= 0x800000);
});

test('the partitions are those that the firmware and updates need', () => {
  for (const [name, bytes] of Object.entries(PARTITION_BYTES)) assert.ok(named[name].size >= bytes, name);
  assert.deepEqual([named.otadata.size, named.slots.size], [2 * BLOCK_BYTES, 2 * BLOCK_BYTES]);
  assert.deepEqual(
    partitions.filter(({ type }) => type === 'app').map(({ subtype }) => subtype),
    ['ota_0', 'ota_1'],
  );
  assert.equal(named.ota_0.size, named.ota_1.size);
});

test('what devices have stored stays where the first release put it', () => {
  const places = ['nvs', 'log', 'journal', 'settings', 'slots'].map((name) => named[name].offset);
  assert.deepEqual(places, [0x9000, 0x10000, 0x110000, 0x160000, 0x170000]);
});

test('the heap is fixed, and is the one that the emulated core measures', () => {
  const { chunk, heap, stack } = manifest.creation;
  assert.deepEqual({ chunkBytes: chunk.initial, slots: heap.initial, stackSlots: stack }, DEVICE_HEAP);
  assert.deepEqual([chunk.incremental, heap.incremental], [0, 0]);
});

test('there is no default key', () => {
  for (const platform of ['esp32/esp32s3', 'esp32/nodemcu']) assert.equal(configOf(platform).publicKey, '');
});

test('no pin has two jobs, and the radar is on ADC1', () => {
  for (const [platform, least, most] of [
    ['esp32/esp32s3', 1, 10],
    ['esp32/nodemcu', 32, 39],
  ]) {
    const config = configOf(platform);
    const pins = Object.keys(config)
      .filter((name) => name.endsWith('Pin'))
      .map((name) => config[name]);
    assert.equal(new Set(pins).size, pins.length);
    for (const pin of [config.radarIPin, config.radarQPin]) assert.ok(pin >= least && pin <= most);
  }
});

test('the C defines exactly the host functions that the app names, and the label that updates read', () => {
  const c = ['hosts/esp32/c', 'hosts/xs/kernels'].flatMap(filesBelow).map(readText).join('');
  const namesIn = (text, pattern) => [...text.matchAll(pattern)].map(([, name]) => name).sort();
  const defined = namesIn(c, /^void (xs_\w+)\(xsMachine\* the\) \{/gm);
  assert.deepEqual(namesIn(readText('dist/esp32/main.js'), /\bnative\("(\w+)"\)/g), defined);
  assert.ok(c.includes(`"${LABEL_MAGIC}"`));
});
