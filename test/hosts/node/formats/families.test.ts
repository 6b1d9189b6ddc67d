// The exports of actigraphs, oximeters, phone apps and loggers, in the layouts of their real files.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { scratchFile, scratchFolder } from '../../../support/scratch.js';
import { assertRefused, channelsOf, codesOf, csv, noise, range, readAll, readCsv, stage, zip } from './samples.js';

process.env.TZ = 'Europe/Berlin';
const START = '2025-01-20T23:00:00';
const UNIX_START = Date.parse(`${START}+01:00`) / 1000;
const MONTHS = ['Jan', 'Feb'];

/** Writes the wall clock `timeS` after `start`, by a pattern such as "D/M/YYYY hh:mm:ss AP". */
function clock(pattern, timeS, start = START) {
  const [YYYY, MM, DD, HH, mm, ss, fff] = new Date(Date.parse(`${start}Z`) + Math.round(1000 * timeS)).toISOString().split(/\D/);
  const hh = String(HH % 12 || 12).padStart(2, '0');
  const fields = {
    YYYY,
    YY: YYYY.slice(2),
    MON: MONTHS[MM - 1],
    MM,
    M: +MM,
    DD,
    D: +DD,
    HH,
    hh,
    h: +hh,
    mm,
    ss,
    fff,
    AP: HH < 12 ? 'AM' : 'PM',
  };
  return pattern.replace(/YYYY|YY|MON|AP|MM?|DD?|HH|hh?|mm|ss|fff/g, (name) => fields[name]);
}

const COUNTS = range(240, (n) => 30 * (n % 7));
const quotedRow = (cells) => `${cells.map((cell) => `"${cell}"`).join(',')},`;

async function assertCounts(text, { start = START, stepS = 30, options } = {}) {
  const { startTime, values, warnings } = await readCsv(text, options);
  const counts = values.activity.filter((_, second) => second % stepS === 0).map((share) => Math.round(share * stepS));
  assert.deepEqual([startTime, values.activity.length, counts, warnings], [start, COUNTS.length * stepS, COUNTS, []]);
}

const TIMES = [
  'YYYY-MM-DD,HH:mm:ss',
  'DD/MM/YYYY,HH:mm:ss',
  'M/D/YYYY,h:mm:ss AP',
  'DD.MM.YY,HH:mm:ss',
  'DD-MON-YY,HH:mm:ss',
  'YYYYMMDD,HH:mm:ss',
  '"MON D, YYYY",hh:mm:ssAP',
  'YYYY-MM-DD 00:00:00,HH:mm:ss',
];
for (const pattern of TIMES) {
  test(`a date and a time in two columns: ${pattern}`, () =>
    assertCounts(csv('Date,Time,Activity', ...COUNTS.map((count, n) => [clock(pattern, 30 * n), count]))));
}

for (const pattern of [
  '"hh:mm:ssAP MON D, YYYY"',
  'HH:mm:ss MON DD YYYY',
  'HH:mm:ss DD/MM/YYYY',
  '"MON D, YYYY at h:mm:ss\u202fAP"',
]) {
  test(`a date and a time in one column: ${pattern}`, () =>
    assertCounts(csv('Time,Activity', ...COUNTS.map((count, n) => [clock(pattern, 30 * n), count]))));
}

test("a date as a spreadsheet's count of days", () =>
  assertCounts(
    csv('Date,Time,Activity', ...COUNTS.map((count, n) => [n < 120 ? 45_677 : 45_678, clock('HH:mm:ss', 30 * n), count])),
  ));

test('the step to the next day tells whether the day or the month comes first', async () => {
  for (const start of ['2025-01-02T23:00:00', '2025-02-01T23:00:00', '2025-01-01T23:00:00']) {
    for (const pattern of ['DD/MM/YYYY,HH:mm', 'M/D/YYYY,h:mm AP']) {
      await assertCounts(csv('Date,Time,Activity', ...COUNTS.map((count, n) => [clock(pattern, 60 * n, start), count])), {
        start,
        stepS: 60,
      });
    }
  }
});

test('a date column that could be read in two ways costs the clock, with a warning', async () => {
  const text = csv(
    'Date,Time,Activity',
    ...COUNTS.map((count, n) => [clock('DD/MM/YYYY,HH:mm:ss', 30 * n, '2025-02-01T01:00:00'), count]),
  );
  const { startTime, notes } = await readCsv(text);
  assert.deepEqual([startTime, notes.length], [undefined, 1]);
  assert.match(notes[0], /no clock.*--date-order/);
  await assertCounts(text, { start: '2025-02-01T01:00:00', options: { dateOrder: 'dmy' } });
});

function actiware({ title, header, pattern, rowOf = (count) => [count, 0], start }) {
  const [date, time] = pattern.split(',');
  return [
    quotedRow([title]),
    quotedRow(['Data Collection End Date:', clock(date, 0, '2025-02-20T00:00:00')]),
    quotedRow(['Wake Threshold Value:', '40.00', 'activity counts']),
    '',
    quotedRow(['Interval Type', 'Interval#', 'Start Date', 'Start Time', 'Duration']),
    ...range(60, (n) => quotedRow(['REST', n, clock(date, 0), clock(time, 0), '480.00'])),
    quotedRow([...header.slice(0, 3), 'Marker', 'Interval Status']),
    quotedRow([1, clock(date, 0), clock(time, 0), 'Marker!', 'ACTIVE']),
    quotedRow(['Activity:', 'Activity (counts)']),
    quotedRow(header),
    '',
    ...COUNTS.map((count, n) => quotedRow([n + 1, clock(date, 30 * n, start), clock(time, 30 * n, start), ...rowOf(count, n)])),
  ].join('\r\n');
}
const ENGLISH = {
  title: 'Actiware Export File  (Version 05.00 )',
  header: ['Line', 'Date', 'Time', 'Activity', 'Marker'],
  pattern: 'M/D/YYYY,h:mm:ss AP',
};

test('Actiware, in several languages', async () => {
  await assertCounts(actiware(ENGLISH));
  const french = {
    title: "Fichier d'exportation Actiware (Version 05.00)",
    header: ['Ligne', 'Date', 'Heure', 'Activité', 'Marqueur'],
  };
  await assertCounts(Buffer.from(actiware({ ...french, pattern: 'D/MM/YYYY,HH:mm:ss' }), 'latin1'));
  await assertCounts(actiware(ENGLISH).replace(/^("[^"]*",)("[^"]*",)("[^"]*",)/gm, '$3$1$2'));
  const start = '2025-02-01T01:00:00';
  await assertCounts(actiware({ ...ENGLISH, start }), { start });
});

test("Actiware's time off the wrist is a gap, even at the start", async () => {
  const header = ['Zeile', 'Datum', 'Zeit', 'Status „Nicht am Handgelenk“', 'Aktivität'];
  const rowOf = (count, n) => (n === 0 ? [0, 'kZ'] : [Number(n >= 100 && n < 110), count]);
  const text = actiware({ title: 'Actiware-Exportdatei (Version 05.00 )', header, pattern: 'DD.MM.YYYY,HH:mm:ss', rowOf });
  const { startTime, values } = await readCsv(text);
  const gaps = range(240).filter((n) => Number.isNaN(values.activity[30 * n]));
  assert.deepEqual([startTime, gaps], [START, [0, ...range(10, (n) => 100 + n)]]);
});

const actilife = (format, period, rows, start = START) =>
  csv(
    `------------ Data File Created By ActiGraph GT3X+ ActiLife v6.13.3 Firmware v1.9.2 date format ${format} Filter Normal -----------`,
    'Serial Number: X',
    `Start Time ${clock('HH:mm:ss', 0, start)}`,
    `Start Date ${clock(format.startsWith('d') ? 'DD/MM/YYYY' : 'M/D/YYYY', 0, start)}`,
    `Epoch Period (hh:mm:ss) ${period}`,
    'Download Time 09:00:00',
    'Download Date 2/2/2025',
    'Current Memory Address: 0',
    'Current Battery Voltage: 4.1     Mode = 13',
    '-'.repeat(50),
    ...rows,
  );

test("ActiLife's counts, with and without a header and times", async () => {
  const rows = (...patterns) => COUNTS.map((count, n) => [...patterns.map((pattern) => clock(pattern, 60 * n)), count, 1, 2, 0]);
  const forms = [
    rows(),
    ['Axis1,Axis2,Axis3,Steps', ...rows()],
    rows('M/D/YYYY', 'HH:mm:ss'),
    ['Date, Time, Axis1,Axis2,Axis3,Steps', ...rows('M/D/YYYY', 'HH:mm:ss')],
    ['TimeStamp,axis1,axis2,axis3,steps', ...rows('YYYY-MM-DDTHH:mm:ssZ')],
  ];
  for (const form of forms) await assertCounts(actilife('M/d/yyyy', '00:01:00', form), { stepS: 60 });
  await assertCounts(`sep=,\n${actilife('M/d/yyyy', '00:01:00', rows())}`, { stepS: 60 });
  const start = '2025-02-01T01:00:00';
  await assertCounts(actilife('dd/MM/yyyy', '00:01:00', rows(), start), { start, stepS: 60 });
});

const axesAt = (n) => [n % 5, 10 + (n % 3), 1000 - (n % 2)];
const accelerationRows = (rateHz, rowOf) => range(180 * rateHz, (n) => rowOf(n / rateHz, axesAt(n), n));

async function assertAcceleration(path, rateHz, start, codes = []) {
  const recording = await readAll(path);
  assert.deepEqual(
    [recording.signals, recording.startTime, codesOf(recording)],
    [[{ signal: 'acceleration', rateHz, channels: 3 }], start, codes],
  );
  assert.deepEqual(recording.values.acceleration, range(180 * rateHz).flatMap(axesAt));
}

test("ActiLife's raw acceleration, with and without a header and times", async () => {
  const header = 'Accelerometer X,Accelerometer Y,Accelerometer Z';
  const bare = accelerationRows(30, (_, axes) => axes);
  const timed = accelerationRows(30, (timeS, axes) => [clock('M/D/YYYY HH:mm:ss.fff', timeS), ...axes]);
  for (const rows of [bare, [header, ...bare], timed, [`Timestamp,${header}`, ...timed]]) {
    await assertAcceleration(scratchFile('raw.csv', actilife('M/d/yyyy at 30 Hz', '00:00:00', rows)), 30, START);
  }
});

test("an O2Ring's pulse, without its codes for no reading", async () => {
  const pulseAt = (n) => ({ 50: 65535, 51: 255, 52: '--' })[n] ?? 60;
  const rows = range(150, (n) => [clock('"hh:mm:ssAP MON D, YYYY"', 4 * n), 96, pulseAt(n), 0, 0, 0, '']);
  const result = await stage(
    scratchFile('ring.csv', csv('Time,SpO2(%),Pulse Rate(bpm),Motion,SpO2 Reminder,PR Reminder,', ...rows)),
  );
  assert.deepEqual([result.startTime, result.epochs.map(({ heartRate }) => heartRate)], [START, range(20, () => 60)]);
});

const phyphox = (sensor, unit) =>
  csv(
    ['"Time (s)"', ...['x', 'y', 'z'].map((axis) => `"${sensor} ${axis} (${unit})"`)],
    ...accelerationRows(20, (timeS, axes) => [timeS, ...axes].map((value) => value.toExponential(9).toUpperCase())),
  );
const PHYPHOX = {
  'Accelerometer.csv': phyphox('Acceleration', 'm/s^2'),
  'Gyroscope.csv': phyphox('', 'rad/s'),
  'Linear Acceleration.csv': phyphox('Linear Acceleration', 'm/s^2'),
  'meta/time.csv': csv('"event","experiment time","system time"', `"START",0.0E0,${UNIX_START.toExponential(9)}`),
};

test('phyphox: one file, or the whole export with its clock', async () => {
  await assertAcceleration(scratchFile('Raw Data.csv', PHYPHOX['Linear Acceleration.csv']), 20, undefined);
  await assertAcceleration(scratchFolder(PHYPHOX), 20, START, ['fileLeftOut', 'channelLeftOut']);
  const zipped = await stage(scratchFile('export.zip', zip(PHYPHOX)));
  assert.deepEqual([zipped.startTime, zipped.epochs.length, zipped.channels[0].name], [START, 6, 'Acceleration x (m/s^2)']);
});

test('Physics Toolbox, with seconds or the clock', async () => {
  const file = (timeOf) =>
    scratchFile('g.csv', csv('time,gFx,gFy,gFz,TgF', ...accelerationRows(20, (timeS, axes) => [timeOf(timeS), ...axes, 1])));
  await assertAcceleration(
    file((timeS) => timeS),
    20,
    undefined,
  );
  await assertAcceleration(
    file((timeS) => clock('HH:mm:ss:fff', timeS)),
    20,
    undefined,
  );
  await assertAcceleration(
    file((timeS) => clock('YYYY-MM-DD HH:mm:ss.fff0', timeS)),
    20,
    START,
  );
});

test('Sensor Logger: of all its files with x, y and z, the total acceleration', async () => {
  const file = (scale) =>
    csv(
      'time,seconds_elapsed,z,y,x',
      ...accelerationRows(20, (timeS, axes) => [
        `${Math.round(1000 * (UNIX_START + timeS))}000000`,
        timeS,
        ...axes.reverse().map((value) => scale * value),
      ]),
    );
  const files = {
    'Accelerometer.csv': file(2),
    'Gravity.csv': file(3),
    'Gyroscope.csv': file(4),
    'TotalAcceleration.csv': file(1),
  };
  await assertAcceleration(scratchFolder(files), 20, START, ['fileLeftOut', 'fileLeftOut', 'channelLeftOut']);
  await assertRefused(readAll(scratchFile('Gyroscope.csv', file(1))), /by its name, it holds no accelerometer.*--channel x=x/);
});

test("Polar Sensor Logger: the sensor's even clock, from the phone's first time", async () => {
  const delays = noise(180 * 25).map((value, n) => (n === 0 ? 0 : 0.4 + value / 5));
  const rows = accelerationRows(25, (timeS, axes, n) =>
    [clock('YYYY-MM-DDTHH:mm:ss.fff', timeS + delays[n]), `${599_616_000_000 + 40 * n}000000`, ...axes].join(';'),
  );
  const files = {
    'Polar_H10_1_ACC.txt': csv('Phone timestamp;sensor timestamp [ns];X [mg];Y [mg];Z [mg]', ...rows),
    'Polar_H10_1_MAGN.txt': csv('Phone timestamp;sensor timestamp [ns];X [G];Y [G];Z [G]', ...rows),
    'notes.txt': 'Slept well.\n',
  };
  await assertAcceleration(scratchFolder(files), 25, START);
  const withPulse = {
    ...files,
    'Polar_H10_1_HR.txt': csv('Phone timestamp;HR [bpm]', ...range(180, (n) => clock('YYYY-MM-DDTHH:mm:ss.fff;60', n))),
  };
  assert.equal(channelsOf(await readAll(scratchFolder(withPulse))).at(-1), 'heart_rate=HR [bpm]');
});

test('OpenLog Artemis, by its clock rather than by micros', async () => {
  const rows = accelerationRows(10, (timeS, axes, n) => [
    clock('MM/DD/YYYY,HH:mm:ss.fff', timeS).slice(0, -1),
    100_000 * n,
    ...axes,
    0,
    0,
    0,
    10,
    '',
  ]);
  await assertAcceleration(
    scratchFile('dataLog00001.TXT', csv('rtcDate,rtcTime,micros,aX,aY,aZ,gX,gY,gZ,output_Hz,', ...rows)),
    10,
    START,
  );
});
