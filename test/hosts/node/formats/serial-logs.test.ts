import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertRefused, channelsOf, codesOf, csv, radarRows, range, readCsv } from './samples.js';

const ROWS = radarRows(90, 20);
const SAMPLES = ROWS.flatMap(([, i, q]) => [Math.fround(i), Math.fround(q)]);
const inMs = (timeS) => Math.round(1000 * timeS);
/** From just before midnight. */
const iso = (timeS) => new Date(Date.UTC(2025, 0, 20, 23, 59, 30) + inMs(timeS)).toISOString();
const arduino = (timeS) => `${iso(timeS).slice(11, 23)} -> `;
const log = (lineOf, ...first) => csv(...first, ...ROWS.map(([timeS, i, q], n) => lineOf(i, q, timeS, n)));
const BOOT = [
  'ets Jul 29 2019 12:21:46',
  'rst:0x1 (POWERON_RESET),boot:0x13 (SPI_FAST_FLASH_BOOT)',
  'mode:DIO, clock div:1',
  'load:0x3fff0030,len:1344',
];
const stampedBoot = BOOT.map((line) => arduino(0) + line);
const counter = (label, countAt) => log((i, q, timeS) => [countAt(timeS), i, q], `${label},i,q`);
const AT_20_HZ = { rateHz: 20 };

const FORMS = {
  "the Arduino monitor's times": [log((i, q, timeS) => `${arduino(timeS)}${i},${q}`, ...stampedBoot, `${arduino(0)}i,q`)],
  'times in batches': [log((i, q, timeS) => `${arduino(Math.floor(timeS * 8) / 8)}${i}\t${q}`, `${arduino(0)}I\tQ`)],
  'times, and named columns': [log((i, q, timeS) => `${arduino(timeS)}${i} ${q}`, ...stampedBoot), { columns: ['i', 'q'] }],
  'times, and a name for them too': [log((i, q, timeS) => `${arduino(timeS)}${i},${q}`), { columns: ['time', 'i', 'q'] }],
  "the board's time before the monitor's": [
    log((i, q, timeS) => `${arduino(Math.floor(timeS / 9))}${inMs(timeS)},${i},${q}`, `${arduino(0)}millis,i,q`),
  ],
  "PlatformIO's times": [log((i, q, timeS) => `${iso(timeS).slice(11, 23)} > ${i};${q}`, 'i;q')],
  "a terminal's times in brackets": [log((i, q, timeS) => `[${iso(timeS).slice(0, 23).replace('T', ' ')}] ${i},${q}`, 'i,q')],
  "ESP-IDF's log": [log((i, q, timeS) => `\x1b[0;32mI (${9000 + inMs(timeS)}) radar: i=${i} q=${q}\x1b[0m`, ...BOOT)],
  "ESP-IDF's log without labels": [
    log((i, q, timeS) => `\x1b[0;32mI (${9000 + inMs(timeS)}) radar: ${i},${q}\x1b[0m`),
    { columns: ['i', 'q'] },
  ],
  'plotter labels': [log((i, q) => `I:${i},Q:${q}`, ...BOOT), AT_20_HZ],
  'labels with spaces and tabs': [log((i, q) => `Min:0 I: ${i}\tQ = ${q}\r`), AT_20_HZ],
  'labels in any order': [log((i, q, _, n) => (n % 3 ? `q:${q} i:${i}` : `i:${i} q:${q}`)), AT_20_HZ],
  'labels of any name': [log((i, q) => `A0:${i},A1:${q}`), { ...AT_20_HZ, channels: { i: 'A0', q: 'A1' } }],
  'labels and times': [log((i, q, timeS) => `${arduino(timeS)}I:${i},Q:${q}`)],
  'labels, one of them a time': [log((i, q, timeS) => `t_ms:${inMs(timeS)},I:${i},Q:${q}`)],
  'labels, and other lines between': [
    log((i, q, _, n) => `I:${i},Q:${q}${n % 20 ? '' : '\ntemp:21.5\nWiFi connected'}`),
    AT_20_HZ,
  ],
  "Teleplot's line for each value": [log((i, q) => `>i:${i}\n>q:${q}`), AT_20_HZ],
  'JSON lines': [log((i, q, timeS) => JSON.stringify({ time: iso(timeS), note: 'a, b: c', i, q }))],
  'micros() that wraps': [counter('micros', (timeS) => (2 ** 32 - 30e6 + 1000 * inMs(timeS)) % 2 ** 32)],
  'micros() in a signed integer': [counter('t_us', (timeS) => (2 ** 31 - 30e6 + 1000 * inMs(timeS)) | 0)],
  'micros() as seconds': [counter('t', (timeS) => (((2 ** 32 - 30e6 + 1000 * inMs(timeS)) % 2 ** 32) / 1e6).toFixed(6))],
  'micros() that could pass for Unix times': [counter('time', (timeS) => 2e9 + 1000 * inMs(timeS)), AT_20_HZ],
  'millis() in 16 bits, twice': [counter('millis', (timeS) => (60_000 + inMs(timeS)) % 2 ** 16)],
  'a count of samples in a byte': [counter('t', (timeS) => Math.round(20 * timeS) % 256), AT_20_HZ],
};
for (const [name, [text, options]] of Object.entries(FORMS)) {
  test(`gives the clean samples: ${name}`, async () => {
    const { signals, values, warnings } = await readCsv(text, options);
    assert.deepEqual([signals, warnings], [[{ signal: 'radar', rateHz: 20, channels: 2 }], []]);
    assert.deepEqual(values.radar.slice(0, SAMPLES.length), SAMPLES);
    assert.ok(values.radar.length <= SAMPLES.length + 4);
  });
}

test('a stamp with a date gives the start', async () => {
  assert.equal((await readCsv(...FORMS["a terminal's times in brackets"])).startTime, '2025-01-20T23:59:30');
});

test('messages and garbled lines in a stamped log are left out, with their line numbers', async () => {
  const lineOf = (i, q, timeS, n) => `${n === 99 ? `${arduino(timeS)}Low battery\n12\xfe,3\n` : ''}${arduino(timeS)}${i},${q}`;
  const { values, notes } = await readCsv(log(lineOf, `${arduino(0)}i,q`));
  assert.deepEqual([values.radar, notes.map((note) => /line (\d+) is left out/.exec(note)[1])], [SAMPLES, ['101', '102']]);
});

test("a board's restart is no wrap: the monitor's times take over, or the run stops", async () => {
  const restarting = (timeS) => inMs(timeS % 50);
  await assertRefused(readCsv(counter('millis', restarting)), /line 1002: the time goes back by 49.95 s/);
  const recording = await readCsv(
    log((i, q, timeS) => `${arduino(timeS)}${restarting(timeS)},${i},${q}`, `${arduino(0)}millis,i,q`),
  );
  assert.deepEqual([recording.values.radar, codesOf(recording)], [SAMPLES, ['clockUncertain']]);
});

test('rows above a late header get a note', async () => {
  assert.match(
    (await readCsv(csv('1,2', '3,4', 'i,q', ...range(40, (n) => [n, n])), AT_20_HZ)).notes[0],
    /above the header are left out: 2/,
  );
});

test('labelled lines that cross the read buffer come out whole', async () => {
  const { values, ...recording } = await readCsv(csv(...range(30_000, (n) => `>i:${n}\n>q:${n + 0.5}`)), AT_20_HZ);
  assert.deepEqual([channelsOf(recording), values.radar], [['i=i', 'q=q'], range(60_000, (n) => n / 2)]);
});

test('says which flag a bare log needs', async () => {
  await assertRefused(readCsv(log((i, q) => `I:${i},Q:${q}`)), /no time column.*--rate/);
  await assertRefused(readCsv(log((i, q, timeS) => `${arduino(timeS)}${i},${q}`)), /no header.*--columns/);
  await assertRefused(readCsv(log((i, q) => `A0:${i},A1:${q}`)), /it holds "A0", "A1".*--channel/);
});
