// Real nights, by person. docs/accuracy-staging.md has the figures.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { RECIPES } from '../../../src/lab/staging/recipes.js';
import { setsIn } from '../../../hosts/node/rebuild/sets.js';
import { trainModel } from '../../../src/lab/staging/train.js';
import { crossValidate, evaluateStager } from '../../../src/lab/staging/trials.js';
import { builtInModel } from '../../../src/device/stagers/built-in.js';
import { needsData } from '../../support/needs.js';

const recipeOf = (name) => RECIPES.find((recipe) => recipe.name === name);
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
    const { kappa, liveKappa, calibration } = crossValidate(nights, recipeOf(name), { folds: 3 });
    t.diagnostic(`kappa ${kappa.toFixed(3)}, live ${liveKappa.toFixed(3)}, calibration error ${calibration.error.toFixed(3)}`);
    assert.ok(kappa >= least && liveKappa >= leastLive && calibration.error < 0.1);
  });
}

test('live, the built-in radar model agrees with the breathing nights at least as well as `rules`', async (t) => {
  if (!needsSets(t)) return;
  const nights = await load('ucddb-breaths', 'santafe');
  const [crf, rules] = ['crf', 'rules'].map((method) => evaluateStager(nights, { method }).liveKappa);
  assert.ok(crf >= rules, `${crf} against ${rules}`);
});

// They read every kind of real evidence between them, so a change to the features shows here: run `npm run models`.
for (const name of ['actigraphy', 'lda-radar', 'hmm-beats', 'crf-radar']) {
  test(`${name} is rebuilt byte for byte`, async (t) => {
    if (!needsSets(t)) return;
    const recipe = recipeOf(name);
    assert.ok(Buffer.from(trainModel(await recipe.nights(load), recipe)).equals(builtInModel(name)));
  });
}
