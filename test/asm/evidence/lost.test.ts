// Lost or away, and what counts as watched. All input is simulated, unless a title says otherwise.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { openRecording } from '../../../hosts/node/formats/open-recording.js';
import { judgePlacement } from '../../../hosts/phone/parts/placement-advice.js';
import { Mr60Replay } from '../../../src/files/mr60/replay.js';
import { stageRecording } from '../../../src/files/recording.js';
import { simulateNight } from '../../../src/simulator/index.js';
import { record } from '../../../src/simulator/night.js';
import { connectPhone } from '../../../src/simulator/virtual/direct-link.js';
import { breath, radar } from '../../src/device/breathing/synthetic.js';
import { ASLEEP, newDevice, nightsOf } from '../../src/device/support.js';
import { needsData } from '../../support/needs.js';
import { recordingOf, samplesOf, SENSORS } from './degraded.js';

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const letterOf = ({ stage, reason }) => (stage === 'absent' ? '-' : reason === 'lost' ? 'L' : stage === 'unknown' ? '?' : 'x');
const letters = ({ epochs }) => epochs.map(letterOf).join('');

test('someone who vanishes without a movement is lost within 60 s, and someone who gets up is away', async () => {
  for (const leaveS of [300, 311, 329]) {
    const result = await stageRecording(radar((t) => (t < leaveS ? breath(15, t) : undefined), { durationS: 600 }));
    assert.match(letters(result), /^x{10,13}L+$/);
  }
  const left = await stageRecording(simulateNight({ leaveS: 600, durationS: 900 }).recording);
  assert.match(letters(left), /^x{19,22}-+$/);
});

test('a sleeper who fades for an hour has one night, with a warning; a night with no return still ends', async () => {
  const atGain = await SENSORS.iq({ seed: 1, durationS: 6 * 3600, stages: 'light', movements: [] });
  const fading = atGain((timeS) => ((timeS > 900 && timeS < 4500) || timeS > 5400 ? 0 : 1));
  const result = await stageRecording(recordingOf(fading));
  assert.match(letters(result), /^x+L{115,120}x+L+$/);
  assert.deepEqual(codesOf(result), ['lostSleeper', 'mostlyUnknown', 'ahiWithheld']);
  assert.equal(result.nights.length, 1);
  assert.ok(Math.abs(result.nights[0].endS - 5.5 * 3600) <= 90, `${result.nights[0].endS}`);
});

test('a sleeper who is lost until the night ends has the warning on the phone', () => {
  const device = newDevice({ scene: ASLEEP });
  device.advance(900);
  device.bedroom.setScene({ ...ASLEEP, echoCounts: 0 });
  device.advance(900);
  assert.match(letters(nightsOf(device)[0]), /^x+L+$/);
  assert.ok(codesOf(nightsOf(device)[0]).includes('lostSleeper'), 'it is warned of');
});

test('sleep that only the pulse shows is not watched, and does not lower the AHI', async () => {
  const apneaAt = (i) => ({ type: 'apnea', cause: 'central', startS: 90 + 180 * i, durationS: 20 });
  const scene = {
    seed: 1,
    durationS: 7200,
    stages: 'light',
    movements: [],
    events: Array.from({ length: 40 }, (_, i) => apneaAt(i)),
  };
  const flow = (await SENSORS.airflow(scene))(1);
  const pulse = {
    spec: { signal: 'heartRate', rateHz: 1, channels: 1 },
    samples: new Float32Array(7200).map((_, i) => 56 + Math.sin(i / 9)),
  };
  const withMissing = (share) => {
    const samples = flow.samples.slice().fill(NaN, (0.95 - share) * flow.samples.length, 0.95 * flow.samples.length);
    return stageRecording(recordingOf({ ...flow, samples }, pulse));
  };
  const [{ summary }, most] = [await withMissing(0.35), await withMissing(0.7)];
  assert.ok(Math.abs(summary.ahi - 20) <= 2 && summary.watchedSleepMin < 0.75 * summary.totalSleepMin, JSON.stringify(summary));
  assert.deepEqual([most.summary.ahi, codesOf(most)], [null, ['ahiWithheld']]);
});

test('real I/Q with two jumps of range bin in its first 30 s is not an empty bed', async (t) => {
  const folder = needsData(t, 'acconeer');
  if (!folder) return;
  const clip = await openRecording(join(folder, 'seated-1.csv'));
  const [[spec], whole] = [clip.signals, await samplesOf(clip)];
  const span = Math.max(...whole) - Math.min(...whole);
  const seenWith = async (blurFrames, leap = 10 * span) => {
    let seen = '';
    for (let fromS = 2; fromS < 20; fromS += 2) {
      const framesInside = (frame) =>
        Math.min(frame + 1 - Math.ceil(fromS * spec.rateHz), Math.ceil((fromS + 10.5) * spec.rateHz) - frame);
      const otherBin = (i) => Math.max(0, Math.min(1, framesInside(i >> 1) / blurFrames));
      const samples = whole.map((value, i) => value + otherBin(i) * (0.4 * value + leap));
      seen += letters(await stageRecording(recordingOf({ spec, samples })));
    }
    return seen;
  };
  assert.match(await seenWith(1), /^x{7}[x?]{2}$/);
  assert.doesNotMatch((await seenWith(5)) + (await seenWith(12)), /-/);
  const slight = await seenWith(5, 2 * span);
  await t.test('blurred and small', { todo: 'it shows as neither a jump nor a movement' }, () =>
    assert.doesNotMatch(slight, /-/),
  );
});

test("the kit: no target and no phase is an empty bed, whatever the module's presence says", async () => {
  const stage = (report) => {
    function* reports() {
      for (let timeS = 0; ; timeS += 0.1)
        yield timeS < 180 ? { timeS, phases: [0.5 * breath(15, timeS), 0, timeS], distanceCm: 80 } : { timeS, ...report };
    }
    return stageRecording(record(() => [new Mr60Replay(reports())], 420));
  };
  for (const report of [{ isPresent: true, distanceCm: NaN }, { distanceCm: NaN }, { isPresent: true }, { breathRate: 0 }])
    assert.match(letters(await stage(report)), /^x{6}\??-+$/, JSON.stringify(report));
  assert.match(letters(await stage({ isPresent: true, distanceCm: 180 })), /^x{6}\?+$/);
});

test('where the placement aid says "Good" the night has an AHI, and where it has none the aid does not', async () => {
  const seen = [];
  for (const echoCounts of [400, 100, 8]) {
    const scene = { seed: 2, ahi: 10, stages: 'light', echoCounts, noiseCounts: 6 };
    const device = newDevice({ scene: { eveningS: 0, ...scene } });
    const packets = [];
    await (await connectPhone(device)).client.watchSignal((packet) => packets.push(packet));
    device.advance(60);
    const { summary } = await stageRecording(simulateNight({ ...scene, durationS: 3600 }).recording);
    seen.push([judgePlacement(packets.slice(-20), 0).verdict, summary.ahi !== null]);
  }
  assert.deepEqual([seen[0], seen[1][1], seen[2]], [['Good', true], true, ['Weak', false]]);
});
