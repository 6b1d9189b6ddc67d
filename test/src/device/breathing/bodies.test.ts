// Bodies of several reflectors, second sleepers, range bins and their jumps.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { openRecording } from '../../../../hosts/node/formats/open-recording.js';
import { stageRecording } from '../../../../src/files/recording.js';
import { studyRadar } from '../../../../src/lab/radar-study.js';
import { chestFromRecording, simulateNight } from '../../../../src/simulator/index.js';
import { needsData } from '../../../support/needs.js';
import { ASLEEP, newDevice, nightsOf } from '../support.js';
import { breath, gaussianSource, synthesise } from './synthetic.js';

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const ratesOf = ({ epochs }) => epochs.map(({ breathingRate }) => breathingRate);
const isAbout = (wanted) => (rate) => rate !== null && Math.abs(rate - wanted) <= 0.5;

/** I and Q of echoes, each as its size and its phase, with offsets and noise. */
function echoes(seed) {
  const noise = gaussianSource(seed);
  return (...parts) =>
    [Math.cos, Math.sin].map((wave) => parts.reduce((total, [size, phase]) => total + size * wave(phase), 900 + 2 * noise()));
}

test('echoes that draw a loop, a hook or a spiral give the rate, and no event', async () => {
  const iq = echoes(1);
  for (const [shape, swing, apart] of [
    ['loop', 0.5, Math.PI],
    ['hook', 2, 2],
    ['spiral', 5, 1],
  ]) {
    const frame = (t) =>
      iq([300, swing * breath(14, t)], [280, apart + swing * breath(14, t - 0.4)], [150, 0.4 * swing * breath(14, t - 0.2)]);
    const result = await stageRecording(synthesise('radar', 32, 300, frame));
    assert.ok(ratesOf(result).every(isAbout(14)), `${shape}: ${ratesOf(result)}`);
    assert.deepEqual([result.events, result.warnings], [[], []], shape);
  }
});

test('real breathing as six reflectors is much the same night as one reflector', async (t) => {
  const folder = needsData(t, 'cpap');
  if (!folder) return;
  const chests = [await chestFromRecording(await openRecording(join(folder, '20251025')))];
  const study = await studyRadar({ seeds: 2, scenes: ['shallow', 'deep', 'weak'], chests, durationS: 2 * 3600 });
  for (const [scene, nights] of Object.entries(study)) {
    const shown = `${scene}: ${JSON.stringify(nights)}`;
    for (const { ahiError, absentEpochs, rated, stillRated, wrongRates, warned } of nights) {
      assert.ok(ahiError !== null && ahiError <= 1.5 && absentEpochs === 0 && !warned.includes(true), shown);
      assert.ok(stillRated >= 0.9 * rated && wrongRates <= 0.03 * rated, shown);
    }
  }
});

test('a second sleeper withholds the AHI and says why; the same sleeper alone does not', async () => {
  for (const seed of [1, 2, 3]) {
    const scene = { seed, durationS: 5400, stages: 'light', rateHz: 32 };
    const alone = await stageRecording(simulateNight(scene).recording);
    const shared = await stageRecording(simulateNight({ ...scene, secondSleeper: 0.5 }).recording);
    assert.deepEqual([codesOf(alone), alone.summary.ahi === null], [[], false]);
    assert.deepEqual([codesOf(shared), shared.summary.ahi], [['secondSleeper', 'ahiWithheld'], null]);
  }
});

test("two rhythms: the stronger sleeper's rate is kept, and equals have none", async () => {
  const iq = echoes(2);
  const stage = (signal, frame) => stageRecording(synthesise(signal, 16, 1200, frame));
  const radar = (share) => stage('radar', (t) => iq([300, breath(13, t)], [300 * share, 1 + breath(16, t)]));
  const [weaker, equal] = [await radar(0.15), await radar(0.9)];
  const phase = await stage('phase', (t) => [breath(12, t) + 0.6 * breath(20.5, t)]);
  for (const result of [weaker, equal, phase]) assert.ok(codesOf(result).includes('secondSleeper'));
  assert.ok(ratesOf(weaker).every(isAbout(13)));
  for (const result of [equal, phase]) assert.deepEqual(new Set(ratesOf(result).slice(5)), new Set([null]));
});

test('a second sleeper who can no longer be seen is remembered for two hours, and then forgotten', async () => {
  const seenMin = 10;
  const frame = (t) => [breath(12, t) + (t < 60 * seenMin ? 0.6 * breath(20.5, t) : 0)];
  const { epochs } = await stageRecording(synthesise('phase', 5, 60 * (seenMin + 140), frame), { method: 'rules' });
  const isShared = epochs.slice(2 * seenMin).map(({ doubts = [] }) => doubts.includes('secondSleeper'));
  // The summed evidence takes some minutes to fade, and the two hours count from then.
  const rememberedMin = isShared.indexOf(false) / 2;
  assert.ok(rememberedMin >= 120 && rememberedMin <= 135, `remembered for ${rememberedMin} minutes`);
});

test('one sleeper with severe apnea is no second sleeper', async (t) => {
  const folder = needsData(t, 'santafe');
  if (!folder) return;
  const chest = await chestFromRecording(await openRecording(join(folder, 'slp60')));
  assert.ok(
    !codesOf(await stageRecording(simulateNight({ chest, breathMm: 5, rateHz: 32 }).recording)).includes('secondSleeper'),
  );
});

for (const seed of [2, 3]) {
  test(`a shared bed's warning and withheld AHI reach the phone through the device's log, seed ${seed}`, () => {
    const device = newDevice({ scene: { ...ASLEEP, seed, secondSleeper: 0.5 } });
    device.advance(5400);
    const [night] = nightsOf(device);
    assert.deepEqual([codesOf(night), night.summary.ahi], [['secondSleeper', 'ahiWithheld'], null]);
  });
}

test('of range bins, the nearest body within the distance is used, through its apneas too', async () => {
  const iq = echoes(3);
  const owner = (t) => (t >= 200 && t < 260 ? 0 : breath(15, t - 200));
  const bins = (near) =>
    synthesise('radar', 20, 480, (t) => [...iq(), ...iq([near, owner(t)]), ...iq(), ...iq([400, breath(21, t)])]);
  const rangeBins = { firstM: 0.3, stepM: 0.3 };
  assert.ok(ratesOf(await stageRecording(bins(100))).every(isAbout(21)), 'pairs that are not bins go by strength');
  for (const maxRangeM of [undefined, 0.6]) {
    const result = await stageRecording(bins(100), { rangeBins, maxRangeM });
    assert.ok(ratesOf(result).toSpliced(6, 3).every(isAbout(15)), `${ratesOf(result)}`);
    assert.deepEqual(
      result.events.map(({ type }) => type),
      ['apnea'],
    );
  }
  const beyond = await stageRecording(bins(0), { rangeBins, maxRangeM: 1 });
  assert.deepEqual([new Set(beyond.epochs.map(({ stage }) => stage)), codesOf(beyond)], [new Set(['absent']), ['outOfRange']]);
  await assert.rejects(stageRecording(bins(0), { maxRangeM: 1 }), /needs the distances/);
  await assert.rejects(stageRecording(bins(0), { rangeBins, maxRangeM: 0.2 }), /no range bin lies within 0.2 m/);
});

test('a spell in a weaker range bin is no event', async () => {
  const iq = echoes(4);
  for (const size of [30, 140]) {
    const frame = (t) => (t % 120 >= 95 ? iq([size, 2 + breath(15, t)], [500, 4]) : iq([300, breath(15, t)]));
    const { epochs, events } = await stageRecording(synthesise('radar', 20, 540, frame));
    assert.deepEqual(events, []);
    assert.ok(epochs.every(({ stage }) => stage !== 'absent'));
  }
});

test('real I/Q: jumps of range bin are no event, and a noisy continuous-wave clip holds a person', async (t) => {
  const folder = needsData(t, 'radar-clips');
  if (!folder) return;
  for (const clip of ['fmcw-27', 'cw-person']) {
    const result = await stageRecording(await openRecording(join(folder, `${clip}.csv`)));
    assert.deepEqual([result.events, codesOf(result).filter((code) => code !== 'ahiWithheld')], [[], []], clip);
    assert.ok(
      result.epochs.every(({ stage }) => stage !== 'absent' && stage !== 'unknown'),
      clip,
    );
    if (clip === 'fmcw-27')
      assert.ok(
        ratesOf(result)
          .slice(0, 2)
          .every((rate) => Math.abs(rate - 27) < 1),
      );
  }
});

test('a signal that clips at every breath warns of it', async () => {
  const { recording } = simulateNight({ durationS: 600, stages: 'light', reflectors: 1, breathMm: 5, echoCounts: 4000 });
  assert.ok(codesOf(await stageRecording(recording)).includes('clipping'));
});

test('the gasp that ends an apnea is no jump of range bin, so the apnea is scored', async () => {
  const events = [{ type: 'apnea', cause: 'central', startS: 600, durationS: 20 }];
  for (const seed of [6, 8, 18, 24, 30]) {
    const result = await stageRecording(
      simulateNight({ seed, durationS: 750, stages: 'light', movements: [], events }).recording,
    );
    assert.deepEqual(
      result.events.map(({ type }) => type),
      ['apnea'],
      `seed ${seed}`,
    );
  }
});
