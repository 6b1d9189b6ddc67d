// Nights in which there is nothing to find, and real nights in which there is, for every stager, live and final.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { BreathingFeature } from '../../../../asm/interface/breathing-features.js';
import { openRecording } from '../../../../hosts/node/formats/open-recording.js';
import { soundOf } from '../../../../src/lab/sound/simulated-nights.js';
import { measureNight, stageNight } from '../../../../src/lab/staging/measured-night.js';
import { simulateNight } from '../../../../src/simulator/index.js';
import { needsData } from '../../../support/needs.js';
import { recordingOf, shareOf } from '../../lab/support.js';

const NIGHT_S = 8 * 3600;
const HALF_HOUR = 60;
const BY_BREATHING = ['rules', 'lda', 'hmm', 'crf'];
const BY_HEART = ['lda', 'hmm', 'crf'];

/** Calls `check` with the stages of each method and pass. */
async function forEachStager(recording, methods, check) {
  const night = await measureNight({ name: 'control', person: 'control', stages: [] }, recording);
  for (const method of methods) {
    const staged = stageNight(night, { method });
    for (const pass of ['final', 'live'])
      check(
        staged[pass].map(({ stage }) => stage),
        `${method}, ${pass}`,
        pass,
      );
  }
}

function assertOneStage(stages, label) {
  const later = stages.slice(HALF_HOUR);
  const share = Math.max(...[...new Set(later)].map((stage) => shareOf(later, stage)));
  assert.ok(share >= 0.95, `${label}: ${share}`);
}

function assertOnlySleep(stages, label) {
  assert.ok(shareOf(stages.slice(HALF_HOUR), 'sleep') >= 0.95, `${label}: ${shareOf(stages.slice(HALF_HOUR), 'sleep')}`);
}

/** Five minutes of each of a real recording's signals, again and again for 8 hours. */
async function looped(path, fromS, wanted) {
  const recording = await openRecording(path);
  const tracks = recording.signals.filter(({ signal }) => wanted.includes(signal)).map((spec) => ({ ...spec, all: [] }));
  for await (const block of recording.blocks()) {
    const track = tracks.find(({ signal }) => signal === block.signal);
    for (const value of (track && block.samples) ?? []) track.all.push(value);
  }
  return recordingOf(
    tracks.map(({ signal, rateHz, channels, all }) => {
      const perS = rateHz * channels;
      const samples = Float32Array.from({ length: NIGHT_S * perS }, (_, i) => all[fromS * perS + (i % (300 * perS))]);
      return { signal, rateHz, channels, samples };
    }),
  );
}

test('five minutes of real breathing, looped for 8 hours, are `sleep`', async (t) => {
  const folder = needsData(t, 'cpap');
  if (!folder) return;
  // Steady breathing, and breathing with a pause in it.
  for (const [night, fromS] of [
    ['20250808', 3600],
    ['20251025', 7200],
  ]) {
    await forEachStager(await looped(join(folder, night), fromS, ['flow']), BY_BREATHING, assertOnlySleep);
  }
});

test('five minutes of a real heart, looped for 8 hours, have one stage', async (t) => {
  const folder = needsData(t);
  if (!folder) return;
  await forEachStager(await looped(join(folder, 'ucddb/ucddb002'), 9000, ['beats']), BY_HEART, assertOnlySleep);
  const wrist = await looped(join(folder, 'walch/1066528'), 9000, ['heartRate', 'activity']);
  await forEachStager(wrist, [...BY_HEART, 'actigraphy'], assertOneStage);
});

test('a simulated night of light sleep is `sleep`', async () => {
  const { recording } = simulateNight({ seed: 11, stages: 'light' });
  await forEachStager(recording, [...BY_BREATHING, 'actigraphy'], assertOnlySleep);
});

test('the simulated sound of light sleep has one stage', async (t) => {
  const found = {};
  const recording = soundOf({ seed: 12, stages: 'light', durationS: 3600, breathDb: 12 });
  await forEachStager(recording, ['hmm'], (stages, _, pass) => (found[pass] = stages));
  assertOneStage(found.final, 'final');
  await t.test('live', { todo: 'about one epoch in eight gets another stage' }, () => assertOneStage(found.live, 'live'));
});

for (const [lacking, other, seed] of [
  ['rem', 'deep', 13],
  ['deep', 'rem', 14],
]) {
  test(`a simulated night without ${lacking} sleep gets under 3 % of it, and still its ${other} sleep`, async () => {
    const stages = simulateNight({ seed }).stages.map((stage) => (stage === lacking ? 'light' : stage));
    await forEachStager(simulateNight({ seed, stages }).recording, BY_BREATHING, (found, label) => {
      assert.ok(shareOf(found, lacking) < 0.03, `${label}: ${shareOf(found, lacking)} ${lacking}`);
      assert.ok(shareOf(found, other) > 0.01, `${label}: ${shareOf(found, other)} ${other}`);
    });
  });
}

test('long real nights of airflow get both deep and REM sleep, and live no more REM than a night can hold', async (t) => {
  const folder = needsData(t, 'cpap');
  if (!folder) return;
  const remShares = [];
  for (const night of ['20250808', '20250910', '20251025']) {
    await forEachStager(await openRecording(join(folder, night)), BY_BREATHING, (stages, label, pass) => {
      const staged = stages.filter((stage) => stage !== 'unknown');
      const [deep, rem] = [shareOf(staged, 'deep'), shareOf(staged, 'rem')];
      const found = `${night}, ${label}: ${Math.round(100 * deep)} % deep, ${Math.round(100 * rem)} % REM`;
      t.diagnostic(found);
      assert.ok(pass === 'final' ? deep > 0.03 : rem < 0.28, found);
      if (pass === 'final') remShares.push({ night, rem, found });
    });
  }
  const assertRem = (night) => {
    for (const { rem, found } of remShares.filter((entry) => entry.night === night)) assert.ok(rem > 0.03, found);
  };
  ['20250808', '20251025'].forEach(assertRem);
  await t.test('REM in a broken night', { todo: 'next to none is found in 20250910' }, () => assertRem('20250910'));
});

test('an airflow sensor that works for a short while takes nothing from the stages of real beats', async (t) => {
  const folder = needsData(t, 'ucddb');
  if (!folder) return;
  const night = await measureNight({ name: 'beats', person: 'beats', stages: [] }, await openRecording(join(folder, 'ucddb002')));
  const rows = night.rows.map((row, i) =>
    i < 60 ? Object.assign(row.slice(), { [BreathingFeature.Irregularity]: Math.sin(i / 5) * 2 }) : row,
  );
  const stagesOf = (measured) =>
    stageNight(measured, {})
      .final.map(({ stage }) => stage[0])
      .join('');
  assert.equal(stagesOf({ ...night, rows }).slice(120), stagesOf(night).slice(120));
});
