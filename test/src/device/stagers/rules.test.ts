import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BreathingFeature } from '../../../../asm/interface/breathing-features.js';
import { Size, Status } from '../../../../asm/interface/layout.js';
import { loadWasmKernels } from '../../../../src/client/wasm-kernels.js';
import { RulesStager } from '../../../../src/device/stagers/rules.js';
import { runWhole } from '../../../../src/device/night/slices.js';

/** The final stages' first letters, for epochs of the given features. */
function revise(epochs) {
  const core = loadWasmKernels('core');
  const letters = [];
  const load = (offset) => {
    const { rate, decibels = 30, activity = 0, lowPower = NaN } = epochs[offset];
    const row = new Float32Array(Size.Features).fill(NaN);
    row[BreathingFeature.Status] = Status.Usable;
    row[BreathingFeature.Rate] = rate;
    row[BreathingFeature.SignalToNoise] = decibels;
    row[BreathingFeature.Activity] = activity;
    row[BreathingFeature.RateLowPower] = lowPower;
    core.write(core.exports.rowAddress(), row);
  };
  runWhole(new RulesStager(core).revise({ count: epochs.length, load }, (_, { stage }) => letters.push(stage[0])));
  return letters.join('');
}

const unsteady = (count, more = {}) => Array.from({ length: count }, (_, n) => ({ rate: n % 2 ? 12 : 18, ...more }));
const steady = (count) => Array.from({ length: count }, () => ({ rate: 15 }));
const share = (letters, letter) => letters.split(letter).length / letters.length;

test('rates that span 0.7 are light at the strict limit, and deep at the loose one', () => {
  const night = (decibels) => [...unsteady(14), ...[14.4, 14.8, 15.1, 14.9, 14.7, 14.6].map((rate) => ({ rate, decibels }))];
  assert.equal(revise(night(30)).slice(14), 'llllll');
  assert.equal(revise(night(12)).slice(14), 'dddddd');
});

test('a deep run of fewer than five epochs is light, at the end of the night too', () => {
  assert.equal(revise([...unsteady(14), ...steady(4)]).slice(14), 'llll');
  assert.equal(revise([...unsteady(14), ...steady(5)]).slice(14), 'ddddd');
});

test('the limit adapts to a sleeper with too little or too much deep sleep', () => {
  const wavering = (size) => Array.from({ length: 600 }, (_, n) => ({ rate: 15 + (n % 2) * size * (1 + (n % 60) / 20) }));
  for (const size of [0.1, 0.7]) {
    const deep = share(revise(wavering(size)), 'd');
    assert.ok(deep >= 0.05 && deep <= 0.4, `${size}: ${deep}`);
  }
});

test('much movement is wake, and so is a lone still epoch within it', () => {
  const letters = revise([...unsteady(20), ...[25, 25, 0, 25, 25].map((activity) => ({ rate: NaN, activity })), ...unsteady(20)]);
  assert.equal(letters.slice(20, 25), 'wwwww');
  assert.equal(letters.at(-1), 'l');
});

test('variable breathing is REM late in the night, and never straight after falling asleep', () => {
  const [calm, variable] = [{ lowPower: -6 }, { lowPower: -3 }];
  const letters = revise([
    ...unsteady(30, calm),
    ...unsteady(30, variable),
    ...unsteady(300, calm),
    ...unsteady(40, variable),
    ...unsteady(40, calm),
  ]);
  assert.doesNotMatch(letters.slice(0, 340), /r/);
  assert.match(letters.slice(365, 390), /^r+$/);
});
