// `npm run accuracy:staging`: prints the tables of docs/accuracy-staging.md, from ../shared/data.
import { METHODS, type Method } from '../../../src/protocol/epoch.js';
import { packagePath } from '../cli/package-root.js';
import { fixed, formatTable } from '../../../src/client/report/table.js';
import { kappaOf } from '../../../src/lab/staging/agreement.js';
import { evaluate, type Evaluation } from '../../../src/lab/staging/evaluation.js';
import { stageNight, type StagedNight } from '../../../src/lab/staging/measured-night.js';
import { BEAT_SETS, BREATHING_SETS, RECIPES } from '../../../src/lab/staging/recipes.js';
import { setsIn } from './sets.js';
import { DEFAULT_FOLDS, stageHeldOut } from '../../../src/lab/staging/trials.js';

const SETS: readonly (readonly string[])[] = [
  ['walch'],
  ...[...BEAT_SETS, ...BREATHING_SETS].map((set) => [set]),
  BREATHING_SETS,
];
const TASKS = ['wake', 'nonRem', 'deep', 'rem'];

const load = setsIn(packagePath('../shared/data'));
const staged = new Map<Method, StagedNight[]>([
  ['rules', (await load(...BREATHING_SETS)).map((night) => stageNight(night, { method: 'rules' }))],
]);
for (const recipe of RECIPES.filter(({ name }) => !name.endsWith('-sound'))) {
  console.error(`cross-validating ${recipe.name}`);
  const nights = stageHeldOut(await recipe.nights(load), recipe, { folds: DEFAULT_FOLDS });
  staged.set(recipe.method, [...(staged.get(recipe.method) ?? []), ...nights]);
}

const results: { set: string; evaluation: Evaluation }[] = [];
for (const sets of SETS) {
  const members = await load(...sets);
  for (const method of METHODS) {
    const nights = staged.get(method)?.filter(({ night }) => members.includes(night)) ?? [];
    if (nights.length > 0)
      results.push({ set: sets.join(' + '), evaluation: evaluate(nights, { method, model: null, folds: null, notes: [] }) });
  }
}

/** With light and deep sleep as one class. */
function threeClassKappa({ confusion }: Evaluation): number | null {
  if (confusion.length < 4) return null;
  const merged = confusion.map(([wake, light, deep, rem]) => [wake, light + deep, rem]);
  return kappaOf([merged[0], merged[1].map((count, i) => count + merged[2][i]), merged[3]]);
}

const agreement = results.map(({ set, evaluation }) => {
  const figures = [evaluation.kappa, evaluation.liveKappa, threeClassKappa(evaluation), evaluation.accuracy];
  return [set, evaluation.method, evaluation.epochs, ...figures.map((figure) => fixed(figure, 2))];
});
console.log(formatTable([['set', 'method', 'epochs', 'kappa', 'live', '3 classes', 'accuracy'], ...agreement]), '\n');

const tasks = results
  .filter(({ set, evaluation }) => evaluation.classes.length === 4 && !BREATHING_SETS.includes(set))
  .map(({ set, evaluation: { method, stages, calibration } }) => [
    set,
    method,
    ...TASKS.map((task) =>
      [stages[task].kappa, stages[task].precision, stages[task].recall].map((figure) => fixed(figure, 2)).join(' / '),
    ),
    fixed(calibration?.error ?? null, 2),
  ]);
console.log(formatTable([['set', 'method', 'wake', 'non-REM', 'deep', 'REM', 'calibration'], ...tasks]), '\n');

const sleep = results
  .filter(({ set }) => set === 'walch')
  .map(({ evaluation: { method, stages } }) => [
    method,
    ...[stages.sleep.recall, stages.sleep.specificity, stages.sleep.kappa].map((figure) => fixed(figure, 3)),
  ]);
console.log(formatTable([['walch, sleep against wake', 'sensitivity', 'specificity', 'kappa'], ...sleep]));
