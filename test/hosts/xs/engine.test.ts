// The hosts themselves: what passes between XS and Node, what is counted, and what stops a run.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { DEVICE_HEAP } from '../../../hosts/xs/heap.js';
import { needsXs, runModuleOnXs } from '../../support/xs.js';

const PROBE = new URL('./programs/probe.ts', import.meta.url);
const KIB = 1024;
const services = {
  echo: (value) => value,
  ignore() {},
  fail() {
    throw new TypeError('no such thing');
  },
};

function probe(host, action, argument, options = {}) {
  return runModuleOnXs(PROBE, { host, input: [action, argument], services, heap: DEVICE_HEAP, ...options });
}

for (const host of ['xs', 'rv32']) {
  describe(host, () => {
    test('values and errors pass both ways', async (t) => {
      if (!needsXs(t, host)) return;
      const numbers = [NaN, -Infinity, -0, 0.1, 2 ** 53];
      const value = { numbers, text: 'é😴\0"{"$":"x', nested: [{ a: Float32Array.of(1, NaN) }, new Uint8Array(9000).fill(7)] };
      assert.deepEqual((await probe(host, 'echo', value)).result, value);
      assert.deepEqual((await probe(host, 'settle', Buffer.of(1, 2))).result, Uint8Array.of(1, 2));
      assert.deepEqual((await probe(host, 'catchServiceError')).result, ['TypeError', 'no such thing']);
      await assert.rejects(probe(host, 'throwRangeError'), { name: 'RangeError', message: 'out of range' });
    });

    test('what was preloaded can be read but not changed, as in flash', async (t) => {
      if (!needsXs(t, host)) return;
      assert.deepEqual((await probe(host, 'readPreloaded')).result, [2, 'c']);
      await assert.rejects(probe(host, 'writePreloaded'), /a preloaded object was changed/);
    });

    test('a full heap or stack stops the run, and says so', async (t) => {
      if (!needsXs(t, host)) return;
      await assert.rejects(probe(host, 'hoard', DEVICE_HEAP.chunkBytes), { name: 'XsFailure', message: /heap is full/ });
      await assert.rejects(probe(host, 'recurse'), { name: 'XsFailure', message: /stack overflowed/ });
    });

    test("the deepest stack is the least that the program runs in, whatever XS borrows of the stack's far end", async (t) => {
      if (!needsXs(t, host)) return;
      const depthIn = async (stackSlots) =>
        (await probe(host, 'descendAndPrint', 30, { heap: { ...DEVICE_HEAP, stackSlots } })).usage.stackSlots;
      const depth = await depthIn(2048);
      assert.equal(await depthIn(depth + 32), depth);
      assert.equal(await depthIn(depth), depth);
      await assert.rejects(depthIn(depth - 1), /stack overflowed/);
    });

    test('a module starts afresh at each load, and copies stay inside its memory', async (t) => {
      if (!needsXs(t, host)) return;
      assert.deepEqual((await probe(host, 'reloadKernels')).result.flat(), [1.5, 2.5, 0, 0]);
      await assert.rejects(probe(host, 'writePastMemory'), RangeError);
      await assert.rejects(probe(host, 'loadKernels', ['bench']), /no kernel module "bench"/);
    });
  });
}

test("native XS checks the kernels' memory accesses", async (t) => {
  if (!needsXs(t)) return;
  await assert.rejects(probe('xs', 'storePastMemory'), /kernel trap: memory access out of bounds/);
});

test('on rv32 a module takes its page only when it is first loaded, and RAM ends at 320 KiB', async (t) => {
  if (!needsXs(t, 'rv32')) return;
  const ramWith = async (...names) => (await probe('rv32', 'loadKernels', names)).usage.peakRamBytes;
  const [none, one, two] = [await ramWith(), await ramWith('core', 'core'), await ramWith('core', 'airflow')];
  for (const page of [one - none, two - one]) assert.ok(page >= 63 * KIB && page < 66 * KIB, `${page} bytes`);

  const withChunks = (chunkBytes) => ({ heap: { ...DEVICE_HEAP, chunkBytes: DEVICE_HEAP.chunkBytes + chunkBytes } });
  await assert.rejects(probe('rv32', 'loadKernels', [], withChunks(321 * KIB - none)), /heap is full/);
  await assert.rejects(probe('rv32', 'loadKernels', ['core'], withChunks(321 * KIB - one)), /no memory for the kernel module/);
});

test('on rv32 the count of instructions is repeatable, and follows the meter', async (t) => {
  if (!needsXs(t, 'rv32')) return;
  const count = async (loops, isMetered) => (await probe('rv32', 'count', { loops, isMetered })).usage.instructions;
  const [none, some, twice] = [await count(0, true), await count(10, true), await count(20, true)];
  assert.equal(await count(10, true), some);
  assert.ok(Math.abs((twice - none) / (some - none) - 2) < 0.01, `${[none, some, twice]}`);
  assert.ok((await count(20, false)) - none < 0.01 * (twice - none));
});
