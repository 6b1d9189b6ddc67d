// Whatever the bytes, a reader gives valid signals or a one-line InputError. LULLWAVE_FUZZ_RUNS runs more.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { readEdfAnnotations } from '../../../../hosts/node/formats/edf/annotations.js';
import { readEdfHeader } from '../../../../hosts/node/formats/edf/header.js';
import { openRecording } from '../../../../hosts/node/formats/open-recording.js';
import { readReference } from '../../../../hosts/node/formats/reference.js';
import { checkSignals } from '../../../../src/device/pipeline/check-signals.js';
import { scratchFile } from '../../../support/scratch.js';
import { csv, edf, radarRows, range, riffChunk, wav } from './samples.js';

const RUNS = Number(process.env.LULLWAVE_FUZZ_RUNS ?? 300);
const TOKENS = [
  ...',;\t "\n\r#.-+e09:\0\x14\x15\xff',
  '-1',
  '1e9',
  '1e-9',
  '1e308',
  '99999999',
  'NaN',
  '\xff\xff\xff\x7f',
  '\xff\xfe',
];

const edit = fc.record({
  at: fc.noBias(fc.nat(2 ** 16)),
  removed: fc.oneof({ arbitrary: fc.constant(undefined), weight: 6 }, fc.nat(3), fc.nat(2000)),
  text: fc.oneof({ arbitrary: fc.constantFrom(...TOKENS), weight: 3 }, fc.string({ unit: 'binary-ascii', maxLength: 4 })),
});

/** An edit overwrites, unless it says how much to remove. */
function mutate(original, edits) {
  return edits.reduce((bytes, { at, removed, text }) => {
    const start = at % (bytes.length + 1);
    return Buffer.concat([
      bytes.subarray(0, start),
      Buffer.from(text, 'latin1'),
      bytes.subarray(start + (removed ?? text.length)),
    ]);
  }, Buffer.from(original));
}

async function checkRecording(file) {
  const { signals, durationS, blocks } = await openRecording(file);
  checkSignals(signals);
  const reachedS = new Map();
  for (const { signal, samples, gapFrames } of blocks()) {
    const { channels, rateHz } = signals.find((spec) => spec.signal === signal);
    const frames = gapFrames ?? samples.length / channels;
    assert.ok(Number.isInteger(frames) && frames > 0);
    assert.ok(!samples?.some((value) => Math.abs(value) === Infinity));
    reachedS.set(signal, (reachedS.get(signal) ?? 0) + frames / rateHz);
  }
  for (const timeS of reachedS.values()) assert.ok(Math.abs(timeS - durationS) < 10, `${timeS} s of ${durationS} s`);
}

const texts = ['+0\x14\x14\0+0.5\x152\x14Apnea\x14', '+1\x14\x14', '+5\x14\x14'];
const EDF_SIGNALS = [...['I', 'Q', 'Pulse'].map((label) => ({ label, values: range(12) })), { label: 'EDF Annotations', texts }];
const EDF = edf({ records: 3, variant: 'EDF+D', signals: EDF_SIGNALS });
const TARGETS = {
  'radar CSV': ['a.csv', csv('# carrier_ghz=24', 'time_s,i,q', ...radarRows(2, 10))],
  'European CSV with dates': [
    'a.csv',
    csv('Time;effort;heart_rate', ...range(12, (n) => `2025-01-31 23:00:${10 + n},5;"${n},5";60`)),
  ],
  'UTF-16 CSV': ['a.csv', Buffer.from(`\ufeff${csv('t_ms\tactivity', ...range(12, (n) => `${15_000 * n}\t${n}`))}`, 'utf16le')],
  'stamped serial log': [
    'a.log',
    csv('i,q', ...radarRows(2, 10).map(([timeS, i, q]) => `23:00:0${timeS.toFixed(3)} -> ${i},${q}`)),
  ],
  'labelled serial log': ['a.log', csv(...radarRows(2, 10).map(([timeS, i, q]) => `time_s:${timeS},I:${i},Q:${q}`))],
  'ActiLife counts': [
    'a.csv',
    csv(
      'Data File Created By ActiGraph',
      'Start Time 23:00:00',
      'Start Date 1/20/2025',
      'Epoch Period (hh:mm:ss) 00:00:30',
      '-'.repeat(20),
      ...range(12),
    ),
  ],
  'beat times': ['a.csv', csv('beat_s', ...range(20, (n) => n + 0.25))],
  'EDF+D': ['a.edf', EDF],
  BDF: ['a.bdf', edf({ records: 3, bdf: true, signals: [{ label: 'Flow', values: range(12) }] })],
  WAV: [
    'a.wav',
    wav({ values: range(16, () => 0.5), rateHz: 44_100, channels: 2, format: 3, bits: 32, after: [riffChunk('LIST', 'INFO')] }),
  ],
  'EDF+ annotations': ['a.edf', EDF, (file) => readEdfAnnotations(readEdfHeader(file))],
  'scored stages': [
    'stages.csv',
    csv('time_s,stage', ...range(9, (n) => [30 * n, 'N2'])),
    (file) => readReference(dirname(file)),
  ],
};

for (const [name, [fileName, original, read = checkRecording]] of Object.entries(TARGETS)) {
  test(`damaged ${name} is read or refused`, async () => {
    const file = scratchFile(fileName, original);
    const outcomes = new Set();
    const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 4 }), async (edits) => {
      writeFileSync(file, mutate(original, edits));
      try {
        await read(file);
        outcomes.add('read');
      } catch (error) {
        if (error.name !== 'InputError') throw error;
        assert.ok(error.message.startsWith(`${file}: `) && !/[\r\n]/.test(error.message), error.message);
        outcomes.add('refused');
      }
    });
    await fc.assert(property, { seed: 8, numRuns: RUNS });
    assert.equal(outcomes.size, 2, 'the damage must be both mild and grave');
  });
}
