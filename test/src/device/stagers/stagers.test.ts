import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BreathingFeature } from '../../../../asm/interface/breathing-features.js';
import { Scaling, WindowKind } from '../../../../asm/interface/model.js';
import { evaluate } from '../../../../src/lab/staging/evaluation.js';
import { emptyRows, stageNight } from '../../../../src/lab/staging/measured-night.js';
import { encodePass, NO_CHAIN } from '../../../../src/lab/staging/pass.js';
import { trainModel } from '../../../../src/lab/staging/train.js';
import { crossValidate, evaluateStager } from '../../../../src/lab/staging/trials.js';
import { modelOf, near, shareOf, TOY_SLOTS, toyNight } from '../../lab/support.js';

const nights = { main: Array.from({ length: 8 }, (_, seed) => toyNight(seed)), more: [] };
const quick = (method, options = {}) => ({
  method,
  name: 'toy',
  crf: { steps: 120, hidden: 4 },
  hmm: { densityWeight: 0.7 },
  ...options,
});
const models = Object.fromEntries(['lda', 'hmm', 'crf'].map((method) => [method, trainModel(nights, quick(method))]));
const withRows = (night, change) => ({
  ...night,
  rows: night.rows.map((row, i) => row.map((value, slot) => change(value, slot, i))),
});
const letters = (verdicts) => verdicts.map(({ stage }) => stage[0]).join('');

for (const [method, model] of Object.entries(models)) {
  test(`${method} learns, up to the longest night, and the same nights give the same bytes`, () => {
    const { kappa, liveKappa, epochs } = evaluateStager([toyNight(20, 1920)], { model });
    assert.ok(kappa > 0.5 && liveKappa > 0.35 && kappa > liveKappa && epochs === 1920, `${kappa}, live ${liveKappa}`);
    assert.deepEqual(trainModel(nights, quick(method)), model);
  });

  test(`${method} stages live from the past alone`, () => {
    const night = toyNight(21);
    const shorter = stageNight({ ...night, rows: night.rows.slice(0, 90) }, { model });
    assert.deepEqual(shorter.live, stageNight(night, { model }).live.slice(0, 90));
  });

  test(`${method} follows the sleeper's own level, and uses what is left when features go missing`, () => {
    const night = toyNight(22, 900);
    const kappaOf = (change) => evaluateStager([withRows(night, change)], { model }).kappa;
    const plain = kappaOf((value) => value);
    near(
      kappaOf((value, slot) => (TOY_SLOTS.includes(slot) ? 1.5 * value + 2 : value)),
      plain,
      0.05,
    );
    assert.ok(kappaOf((value, slot) => (slot === TOY_SLOTS[2] ? NaN : value)) > 0.35);
    assert.ok(kappaOf((value, slot, i) => (TOY_SLOTS.includes(slot) && i % 20 < 2 ? NaN : value)) > plain - 0.12);
  });
}

test("a model's bounds hold a long night's shares of deep and REM sleep, and leave a nap alone", () => {
  const model = trainModel(nights, quick('crf', { bounds: { deep: [45, 60], rem: [5, 20] } }));
  const sleep = letters(stageNight(toyNight(24, 900), { model }).final).replaceAll('w', '');
  near(shareOf([...sleep], 'd'), 0.47, 0.04);
  near(shareOf([...sleep], 'r'), 0.18, 0.04);
  const nap = toyNight(24, 200);
  assert.equal(letters(stageNight(nap, { model }).final), letters(stageNight(nap, { model: models.crf }).final));
});

test('an hmm of two stages says wake or sleep, and one of three never says deep', () => {
  const stagesOf = (stages) => {
    const model = trainModel(nights, quick('hmm', { hmm: { stages, densityWeight: 0.7 } }));
    return [...new Set(stageNight(toyNight(23, 600), { model }).final.map(({ stage }) => stage))].sort();
  };
  assert.deepEqual(
    [stagesOf(2), stagesOf(3)],
    [
      ['sleep', 'wake'],
      ['light', 'rem', 'wake'],
    ],
  );
});

test("lda's pattern pass mends impossible sequences, and heavy movement is wake", () => {
  const windows = [{ kind: WindowKind.Mean, from: 0, to: 0 }];
  const channels = [{ slot: TOY_SLOTS[0], evidence: 'pulse', scaling: Scaling.Fixed, centre: 0, spread: 1, windows }];
  // The feature is the stage's code, and each unit peaks at its own.
  const outputs = [0, 1, 2, 3].map((code) => ({ bias: -5 * code * code, weights: [0, 0, 0, 0, 10 * code] }));
  const model = modelOf('lda', encodePass({ windows, channels }, { ...NO_CHAIN, hidden: [], outputs }));
  const stage = (text) => {
    const rows = emptyRows(text.length).map((empty, i) =>
      Object.assign(empty.slice(), {
        [TOY_SLOTS[0]]: 'wldrM'.indexOf(text[i]) % 4 || Number(text[i] === 'M'),
        [BreathingFeature.Activity]: text[i] === 'M' ? 25 : 0,
      }),
    );
    return stageNight({ ...toyNight(1), rows }, { model });
  };
  const cases = {
    wwrrrrrww: 'wwwwwwwww',
    wwlwwllll: 'wwwwwllll',
    lllldllll: 'lllllllll',
    lrrrrlrrrrl: 'lrrrrrrrrrl',
    wwdddddll: 'wwlddddll',
    llllwllll: 'llllwllll',
    llllMllll: 'llllwllll',
  };
  for (const [raw, mended] of Object.entries(cases)) assert.equal(letters(stage(raw).final), mended, raw);
  assert.equal(letters(stage('wwrrl').live), 'wwlrl');
});

test('no fold learns from a night of the people that it stages', () => {
  // Labels that are right for one person and wrong for all others can only be matched by a leak.
  const rename = { wake: 'deep', deep: 'wake', light: 'rem', rem: 'light' };
  const odd = (seed) => ({
    ...toyNight(seed, 900),
    person: 'odd',
    stages: toyNight(seed, 900).stages.map((stage) => rename[stage]),
  });
  const result = crossValidate({ main: [...nights.main.slice(0, 3), odd(30), odd(31)], more: [odd(32), odd(33)] }, quick('lda'), {
    folds: 4,
  });
  assert.deepEqual(result.folds, [['odd'], ['toy0'], ['toy1'], ['toy2']]);
  assert.ok(
    result.nights.slice(3).every(({ kappa }) => kappa < 0),
    JSON.stringify(result.nights),
  );
});

test("an evaluation's figures are those worked out by hand", () => {
  const names = { w: 'wake', l: 'light', d: 'deep', r: 'rem', u: 'unknown' };
  const probabilities = { wake: 0.25, light: 0.25, deep: 0.25, rem: 0.25 };
  const staged = (scored, found) => {
    const final = [...found].map((letter) => ({ stage: names[letter], probabilities: letter === 'u' ? null : probabilities }));
    return { night: { name: scored, person: scored, stages: [...scored].map((letter) => names[letter]) }, live: final, final };
  };
  const result = evaluate([staged('wwllddrrul', 'wlllddrllu'), staged('wllr', 'wwlr')], {
    method: 'crf',
    model: null,
    folds: null,
    notes: [],
  });
  assert.deepEqual(result.confusion, [
    [2, 1, 0, 0],
    [1, 3, 0, 0],
    [0, 0, 2, 0],
    [0, 1, 0, 2],
  ]);
  assert.deepEqual([result.epochs, result.unstagedEpochs, result.accuracy], [12, 1, 0.75]);
  near(result.kappa, (12 * 9 - 39) / (144 - 39), 1e-12);
  assert.deepEqual([result.stages.rem.precision, result.stages.rem.recall, result.stages.sleep.specificity], [1, 2 / 3, 2 / 3]);
  assert.deepEqual(
    [result.calibration.brier, result.calibration.bins.light],
    [0.75, [{ probability: 0.25, observed: 1 / 3, epochs: 12 }]],
  );
  const { pairs, bias, limits } = result.figures.totalSleepMin;
  assert.deepEqual(
    [pairs, bias],
    [
      [
        [3.5, 3.5],
        [1.5, 1],
      ],
      -0.25,
    ],
  );
  near(limits[1], -0.25 + 1.96 * Math.sqrt(0.125), 1e-12);
});
