// Real nights, by person. docs/accuracy.md has the figures.
// This is the longest test, and files run in the order of their paths. From here it starts first, so no core waits for it at the end.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BodyFeature } from '../../asm/interface/body-features.js';
import { recipeOf } from '../../src/lab/staging/recipes.js';
import { setsIn } from '../../hosts/node/rebuild/sets.js';
import { trainModel } from '../../src/lab/staging/train.js';
import { crossValidate, evaluateStager, isKnownToBuiltIn } from '../../src/lab/staging/trials.js';
import { builtInModel } from '../../src/device/stagers/built-in.js';
import { needsData } from '../support/needs.js';

let load;

function needsSets(t) {
  const folder = needsData(t);
  return folder && (load ??= setsIn(folder));
}

for (const [set, more, name, least, leastLive] of [
  ['walch', [], 'crf-wrist', 0.52, 0.46],
  ['ucddb', ['slpdb'], 'crf-beats', 0.45, 0.38],
]) {
  test(`the default method reaches kappa ${least} on ${set}`, async (t) => {
    if (!needsSets(t)) return;
    const nights = { ...(await recipeOf(name).nights(load)), main: await load(set), more: await load(...more) };
    const { kappa, liveKappa, calibration, figures } = crossValidate(nights, recipeOf(name), { folds: 3 });
    t.diagnostic(`kappa ${kappa.toFixed(3)}, live ${liveKappa.toFixed(3)}, calibration error ${calibration.error.toFixed(3)}`);
    assert.ok(kappa >= least && liveKappa >= leastLive && calibration.error < 0.1, 'kappa, live kappa or calibration');
    const { bias, correlation } = figures.sleepLatencyMin;
    assert.ok(Math.abs(bias) < 10, `the time to sleep is off by ${bias} minutes`);
    assert.ok(correlation > 0.2, `the time to sleep does not follow the night: ${correlation}`);
  });
}

test('on people whom it has not seen, the built-in radar model is set beside `rules`, and its time to sleep is unbiased', async (t) => {
  if (!needsSets(t)) return;
  const nights = await load('ucddb-breaths', 'santafe');
  assert.equal(isKnownToBuiltIn(nights, 'crf'), false);
  const [crf, rules] = ['crf', 'rules'].map((method) => evaluateStager(nights, { method }));
  t.diagnostic(`kappa ${crf.kappa} against ${rules.kappa}, live ${crf.liveKappa} against ${rules.liveKappa}`);
  await t.test('live', { todo: 'it is under 0.01 behind' }, () => {
    assert.ok(crf.liveKappa >= rules.liveKappa, `${crf.liveKappa} against ${rules.liveKappa}`);
  });
  for (const set of ['ucddb-breaths', 'santafe']) {
    const { bias } = evaluateStager(await load(set), {}).figures.sleepLatencyMin;
    assert.ok(Math.abs(bias) < 10, `${set}: the time to sleep is off by ${bias} minutes`);
  }
});

test('real pulse and breaths through a simulated radar are staged, for two patients whom the model has not seen', async (t) => {
  if (!needsSets(t)) return;
  const nights = await load.throughRadar('ucddb-breaths', 'ucddb');
  const { kappa } = evaluateStager(nights, {});
  const noPulse = nights.map((night) => ({ ...night, rows: night.rows.map((row) => row.slice().fill(NaN, BodyFeature.Pulse)) }));
  const byBreathing = evaluateStager(noPulse, {}).kappa;
  assert.ok(nights.length === 2 && kappa > Math.max(0.4, byBreathing + 0.05), `${kappa}, and ${byBreathing} without the pulse`);
  await t.test('kappa 0.45', { todo: 'not reached' }, () => assert.ok(kappa >= 0.45, `${kappa}`));
});

test('real pulse and movement through a simulated radar get stages, though the breathing is even', async (t) => {
  if (!needsSets(t)) return;
  // A regression check: the model was fitted to these people. `npm run accuracy:staging -- radar` leaves them out.
  const { kappa } = evaluateStager(await load.throughRadar('walch'), {});
  assert.ok(kappa >= 0.45, `${kappa}`);
});

// They read every kind of real evidence between them, so a change to the features shows here: run `npm run models`.
for (const name of ['actigraphy', 'lda-radar', 'hmm-beats', 'crf-radar']) {
  test(`${name} is rebuilt byte for byte`, async (t) => {
    if (!needsSets(t)) return;
    const recipe = recipeOf(name);
    assert.ok(Buffer.from(trainModel(await recipe.nights(load), recipe)).equals(builtInModel(name)));
  });
}
