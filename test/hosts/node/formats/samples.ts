// Small files made from the formats' specifications, and a reader that gathers a whole recording.
import assert from 'node:assert/strict';
import { openRecording } from '../../../../hosts/node/formats/open-recording.js';
import { scratchFile } from '../../../support/scratch.js';

export const range = (count, make = (i) => i) => Array.from({ length: count }, (_, i) => make(i));

export const csv = (...rows) => `${rows.map((row) => [row].flat().join(',')).join('\n')}\n`;

/** A chest that breathes 15 times a minute, as rows of time, I and Q. */
export function radarRows(seconds, rateHz) {
  return range(seconds * rateHz, (n) => {
    const phase = Math.sin((2 * Math.PI * 0.25 * n) / rateHz);
    return [n / rateHz, Number((1900 * Math.cos(phase)).toFixed(2)), Number((1900 * Math.sin(phase)).toFixed(2)) + 0];
  });
}

/** The recording, with each signal's values in `values`. Gaps are NaN. */
export async function readAll(path, options) {
  const recording = await openRecording(path, options);
  const values = Object.fromEntries(recording.signals.map(({ signal }) => [signal, []]));
  for await (const block of recording.blocks()) {
    const { channels } = recording.signals.find(({ signal }) => signal === block.signal);
    for (const value of block.samples ?? new Float32Array(block.gapFrames * channels).fill(NaN)) values[block.signal].push(value);
  }
  return { ...recording, values, notes: recording.warnings.map(({ text }) => text) };
}

export const readCsv = (text, options) => readAll(scratchFile('night.csv', text), options);

export async function assertRefused(reading, message) {
  await assert.rejects(reading, (error) => {
    assert.equal(error.name, 'InputError', error.stack);
    assert.match(error.message, message);
    return true;
  });
}

/** `signals` hold digital values, or for annotations one text a record. `header` overrides the fields' text. */
export function edf({ signals, records, bdf = false, ...header }) {
  const width = bdf ? 3 : 2;
  const top = 2 ** (8 * width - 1);
  const all = signals.map((signal) => ({
    unit: '',
    physicalMin: -top,
    physicalMax: top - 1,
    digitalMin: -top,
    digitalMax: top - 1,
    samples: signal.texts ? 40 : signal.values.length / records,
    ...signal,
  }));
  const file = {
    version: bdf ? '\xffBIOSEMI' : '0',
    recording: 'Startdate 31-JAN-2025 X X X',
    date: '31.01.25',
    time: '23.00.00',
    size: 256 * (all.length + 1),
    declared: records,
    duration: 1,
    count: all.length,
    ...header,
  };
  const fields = (items, widths) =>
    Object.entries(widths).flatMap(([name, size]) => items.map((item) => `${item[name] ?? ''}`.padEnd(size)));
  const text = [
    ...fields([file], {
      version: 8,
      patient: 80,
      recording: 80,
      date: 8,
      time: 8,
      size: 8,
      variant: 44,
      declared: 8,
      duration: 8,
      count: 4,
    }),
    ...fields(all, {
      label: 16,
      type: 80,
      unit: 8,
      physicalMin: 8,
      physicalMax: 8,
      digitalMin: 8,
      digitalMax: 8,
      filter: 80,
      samples: 8,
      rest: 32,
    }),
  ];
  const data = range(records).flatMap((record) =>
    all.map(({ texts, values, samples }) => {
      const bytes = Buffer.alloc(samples * width);
      if (texts) bytes.write(texts[record]);
      else for (let i = 0; i < samples; i++) bytes.writeIntLE(values[record * samples + i], i * width, width);
      return bytes;
    }),
  );
  return Buffer.concat([Buffer.from(text.join(''), 'latin1'), ...data]);
}

export function riffChunk(id, body, length = body.length) {
  const head = Buffer.from(`${id}....`);
  head.writeUInt32LE(length, 4);
  return Buffer.concat([head, Buffer.from(body), Buffer.alloc(body.length % 2)]);
}

/** `values` are interleaved, from -1 to 1. */
export function wav({
  values,
  rateHz = 16_000,
  channels = 1,
  bits = 16,
  format = 1,
  extensible = false,
  before = [],
  after = [],
  length,
}) {
  const width = bits / 8;
  const head = Buffer.alloc(extensible ? 40 : 16);
  head.writeUInt16LE(extensible ? 0xfffe : format, 0);
  head.writeUInt16LE(channels, 2);
  head.writeUInt32LE(rateHz, 4);
  head.writeUInt32LE(rateHz * channels * width, 8);
  head.writeUInt16LE(channels * width, 12);
  head.writeUInt16LE(bits, 14);
  if (extensible) head.writeUInt16LE(format, 24);
  const data = Buffer.alloc(values.length * width);
  values.forEach((value, i) => {
    if (format === 3) data[bits === 32 ? 'writeFloatLE' : 'writeDoubleLE'](value, i * width);
    else if (bits === 8) data[i] = 128 + Math.round(128 * value);
    else data.writeIntLE(Math.round(value * 2 ** (bits - 1)), i * width, width);
  });
  return riffChunk(
    'RIFF',
    Buffer.concat([Buffer.from('WAVE'), ...before, riffChunk('fmt ', head), riffChunk('data', data, length), ...after]),
  );
}
