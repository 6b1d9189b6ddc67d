import assert from 'node:assert/strict';
import { test } from 'node:test';
import { scratchFile } from '../../../support/scratch.js';
import { assertRefused, range, readAll, riffChunk, wav } from './samples.js';

const readWav = (file, options) => readAll(scratchFile('night.wav', wav(file)), options);
const tone = (toneHz, rateHz, seconds = 1) => range(rateHz * seconds, (n) => 0.5 * Math.sin((2 * Math.PI * toneHz * n) / rateHz));
/** Away from the ends, where the filter meets silence. */
const worstError = (ours, exact) => Math.max(...ours.slice(200, -200).map((value, n) => Math.abs(value - exact[n + 200])));
const STEPS = [0, 0.5, -0.5, -1, 0.25];

for (const [format, bits] of [
  [1, 8],
  [1, 16],
  [1, 24],
  [1, 32],
  [3, 32],
  [3, 64],
]) {
  test(`reads ${bits}-bit ${format === 1 ? 'PCM' : 'floats'}, plain or extensible`, async () => {
    for (const extensible of [false, true]) {
      const { signals, values } = await readWav({ values: STEPS, format, bits, extensible });
      assert.deepEqual([signals, values.sound], [[{ signal: 'sound', rateHz: 16_000, channels: 1 }], STEPS]);
    }
  });
}

for (const rateHz of [8000, 11_025, 22_050, 44_100, 44_101, 48_000, 96_000]) {
  test(`${rateHz} Hz becomes 16 kHz with no delay, drift or loss`, async () => {
    const { values } = await readWav({ values: tone(2000, rateHz, 2), rateHz });
    assert.equal(values.sound.length, 32_000);
    assert.ok(worstError(values.sound, tone(2000, 16_000, 2)) < 0.001);
  });
}

test('what lies above 8 kHz does not fold back', async () => {
  for (const toneHz of [8200, 12_000, 15_500, 20_000]) {
    const { values } = await readWav({ values: tone(toneHz, 44_100), rateHz: 44_100 });
    assert.ok(
      worstError(
        values.sound,
        range(16_000, () => 0),
      ) <
        0.5 * 10 ** (-60 / 20),
      `${toneHz} Hz`,
    );
  }
});

test('channels are mixed, unless picked for sound or for a radar', async () => {
  const stereo = { values: [0.5, 0, -0.5, 0.25], channels: 2 };
  assert.deepEqual((await readWav(stereo)).values, { sound: [0.25, -0.125] });
  assert.deepEqual((await readWav(stereo, { channels: { sound: '2' } })).values, { sound: [0, 0.25] });
  assert.deepEqual((await readWav(stereo, { channels: { i: '2', q: '1' } })).values, { radar: [0, 0.5, 0.25, -0.5] });
});

test('other chunks are passed over, and a comment marks simulated sound', async () => {
  const comment = riffChunk('LIST', Buffer.concat([Buffer.from('INFO'), riffChunk('ICMT', 'simulated')]));
  const { values, simulated } = await readWav({ values: STEPS, before: [riffChunk('JUNK', 'odd')], after: [comment] });
  assert.deepEqual([values.sound, simulated], [STEPS, true]);
  assert.equal((await readWav({ values: STEPS })).simulated, false);
});

test('RF64 gives its samples, and not the chunk after them', async () => {
  const sizes = Buffer.alloc(28);
  sizes.writeBigUInt64LE(BigInt(2 * STEPS.length), 8);
  const file = wav({
    values: STEPS,
    length: 0xffffffff,
    before: [riffChunk('ds64', sizes)],
    after: [riffChunk('JUNK', 'no sound')],
  });
  file.write('RF64\xff\xff\xff\xff', 'latin1');
  assert.deepEqual((await readAll(scratchFile('night.wav', file))).values.sound, STEPS);
});

test('a file that was never closed or was cut short gives what it holds', async () => {
  for (const length of [0, 0xffffffff, 5000]) {
    const { values, notes } = await readWav({ values: STEPS, length });
    assert.deepEqual([values.sound, notes.length], [STEPS, length === 5000 ? 1 : 0]);
  }
});

test('names the cause where it cannot read', async () => {
  await assertRefused(readWav({ values: STEPS, format: 7, bits: 8 }), /format 7 with 8 bits is not plain PCM/);
  await assertRefused(readWav({ values: STEPS, channels: 0 }), /0 channels/);
  await assertRefused(readWav({ values: STEPS, rateHz: 64 }), /64 Hz is too slow for sound/);
  await assertRefused(readWav({ values: [] }), /no samples/);
  await assertRefused(readWav({ values: STEPS }, { channels: { sound: '2' } }), /no channel "2"/);
  await assertRefused(readWav({ values: STEPS }, { channels: { i: '1' } }), /"1" as i gives no radar/);
  await assertRefused(readAll(scratchFile('night.wav', 'ID3\x04')), /compressed sound/);
});
