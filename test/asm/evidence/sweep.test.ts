// As a signal gets worse, each figure stays right or says that it is not. All input is simulated.
// LULLWAVE_SWEEP_SEEDS=8 runs more nights, and each outcome is printed.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { stageRecording } from '../../../src/files/recording.js';
import { summarise } from '../../../src/night/summary.js';
import { isAhiWithheld, isAssessed } from '../../../src/night/warnings.js';
import { simulateNight } from '../../../src/simulator/index.js';
import { recordingOf, SENSORS, withGaps } from './degraded.js';

const SEEDS = Number(process.env.LULLWAVE_SWEEP_SEEDS ?? 2);
/** From a clear signal, past each sensor's `watchedDb`, down to none. */
const GAINS = {
  iq: [1, 0.13, 0.07, 0.03, 0],
  kit: [1, 0.1, 0.05, 0.02, 0.001],
  airflow: [1, 0.02, 0.01, 0.005, 0],
  belt: [1, 0.04, 0.02, 0.01, 0],
};
/** The share that is missing, and the length of each gap. */
const GAPS = [
  [0.02, 3],
  [0.3, 300],
  [0.6, 60],
];
const STAGES = [...Array(10).fill('wake'), 'light'];

const isWithin = (value, truth, share) => Math.abs(value - truth) <= share * truth;

for (const [sensor, gains] of Object.entries(GAINS)) {
  test(`${sensor}: the AHI is within 25 % or withheld, and the sleep within 15 % or warned of`, async (t) => {
    const misses = [];
    for (let seed = 1; seed <= SEEDS; seed++) {
      const scene = { seed, ahi: 20, durationS: 2 * 3600, stages: STAGES };
      const { stages, events } = simulateNight(scene);
      const truth = summarise(stages, events);
      const atGain = await SENSORS[sensor](scene);
      const tracks = await Promise.all(gains.map(async (gain) => [`gain ${gain}`, await atGain(gain)]));
      for (const gaps of GAPS) tracks.push([`gaps ${gaps}`, withGaps(tracks[0][1], ...gaps, seed)]);
      const outcomes = [];
      for (const [name, track] of tracks) {
        const result = await stageRecording(recordingOf(track));
        const { ahi, totalSleepMin } = result.summary;
        const ofSignal = result.warnings.filter(isAssessed);
        const isWarned = ofSignal.some(({ code }) => code !== 'ahiWithheld');
        const isAhiRight = ahi === null ? isAhiWithheld(result) || totalSleepMin === 0 : isWithin(ahi, truth.ahi, 0.25);
        const isSleepRight = isWarned || isWithin(totalSleepMin, truth.totalSleepMin, 0.15);
        const isTrustedIfClear = name !== 'gain 1' || (ahi !== null && ofSignal.length === 0);
        outcomes.push(`${name}: ${ahi} in ${totalSleepMin}${isWarned ? ', warned' : ''}`);
        if (!(isAhiRight && isSleepRight && isTrustedIfClear)) misses.push(`seed ${seed}, ${outcomes.at(-1)}`);
      }
      t.diagnostic(`seed ${seed}, truly AHI ${truth.ahi} in ${truth.totalSleepMin} min; ${outcomes.join('; ')}`);
    }
    assert.deepEqual(misses, []);
  });
}

test('iq: so it is in every posture', { todo: "a body's echoes hide shallow hypopneas, however clear the signal" }, async () => {
  const scene = { seed: 7, ahi: 20, durationS: 2 * 3600, stages: STAGES };
  const { stages, events } = simulateNight(scene);
  const { ahi } = (await stageRecording(recordingOf((await SENSORS.iq(scene))(1)))).summary;
  assert.ok(isWithin(ahi, summarise(stages, events).ahi, 0.25), `${ahi}`);
});
