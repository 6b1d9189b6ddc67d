// `npm run mutations`: breaks the published methods one at a time, and names the known answer that notices.
// All mutations are compiled into one module, each behind a switch. It exits with 1 if one goes unnoticed.
import { compileKernels } from '../../../scripts/kernels/compile.js';
import { wrapInstance } from '../../../src/files/wasm-kernels.js';
import { SLOTS, missesOf } from './answers.js';
import { BODY_ANSWERS } from './body.js';
import { BREATHING_ANSWERS } from './breathing.js';
import { SOUND_ANSWERS } from './sound.js';

const ANSWERS = { breathing: BREATHING_ANSWERS, body: BODY_ANSWERS, sound: SOUND_ANSWERS };

/** By file: what breaks, and the code before and after. A statement with nothing after it is removed. */
const BREAKS = {
  'breathing/window': [
    ['no burst mask', 'maskBursts(power);'],
    ['no flip of isolated mask values', 'before == at(WORK, second + 1)', 'false'],
    ['no shortest stretch', '(stretchEndS - stretchFirstS < SHORTEST_STRETCH_S)', '(false)'],
    ['no thresholding', 'DENOISE_SHARE * sqrt(power)', '<f32>0'],
    ['ten times the threshold', 'DENOISE_SHARE * sqrt(power)', '<f32>10 * DENOISE_SHARE * sqrt(power)'],
    ['the detail band one level lower', 'BREATHING_COUNT + 2 * stretchFirstS', '2 * stretchFirstS'],
  ],
  'breathing/rate': [
    ['no rate from the spectral peak', 'checkAgainstPeak(epoch, countBreaths(epoch))', 'countBreaths(epoch)'],
    ['no rate from breath intervals', 'taperedRate(start, exp(logs / count))', '<f32>NaN'],
  ],
  'breathing/variability': [
    [
      'entropy with r = 0.3',
      'ENTROPY_TOLERANCE * sqrt(variance(RATES, count))',
      '<f32>1.5 * ENTROPY_TOLERANCE * sqrt(variance(RATES, count))',
    ],
    ['entropy with m = 2 for m = 3', 'at(WORK, 1)', 'at(WORK, 0)'],
    ['a slope on linear frequencies', 'ln(<f32>(i + 1))', '<f32>(i + 1)'],
    ['events kept in the series', 'isDisturbed(breath)', 'false'],
    ['amplitudes not normalised', 'normalise(AMPLITUDES, count, AMPLITUDE_LIMIT);'],
  ],
  'events/record': [['recovery breaths kept in the series', 'endS + RECOVERY_S', 'endS']],
  'dsp/welch': [['no Hann window', '(0.5 - 0.5 * cosine)', '<f32>0.61']],
  'dsp/fluctuation': [['no detrending', '(product * product) / spread', '<f32>0']],
  'accelerometer/intake': [
    ['no high-pass', 'filterOf(axis).filterAll(VALUES, groups);'],
    ['no low-pass', 'filterOf(AXES + axis).filterAll(VALUES, groups);'],
  ],
  'movement/activity': [['a rise without the window before', 'logActivity(start - 2)', '<f32>0']],
  'heart/beats': [['doubtful beats kept', 'abs(interval - local) > clamp(4 * usualChange, 0.07 * local, 0.25 * local)', 'false']],
  'heart/tracker': [['no pulse from the radar', 'probability >= LEAST_PROBABILITY', 'false']],
  'heart/impostors': [
    ['no gate on beats that are locked to breaths', 'meanSlip < LEAST_SLIP', 'false'],
    ['no gate on beats as even as a machine', 'unchangedShare > MOST_UNCHANGED_SHARE', 'false'],
  ],
  'heart/variability': [
    ['no rhythm from breaths', 'drawBreaths(epoch)', 'false'],
    ['the high band from 0.09 Hz', 'logPower(HIGH_HZ, TOP_HZ, SHORT_COUNT)', 'logPower(MIDDLE_FROM_HZ, TOP_HZ, SHORT_COUNT)'],
    ['the low band up to 0.45 Hz', 'logPower(LOW_HZ, HIGH_HZ, SHORT_COUNT)', 'logPower(LOW_HZ, TOP_HZ, SHORT_COUNT)'],
    [
      'the very low band up to 0.15 Hz',
      'logPower(VERY_LOW_HZ, LOW_HZ, LONG_COUNT)',
      'logPower(VERY_LOW_HZ, HIGH_HZ, LONG_COUNT)',
    ],
  ],
  'heart/coupling': [['every breath locked', 'abs(a - b) < LOCK_TOLERANCE', 'true']],
  'sound/wiener': [
    ['no Wiener gain', 'expected / (1 + expected)', '<f32>1'],
    ['no memory of the last frame', 'MEMORY * at(CLEAN, band) * perNoise', '<f32>0'],
  ],
  'sound/rhythm': [
    ['an intensity without its line', '(1 + ((peak - 1) * <f32>lag) / <f32>period)', '<f32>0'],
    ['an intensity without R at the period', '(peak * total)', 'total'],
  ],
  'sound/periodicity': [['no periodicity', 'measureSpan();']],
  'sound/score': [
    [
      'the two mixtures swapped',
      'logDensity(0, traits) - logDensity(1, traits)',
      'logDensity(1, traits) - logDensity(0, traits)',
    ],
  ],
};

const groupOf = (file) =>
  /^(accelerometer|movement|heart)/.test(file) ? 'body' : file.startsWith('sound') ? 'sound' : 'breathing';
const breaks = Object.entries(BREAKS).flatMap(([file, list]) =>
  list.map(([name, before, after]) => ({ name: `${file}: ${name}`, group: groupOf(file), file, before, after })),
);
const answered = new Set(Object.values(ANSWERS).flatMap((answers) => answers.flatMap(({ features }) => Object.keys(features))));
const negations = [...answered].map((feature) => {
  const [group, slot] = feature.split('.');
  return { name: `${feature} negated`, group, feature, slot: SLOTS[group][slot] };
});
const mutations = [...breaks, ...negations];

function mutate(source, path) {
  breaks.forEach(({ name, file, before, after }, id) => {
    if (path !== `asm/${file}.ts`) return;
    if (!source.includes(before)) throw new Error(`${name}: the code that it changes is gone`);
    source = source.replaceAll(before, () =>
      after ? `((MUTATION == ${id} ? ${after} : ${before}))` : `if (MUTATION != ${id}) ${before}`,
    );
  });
  const negating =
    path === 'asm/state/io.ts' ? source.replace(/function setFeature\(.*\{/, '$& if (slot == NEGATED) value = -value;') : source;
  return `${negating}\n${['MUTATION', 'NEGATED'].map((name) => `@external('test', '${name}') declare const ${name}: i32;`).join('\n')}`;
}

const modules = {};
for (const name of ['core', 'sound']) {
  modules[name] = new WebAssembly.Module((await compileKernels(`asm/modules/${name}.ts`, ['--optimizeLevel', '2'], mutate)).wasm);
}

async function findWitness({ group, feature, slot = -1 }, id) {
  const loadKernels = (name) => wrapInstance(new WebAssembly.Instance(modules[name], { test: { MUTATION: id, NEGATED: slot } }));
  for (const answer of ANSWERS[group]) {
    if (answer.todo) continue;
    if ((!feature || feature in answer.features) && (await missesOf(answer, loadKernels)).length > 0) return answer.name;
  }
  return undefined;
}

for (const group of Object.keys(ANSWERS)) {
  const failing = await findWitness({ group }, -1);
  if (failing) throw new Error(`"${failing}" fails with no mutation`);
}
let caught = 0;
for (const [id, mutation] of mutations.entries()) {
  const witness = await findWitness(mutation, id);
  console.log(witness ? `caught  ${mutation.name}, by "${witness}"` : `MISSED  ${mutation.name}`);
  if (witness) caught++;
}
const slots = Object.entries(SLOTS).flatMap(([group, names]) =>
  Object.keys(names).flatMap((name) => (isNaN(name) ? `${group}.${name}` : [])),
);
console.log(
  `\n${caught} of ${mutations.length} caught. Slots with no answer here: ${slots.filter((slot) => !answered.has(slot)).join(', ')}`,
);
if (caught < mutations.length) process.exitCode = 1;
