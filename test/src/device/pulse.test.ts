// The radar's pulse tracker. Agreement with the simulator is a regression check; `npm run pulse` measures it on real people.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { BodyFeature } from '../../../asm/interface/body-features.js';
import { openRecording } from '../../../hosts/node/formats/open-recording.js';
import { readClips } from '../../../hosts/node/scored-nights/ecg-chests.js';
import { checkOf } from '../../../src/lab/pulse/chest.js';
import { breathingAlone, fanBeside, noiseAlone } from '../../../src/lab/pulse/no-heart.js';
import { simulatedCheck } from '../../../src/lab/pulse/study.js';
import { errorsOf, figuresOf } from '../../../src/lab/pulse/trial.js';
import { chestFromRecording, simulateNight } from '../../../src/simulator/index.js';
import { Random } from '../../../src/simulator/random.js';
import { samplesOf } from '../../asm/evidence/degraded.js';
import { needsData } from '../../support/needs.js';
import { recordingOf, rowsOf, timesOf } from '../lab/support.js';

/** The fit saw none of these. */
const seeds = (count) => Array.from({ length: count }, (_, i) => 1001 + i);
const sceneCheck = (options) => ({ recording: simulateNight({ stages: 'light', ...options }).recording, truth: () => 0 });

async function figures(checks) {
  const all = [];
  for (const check of checks) all.push(await errorsOf(check));
  const [shown, staged] = ['shown', 'staged'].map((gate) => figuresOf(all.flatMap((errors) => errors[gate])));
  return { shown, staged, text: JSON.stringify({ shown, staged }) };
}

/** The stager's gate is the loose one, so it may let a stray rate by. */
async function assertNoPulse(checks, mostStaged = 0.02) {
  const { shown, staged, text } = await figures(checks);
  assert.ok(shown.share === 0 && staged.share <= mostStaged, text);
}

/** Uneven breaths and noise, with a jolt at each beat. */
function chestWith(beats, rateHz, durationS) {
  const random = new Random(1, 'chest');
  const millimetres = Array.from({ length: rateHz * durationS }, (_, frame) => {
    const timeS = frame / rateHz;
    return 1.5 * Math.sin(1.4 * timeS + 2 * Math.sin(timeS / 9)) + 0.01 * random.normal();
  });
  for (const beatS of beats)
    for (let frame = Math.ceil(beatS * rateHz); frame < Math.min((beatS + 0.3) * rateHz, millimetres.length); frame++)
      millimetres[frame] += 0.1 * Math.sin((Math.PI * (frame / rateHz - beatS)) / 0.3) ** 2;
  return { name: 'chest', rateHz, millimetres, beats };
}

const calmBeats = timesOf(320, (timeS) => 0.95 + 0.03 * Math.sin(timeS / 4));

test('a pulse is found in a phase at any rate from 8 Hz, and none in a slower one', async () => {
  for (const rateHz of [8, 10, 20, 33.3, 200]) {
    const { shown, staged, text } = await figures([checkOf(chestWith(calmBeats, rateHz, 300))]);
    assert.ok(shown.share >= 0.8 && shown.median < 0.5 && staged.wrong === 0, `${rateHz} Hz: ${text}`);
  }
  await assertNoPulse([checkOf(chestWith(calmBeats, 5, 300))], 0);
});

test("the stager's rates follow an arousal of 18 a minute in 10 s, in size and on time", async () => {
  const arousal = (timeS) => Math.max(0, Math.min((timeS - 120) / 10, 1, (160 - timeS) / 20));
  const beats = timesOf(320, (timeS) => 60 / (58 + 18 * arousal(timeS) + Math.sin(timeS / 4)));
  const { staged } = await errorsOf(checkOf(chestWith(beats, 50, 300)));
  const during = staged.slice(20, 36);
  assert.ok(
    during.every((error) => error !== null && error < 3),
    `${during}`,
  );
});

test("a phase that steps at each change of range bin gives the heart's rate, not the steps'", async () => {
  const random = new Random(1, 'steps');
  const stepped = (chest) => {
    let offset = 0;
    const millimetres = chest.millimetres.map((mm, frame) => mm + (offset += frame % 64 ? 0 : random.between(-1, 1)));
    return checkOf({ ...chest, millimetres });
  };
  const { shown, text } = await figures([stepped(chestWith(calmBeats, 50, 300))]);
  assert.ok(shown.share >= 0.8 && shown.wrong === 0, text);
  await assertNoPulse([stepped(chestWith([], 50, 300))]);
});

test('the certainty is 1 from a sensor of the heart, and missing with no pulse', async () => {
  const chest = chestWith(
    calmBeats.filter((timeS) => timeS < 150),
    50,
    300,
  );
  const phase = { signal: 'phase', rateHz: 50, samples: chest.millimetres };
  const wrist = { signal: 'heartRate', samples: Array.from({ length: 300 }, (_, second) => (second < 30 ? 80 : NaN)) };
  const rows = await rowsOf(recordingOf([phase, wrist]));
  const found = [0, 3, 8].map((epoch) => [
    60 * Math.exp(rows[epoch][BodyFeature.Pulse]),
    rows[epoch][BodyFeature.PulseCertainty],
  ]);
  assert.deepEqual([Math.round(found[0][0]), found[0][1]], [80, 1]);
  assert.ok(Math.abs(found[1][0] - 63) < 1.5 && found[1][1] > 0.9, `the radar fills in: ${found[1]}`);
  assert.deepEqual(found[2], [NaN, NaN]);
});

test('a simulated pulse is about as hard to find as a real one', async () => {
  const { shown, staged, text } = await figures(
    seeds(30).map((seed) => simulatedCheck({ seed, durationS: 300, stages: 'light' })),
  );
  assert.ok(shown.share > 0.4 && shown.share < 0.8 && shown.wrong < 0.03, text);
  assert.ok(staged.share > 0.65 && staged.share < 0.92 && staged.wrong < 0.1, text);
});

test('a pulse is followed through apneas, in which noise outdoes the breathing', async (t) => {
  const events = Array.from({ length: 8 }, (_, i) => ({ type: 'apnea', cause: 'central', startS: 70 + 60 * i, durationS: 30 }));
  const scene = { durationS: 600, stages: 'light', movements: [], events, heartMm: 0.15, breathMm: 4 };
  const { staged, text } = await figures(seeds(4).map((seed) => simulatedCheck({ seed, ...scene })));
  assert.ok(staged.share > 0.8, text);
  const noisier = await figures(seeds(4).map((seed) => simulatedCheck({ seed, ...scene, noiseCounts: 5 })));
  await t.test('in more noise', { todo: 'about a quarter is lost' }, () => assert.ok(noisier.staged.share > 0.85, noisier.text));
});

/** A sleeper whose heartbeat is clear for five minutes, and then of this size. Only the later time is checked. */
async function fadingTo(heartMm, seed) {
  const scene = { seed, durationS: 900, stages: 'light', movements: [], tremorMm: 0.028 };
  const [clear, later] = [0.25, heartMm].map((size) => simulatedCheck({ ...scene, heartMm: size }));
  const [spec] = later.recording.signals;
  const samples = await samplesOf(later.recording);
  samples.set((await samplesOf(clear.recording)).subarray(0, 300 * spec.rateHz * spec.channels));
  const truth = (startS) => (startS < 330 ? NaN : heartMm && later.truth(startS));
  return { recording: recordingOf([{ ...spec, samples }]), truth };
}

test('a pulse that fades is followed while it shows, and noise seldom goes on with one that has vanished', async () => {
  const { staged, text } = await figures(await Promise.all(seeds(8).map((seed) => fadingTo(0.05, seed))));
  assert.ok(staged.share > 0.5 && staged.wrong < 0.05, text);
  await assertNoPulse(await Promise.all(seeds(8).map((seed) => fadingTo(0, seed))), 0.08);
});

test('the kit gives no pulse, however clear', async () => {
  await assertNoPulse([sceneCheck({ sensor: 'mr60bha2', heartMm: 1, durationS: 300 })], 0);
});

test('an empty room has no pulse, with noise, hum or a fan', async () => {
  const rooms = seeds(12).map((seed) => fanBeside(seed, 300, { empty: true }));
  await assertNoPulse([...rooms, ...seeds(10).map((seed) => checkOf(noiseAlone(seed, 300)))], 0);
});

test('a fan beside a chest with no heartbeat gives no pulse, steady or oscillating, at any speed', async () => {
  await assertNoPulse(seeds(16).map((seed) => fanBeside(seed, 180, { rateHz: 1024 })));
});

test('nor does one whose blades fold into the band, in samples that no filter came before', async () => {
  await assertNoPulse(seeds(30).map((seed) => fanBeside(seed, 240)));
});

test('breathing with harmonics and no heartbeat has no pulse', async () => {
  await assertNoPulse(seeds(60).map((seed) => checkOf(breathingAlone(seed, 240))));
  const chests = seeds(12).map((seed) => sceneCheck({ seed, durationS: 300, heartMm: 0, tremorMm: seed % 2 ? 0.03 : 0 }));
  await assertNoPulse(chests);
});

test('real breathing through the simulated radar, with no heartbeat, has no pulse', async (t) => {
  const folder = needsData(t, 'cpap');
  if (!folder) return;
  const checks = [];
  for (const [seed, night] of ['20250110', '20250808', '20251025'].entries()) {
    const chest = await chestFromRecording(await openRecording(join(folder, night)));
    checks.push(sceneCheck({ seed, chest, stages: undefined, durationS: 3600, heartMm: 0 }));
  }
  await assertNoPulse(checks);
});

test("what is shown of real 10 Hz clips agrees with their recordings' ECG", async (t) => {
  const folder = needsData(t, 'mmwave-heart');
  if (!folder) return;
  const { shown, staged, text } = await figures(await readClips(join(folder, '..')));
  t.diagnostic(text);
  assert.ok(shown.share > 0 && shown.wrong === 0 && staged.share > 0.3 && staged.median < 2, text);
});
