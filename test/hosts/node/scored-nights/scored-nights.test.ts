import assert from 'node:assert/strict';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { Random } from '../../../../src/simulator/random.js';
import { findScoredNights } from '../../../../hosts/node/scored-nights/find-nights.js';
import { readWfdbNotes } from '../../../../hosts/node/scored-nights/wfdb-annotations.js';
import { scratchFile, scratchFolder } from '../../../support/scratch.js';
import { edfFile, wfdbFile } from './scored-files.js';

// Written by wrann of the Python package wfdb 4.3, with skips and with chan, num and subtype fields; then with fs=100.
const NOTES =
  '015801fc570000ec0000db05005801f401fc310000ec0000dc05005801f804fc32204f41c85802f001fc780000ec00001405005800f801fc33' +
  '0000ec0000dc05005800f001fc520000ec01002048005801fc57000000';
const NOTES_AT_100_HZ = `005817fc23232074696d65207265736f6c7574696f6e3a203130300000ecffffffff0100${NOTES}`;
const STAGES_CSV = 'time_s,stage\n0,W\n30,N1\n60,?\n90,R\n';

const recording = (options = {}) => edfFile({ labels: ['Flow'], frames: new Array(150).fill(0), ...options });
const find = async (files) => findScoredNights([scratchFolder(files)]);
const brief = (nights) =>
  nights.map(({ name, person, stages }) => `${name} ${person} ${stages.map((stage) => stage[0]).join('')}`);

test("WFDB notes are read as the format's own library wrote them", () => {
  const texts = ['W', '1', '2 OA', 'x', '3', 'R', 'W'];
  for (const [hex, rateHz] of [
    [NOTES, 50],
    [NOTES_AT_100_HZ, 100],
  ]) {
    const expected = [1, 1500, 3000, 3200, 4500, 6000, 90000].map((sample, i) => ({ onsetS: sample / rateHz, text: texts[i] }));
    assert.deepEqual(readWfdbNotes(scratchFile('a.atr', Buffer.from(hex, 'hex')), 50), expected);
  }
});

test('damaged WFDB notes give a night or a message, never a crash', async () => {
  const random = new Random(1, 'notes');
  const edf = recording({ rateHz: 50 });
  const outcomes = new Set();
  for (let round = 0; round < 60; round++) {
    const notes = Buffer.from(NOTES, 'hex').map((byte) => (random.chance(0.03) ? random.between(0, 256) : byte));
    const files = { 'a.edf': edf, 'a.edf.atr': round % 5 === 0 ? notes.subarray(0, round) : notes };
    outcomes.add(
      await find(files).then(
        () => 'night',
        (error) => `${error.name} ${/a\.edf\.atr/.test(error.message)}`,
      ),
    );
  }
  assert.deepEqual([...outcomes].sort(), ['InputError true', 'night']);
});

test('folders of CSV files are nights, grouped into people by name or by people.csv', async () => {
  const names = ['set/slp01a', 'set/slp01b', 'set/slp67x', 'other/monday', 'other/tuesday'];
  const files = Object.fromEntries(names.map((name) => [`${name}/stages.csv`, STAGES_CSV]));
  const nights = await find({
    ...files,
    'other/people.csv': 'night,person\nmonday,A\ntuesday,A\n',
    'unscored/beats.csv': 'beat_s\n1\n',
  });
  assert.deepEqual(brief(nights), [
    'monday A wlur',
    'tuesday A wlur',
    'slp01a slp01 wlur',
    'slp01b slp01 wlur',
    'slp67x slp67 wlur',
  ]);
});

test('an EDF recording takes its stages from itself, a hypnogram with a like name, or WFDB notes', async () => {
  const notes = [
    [0, 60, 'Sleep stage W'],
    [60, 30, 'Sleep stage 4'],
    [75, 10, 'Arousal'],
    [120, 30, 'Sleep stage R'],
  ];
  const nights = await find({
    'SC4001E0-PSG.edf': recording(),
    'SC4001EC-Hypnogram.edf': edfFile({ notes }),
    'SC4002E0-PSG.edf': recording(),
    'SC4002EC-Hypnogram.edf': edfFile({ notes, startTime: '2020-01-01T23:01:00' }),
    'n1.edf': recording(),
    'n10.edf': recording({
      notes: [
        [0, null, 'Sleep stage N2'],
        [90, null, 'Sleep stage W'],
      ],
    }),
    'n1_stages.edf': edfFile({ notes }),
    'sbj01.edf': recording({ rateHz: 50 }),
    'sbj01.edf.atr': wfdbFile('W123R'),
  });
  const expected = ['SC4001E0-PSG SC400 wwdur', 'SC4002E0-PSG SC400 uuwwdur', 'n1 n1 wwdur', 'n10 n10 lllw', 'sbj01 sbj01 wlldr'];
  assert.deepEqual(brief(nights).sort(), expected);
});

test('a lone hypnogram scores its folder, and a table of hypnograms has no recordings', async () => {
  const folder = scratchFolder({
    'home/beats.csv': 'beat_s\n1\n',
    'home/scored.edf': edfFile({ notes: [[0, 60, 'Sleep stage 2']] }),
    'priors.csv': 'night,scorer,stages\nA,1,W123R?\n',
  });
  const nights = await findScoredNights([folder, join(folder, 'home')]);
  assert.deepEqual(brief(nights), ['home home ll', 'A A wlldru']);
  assert.deepEqual(
    nights.map(({ path }) => path && basename(path)),
    ['home', undefined],
  );
});

test('what cannot be paired or holds no stages is refused by name', async () => {
  const hypnogram = edfFile({ notes: [[0, 60, 'Sleep stage 2']] });
  await assert.rejects(find({ 'a.edf': recording() }), /no scored night/);
  await assert.rejects(find({ 'a.edf': recording(), 'b.edf': recording(), 'c.edf': hypnogram }), /c\.edf.*no single recording/);
  await assert.rejects(find({ 'a.edf': recording(), 'a.edf.atr': wfdbFile('xyz') }), /a\.edf\.atr.*none of its notes/);
});
