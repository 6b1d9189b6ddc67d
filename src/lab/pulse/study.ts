// Fits the pulse tracker to people with an ECG, and tries it on each of them with weights fitted to the others.
import type { LoadKernels } from '../../device/kernels/module.js';
import { simulateNight } from '../../simulator/night.js';
import type { SceneOptions } from '../../simulator/options.js';
import { EPOCH_S } from '../../protocol/epoch.js';
import { asIq, checkOf, thinned, withArousals, type Chest } from './chest.js';
import { fitWeights } from './fit.js';
import { breathingAlone, fanBeside, noiseAlone } from './no-heart.js';
import { errorsOf, figuresOf, framesOf, WRONG_BPM, type Check, type Errors, type Frame, type OpenCore } from './trial.js';

const FITTED_CONTROLS = 80;
const FITTED_FANS = 48;
/** The real people sat awake at 77 GHz. In a sleeper's I/Q the vibration is often under the noise, which these teach. */
const FITTED_SLEEPERS = 30;
const BOARD_HZ = 1024;
const CONTROL_S = 130;
const SIMULATED_SLEEPERS = 40;
const SIMULATED_S = 420;

const range = (count: number, first = 0): number[] => Array.from({ length: count }, (_, i) => first + i);

const FORMS: Readonly<Record<string, (chest: Chest) => Check>> = {
  'as recorded': checkOf,
  'slowed, with arousals': (chest) => checkOf(withArousals(chest)),
  'every 5th frame': (chest) => checkOf(thinned(chest, 5)),
  'as simulated I/Q': (chest) => checkOf(chest, asIq),
};

/** The simulator knows its rate for each epoch only, so the errors of 5 s hold the heart's own changes too. */
export function simulatedCheck(options: SceneOptions): Check {
  const night = simulateNight(options);
  const rates = night.rates();
  return { recording: night.recording, truth: (startS) => rates[Math.floor(startS / EPOCH_S)]?.heartRate ?? NaN };
}

function line(name: string, all: readonly Errors[]): string {
  const percent = (share: number): string => `${(100 * share).toFixed(1)} %`;
  const cells = (['shown', 'staged'] as const).flatMap((gate) => {
    const { share, wrong, median } = figuresOf(all.flatMap((errors) => errors[gate]));
    return [percent(share), percent(wrong), median?.toFixed(1) ?? ''];
  });
  return `| ${[name, all.flatMap(({ shown }) => shown).length, ...cells].join(' | ')} |`;
}

/** Yields the lines of a table, and returns the weights fitted to everyone. */
export async function* studyPulse(
  people: readonly Chest[],
  checks: Readonly<Record<string, readonly Check[]>>,
  openCore: () => OpenCore,
): AsyncGenerator<string, number[]> {
  const framesOfAll = async (all: readonly Check[]): Promise<Frame[]> =>
    (await Promise.all(all.map((check) => framesOf(check, openCore())))).flat();
  const tryWith = (weights: readonly number[], check: Check): Promise<Errors> => {
    const core = openCore();
    core.write(core.exports.pulseWeights(), Float32Array.from(weights));
    return errorsOf(check, (() => core) as LoadKernels);
  };
  const withoutHeart = await framesOfAll([
    ...range(FITTED_CONTROLS).map((seed) => checkOf((seed % 11 === 10 ? noiseAlone : breathingAlone)(seed, CONTROL_S))),
    ...range(FITTED_FANS).map((seed) => fanBeside(seed, CONTROL_S, { rateHz: seed % 4 < 2 ? 64 : BOARD_HZ })),
  ]);
  const frames = await Promise.all(people.map((person) => framesOfAll([checkOf(person), checkOf(withArousals(person))])));
  const simulated = await framesOfAll(
    range(FITTED_SLEEPERS, SIMULATED_SLEEPERS + 1).map((seed) => simulatedCheck({ seed, durationS: CONTROL_S, stages: 'light' })),
  );
  const fitTo = (real: readonly Frame[][]): number[] => fitWeights([...real.flat(), ...simulated], withoutHeart);
  const leftOut = people.map((_, i) => fitTo(frames.filter((_, other) => other !== i)));
  const weights = fitTo(frames);

  yield `| input | epochs | shown | over ${WRONG_BPM} off | median error | 5 s for the stager | over ${WRONG_BPM} off | median error |`;
  yield `|---${'|--:'.repeat(7)}|`;
  for (const [name, form] of Object.entries(FORMS)) {
    const errors = await Promise.all(people.map((person, i) => tryWith(leftOut[i], form(person))));
    if (form === checkOf) yield* people.map((person, i) => line(person.name, [errors[i]]));
    yield line(`all people, each left out: ${name}`, errors);
  }
  const made = {
    'made-up breathing with no heart': range(200, FITTED_CONTROLS).map((seed) => checkOf(breathingAlone(seed, 300))),
    'simulated fan and breathing, no heart': range(40, FITTED_FANS).map((seed) => fanBeside(seed, 300, { rateHz: BOARD_HZ })),
    'the same, folded by sampling at 64 Hz': range(40, FITTED_FANS).map((seed) => fanBeside(seed, 300)),
    'simulated sleepers': range(SIMULATED_SLEEPERS, 1).map((seed) =>
      simulatedCheck({ seed, durationS: SIMULATED_S, stages: 'light' }),
    ),
  };
  for (const [name, group] of Object.entries({ ...checks, ...made })) {
    const errors: Errors[] = [];
    for (const check of group) errors.push(await tryWith(weights, check));
    yield line(name, errors);
  }
  return weights;
}
