import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { readEdfAnnotations } from '../../../../hosts/node/formats/edf/annotations.js';
import { readEdfHeader } from '../../../../hosts/node/formats/edf/header.js';
import { openInput } from '../../../../hosts/node/formats/open-nights.js';
import { stageRecording } from '../../../../src/files/recording.js';
import { withPlainSpaces } from '../../../../src/files/tables/serial-log.js';
import { median } from '../../../../src/night/statistics.js';
import { scratchFile, scratchFolder } from '../../../support/scratch.js';
import { lullwave } from '../cli/run.js';
import { beatsUntil, beltFiles, fitbitDay, intervalFiles, iso, pulseFiles, sketchLog } from './owners-files.js';
import {
  assertRefused,
  channelsOf,
  codesOf,
  cpapSession,
  csv,
  edf,
  inFolder,
  noise,
  range,
  readAll,
  readCsv,
  stage,
  zip,
} from './samples.js';

process.env.TZ = 'UTC';
const START = '2025-01-20T23:00:00';
const usual = ({ epochs }, name) => median(epochs.map((epoch) => epoch[name]).filter((value) => value !== null));
const stagesIn = ({ epochs }, name = 'stage') => [...new Set(epochs.map((epoch) => epoch[name]))].sort();

for (const [name, [file, text]] of Object.entries(pulseFiles())) {
  test(`${name}: 20 epochs at 61 a minute, with no flag`, async () => {
    const result = await stage(scratchFolder({ [file]: text }));
    assert.deepEqual([result.epochs.length, Math.round(usual(result, 'heartRate'))], [20, 61]);
    assert.equal(result.startTime, name.startsWith('ESPHome') ? null : START);
    assert.deepEqual(codesOf(result), ['Home Assistant', 'ESPHome'].includes(name) ? ['ratesOnly'] : []);
  });
}

const beatsIn = ({ values }) => values.beats.flatMap((offset, i) => (offset >= 0 ? Math.floor(i / 4) + offset : []));
const intervalsIn = (recording) => beatsIn(recording).flatMap((s, i, all) => (i > 0 ? Math.round(1000 * (s - all[i - 1])) : []));

for (const [name, [file, text]] of Object.entries(intervalFiles())) {
  test(`${name}: every interval to the millisecond`, async () => {
    const recording = await readAll(scratchFolder({ [file]: text }));
    assert.deepEqual(
      [intervalsIn(recording), recording.startTime, recording.notes],
      [beatsUntil(600).map(([, ms]) => ms), START, []],
    );
  });
}

test('a minute that a strap lost moves no later beat, and a spoilt interval gives no beat', async () => {
  const kept = beatsUntil(600).filter(([s]) => s < 120 || s > 180);
  const [file, text] = intervalFiles(600, kept)['Polar Sensor Logger, RR'];
  assert.equal(beatsIn(await readAll(scratchFile(file, text))).at(-1), 600);
  assert.deepEqual(intervalsIn(await readCsv('duration,offline\n900,false\n4000,true\n1000,false\n')), [900, 5000]);
});

test("intervals that a phone's clock puts before the last beat are counted as left out", async () => {
  const setBack = beatsUntil(600).map(([s, ms]) => [s < 300 ? s : s - 3600, ms]);
  const { notes } = await readAll(scratchFile(...intervalFiles(600, setBack)['Polar Sensor Logger, RR']));
  assert.match(notes.join(), /301 records that cannot be read or placed are left out/);
});

test('what only looks like intervals is not read as them', async () => {
  const eachSecond = (rr) => readCsv(csv('time_s,heart_rate,rr', ...range(99, (n) => [n, 100, rr])));
  for (const rr of [15, 600]) assert.deepEqual(channelsOf(await eachSecond(rr)), ['heart_rate=heart_rate']);
  await assertRefused(readCsv(csv(...range(99, () => 900))), /there is no header/);
});

for (const [name, [file, text]] of Object.entries(beltFiles())) {
  test(`${name}: 6 epochs at 15 a minute, with no flag`, async () => {
    const result = await stage(scratchFile(file, text));
    assert.deepEqual([result.epochs.length, usual(result, 'breathingRate'), codesOf(result)], [6, 15, []]);
    assert.equal(result.startTime, name === 'OpenSignals' ? START : null);
  });
}

test("Seeed's sketch: only lines with a phase are frames, and its distance counts", async () => {
  for (const [text, options] of [[sketchLog(300), { rateHz: 20 }], [sketchLog(300, (s) => `${iso(s).slice(11, 23)} -> `)]]) {
    const file = scratchFile('kit.log', text);
    const result = await stageRecording((await openInput(file, options)).recording);
    assert.deepEqual([result.epochs.length, usual(result, 'breathingRate')], [10, 15]);
    assert.deepEqual(stagesIn(await stageRecording((await openInput(file, { ...options, maxRangeM: 0.3 })).recording)), [
      'absent',
    ]);
  }
});

test('a serial log gives the same frames with no-break spaces, in some lines or in all', async () => {
  const lines = sketchLog(30, (s) => `${iso(s).slice(11, 23)} -> `)
    .replaceAll('\t', ' ')
    .split('\n');
  const expected = await readCsv(lines.join('\n'));
  for (const each of [1, 100]) {
    const { values, notes } = await readCsv(lines.map((line, n) => (n % each ? line : line.replaceAll(' ', '\xa0'))).join('\n'));
    assert.deepEqual([values, notes], [expected.values, []]);
  }
});

test('no-break spaces become spaces wherever a chunk ends, and other characters stay', () => {
  const bytes = Buffer.from('T:\xa020\xa0°C à µs');
  for (const cut of bytes.keys()) {
    const chunks = withPlainSpaces([bytes.subarray(0, cut), bytes.subarray(cut)]);
    assert.equal(Buffer.concat([...chunks]).toString(), 'T: 20 °C à µs');
  }
});

test('a module whose presence sticks at 1 shows an empty bed by its distance', async () => {
  const log = (distance) =>
    csv(
      't_ms,total_phase,distance_cm,human_detected',
      ...range(6000, (n) =>
        n < 2400 ? [50 * n, (0.2 * Math.cos((Math.PI * n) / 40)).toFixed(3), 60, 1] : [50 * n, '', distance, 1],
      ),
    );
  const lastStage = async (distance) => (await stage(scratchFile('kit.csv', log(distance)))).epochs.at(-2).stage;
  assert.deepEqual([await lastStage(0), await lastStage(60)], ['absent', 'unknown']);
});

test("a smart home's pulse holds while it is steady, and not once the sensor is away or the bed empty", async () => {
  const states = [
    ...range(9, (n) => [n, 60 + (n % 2)]),
    [100, 61],
    [110, 'unavailable'],
    [130, 62],
    [400, 63],
    [410, 64],
    [430, 65],
  ];
  const history = csv(
    'entity_id,state,last_changed',
    ...states.map(([s, state]) => ['sensor.heart_rate', state, iso(s)]),
    ...[
      [405, 'off'],
      [420, 'on'],
    ].map(([s, state]) => ['binary_sensor.person_information', state, iso(s)]),
  );
  const { heartRate } = (await readCsv(history)).values;
  assert.deepEqual(
    [90, 105, 120, 300, 402, 415, 430].map((s) => heartRate[s]),
    [60, 61, NaN, NaN, 63, NaN, 65],
  );

  const two = history + csv(['sensor.guest_heart_rate', 80, iso(0)], ['sensor.guest_heart_rate', 81, iso(5)]);
  await assertRefused(readCsv(two), /could each be the heart rate; pick one with --channel heart_rate=NAME/);
  assert.equal((await readCsv(two, { channels: { heart_rate: 'sensor.guest_heart_rate' } })).values.heartRate[0], 80);
  await assertRefused(
    readCsv("[23:00:00][D][sensor:093]: 'Distance': Sending state 60 cm"),
    /no heart rate and no phase.*"Distance"/,
  );
});

const historyOf = (states, timeOf = iso) =>
  csv('entity_id,state,last_changed', ...states.map((state, n) => ['sensor.heart_rate', state, timeOf(n)]));

test("a smart home's state that is no number is counted as left out, unless it says that there is none", async () => {
  const { values, notes } = await readCsv(historyOf([60, '６１', '6?', 'unavailable', 'unknown', 'nan', '', 62, 63, 64]));
  assert.equal(values.heartRate[1], 61);
  assert.match(notes.join(), /: 1 records that cannot be read/);
});

test("a smart home's presence counts in any order of rows, and past a row without a time", async () => {
  const presence = (state, time) => ['binary_sensor.person_information', state, time];
  const rates = range(30, (s) => ['sensor.heart_rate', 60, iso(s)]);
  const [off, on] = [presence('off', iso(10)), presence('on', iso(20))];
  for (const rows of [[...rates, off, on].reverse(), [...rates, off, presence('on', ''), on]]) {
    const { heartRate } = (await readCsv(csv('entity_id,state,last_changed', ...rows))).values;
    assert.deepEqual([heartRate[5], heartRate[15], heartRate[25]], [60, NaN, 60]);
  }
});

test("a smart home's dates with dashes are not taken to have the day first", async () => {
  const on = (date, options) =>
    readCsv(
      historyOf([60, 61, 62], (n) => `${date} 23:00:0${n}`),
      options,
    );
  assert.equal((await on('01-20-2025')).startTime, START);
  await assertRefused(on('01-02-2025'), /add --date-order/);
  assert.equal((await on('01-02-2025', { dateOrder: 'mdy' })).startTime, '2025-01-02T23:00:00');
});

test("ESPHome's log gives the same readings with spaces of any kind, in some lines or in all", async () => {
  const lines = pulseFiles(60).ESPHome[1].split('\n').slice(1);
  const read = async (content) => (await readAll(scratchFile('kit.log', content))).values.heartRate;
  const expected = await read(lines.join('\n'));
  for (const [space, encoding] of [['\xa0'], ['\xa0', 'latin1'], ['\u202f'], [' \u200b'], ['  '], ['\t']]) {
    for (const each of [1, 3]) {
      const text = lines.map((line, n) => (n % each ? line : line.replaceAll(' ', space))).join('\n');
      assert.deepEqual(await read(Buffer.from(text, encoding)), expected);
    }
  }
});

test('a pulse every 2 minutes gives sleep and wake alone, even after a workout, and one every 15 s gives stages', async () => {
  const night = (stepS) =>
    noise(14_400 / stepS).map((hiss, n) => [iso(n * stepS), Math.round(58 + 4 * Math.sin((n * stepS) / 800) + hiss)]);
  const workout = range(600, (n) => [iso(n - 600), 120]);
  const sparse = await stage(scratchFile('a.csv', csv('timestamp,heart_rate', ...workout, ...night(120))));
  assert.deepEqual(
    [stagesIn(sparse), stagesIn(sparse, 'liveStage')],
    [
      ['sleep', 'wake'],
      ['sleep', 'wake'],
    ],
  );
  assert.deepEqual([codesOf(sparse), sparse.summary.stageMin.light], [['sparseReadings'], 0]);
  const dense = await stage(scratchFile('a.csv', csv('timestamp,heart_rate', ...night(15))));
  assert.deepEqual([codesOf(dense), stagesIn(dense).includes('light')], [[], true]);
});

test("a watch's weeks of daily files are cut at noon, never at their own midnights", async () => {
  const days = range(15, (day) => [`heart_rate-${10 + day}.json`, fitbitDay(3600 + 86_400 * day, 86_400, 300)]);
  for (const path of [scratchFolder(Object.fromEntries(days)), scratchFile('heart.json', fitbitDay(3600, 15 * 86_400, 300))]) {
    const weeks = [...(await openInput(path)).nights].map(({ recording }) => recording);
    assert.deepEqual(
      weeks.map(({ startTime, durationS }) => [startTime, durationS / 86_400]),
      [
        ['2025-01-21T00:00:00', 6.5],
        ['2025-01-27T12:00:00', 7],
        ['2025-02-03T12:00:00', 1.5],
      ],
    );
    let seconds = 0;
    for (const { samples = [] } of weeks[2].blocks()) seconds += samples.filter((rate) => rate >= 60).length;
    assert.equal(seconds, 1.5 * 86_400);
  }
});

test('years between readings cost nothing, and weeks of hourly means are left out', async () => {
  const rows = (fromS, stepS) => range(99, (n) => ['sensor.heart_rate', 60 + (n % 2), iso(fromS + n * stepS)]);
  const history = csv('entity_id,state,last_changed', ...rows(-3e8, 5), ...rows(-3e6, 3600), ...rows(0, 5));
  const weeks = [...(await openInput(scratchFile('history.csv', history))).nights].map(({ recording }) => recording);
  assert.deepEqual(
    weeks.map(({ durationS }) => durationS),
    [495, 495],
  );
  assert.match(weeks[1].warnings[0].text, /weeks have too few readings/);
});

test("a CPAP machine's own count stands beside ours, from a folder or an archive", () => {
  const texts = ['+0\x14\x14\0+50\x1520\x14Central Apnea\x14'];
  const events = edf({ records: 1, recording: '', date: '20.01.25', signals: [{ label: 'EDF Annotations', texts }] });
  const night = { ...cpapSession('20250120_230000', 2), '20250120_230000_EVE.edf': events };
  for (const path of [scratchFolder(night), scratchFile('card.zip', zip(night))]) {
    const { machine } = JSON.parse(lullwave('.', 'stage', path, '--json').stdout);
    assert.deepEqual(machine, { events: [{ type: 'apnea', cause: 'central', startS: 30, durationS: 20 }], usedMin: 2, ahi: 30 });
  }
  const { stdout } = lullwave('.', 'stage', scratchFolder(night));
  assert.match(stdout, /Machine's AHI +30.0[^]*machine scored 1 apnea and 0 hypopneas, and Lullwave 0 apneas/);
});

test("a card's only night, across its noon, can be written as EDF", () => {
  const card = scratchFolder({
    ...inFolder('DATALOG/20250120', cpapSession('20250121_115900', 1)),
    ...inFolder('DATALOG/20250121', cpapSession('20250121_120000', 1)),
  });
  assert.equal(lullwave(card, 'stage', 'DATALOG', '--out', 'night.edf').status, 0);
  const notes = readEdfAnnotations(readEdfHeader(join(card, 'night.edf'))).filter(({ text }) => text.startsWith('Sleep'));
  assert.equal(notes.at(-1).onsetS + notes.at(-1).durationS, 120);
});

test('what is known and not read is refused by name, alone, in a folder or in an archive', async () => {
  const card = { 'mnt/flash/signal_1.wmedf': `1       ${'\x01\x02'.repeat(400)}`, 'mnt/flash/device.log': 'on' };
  const paths = [scratchFolder(card), scratchFile('card.zip', zip(card)), scratchFile('signal_1.wmedf', Object.values(card)[0])];
  for (const path of paths) await assertRefused(openInput(path), /Löwenstein.*convert its airflow/);
  await assertRefused(openInput(scratchFile('run.fit', `\x0e${'\x01'.repeat(7)}.FIT`)), /FIT file.*convert it to CSV/);
});
