import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BreathingFeature } from '../../../../asm/interface/breathing-features.js';
import { EventFeature } from '../../../../asm/interface/events.js';
import { isApneaOrHypopnea, matchEvents } from '../../../../src/lab/event-matching.js';
import { runRecording, stageRecording } from '../../../../src/files/recording.js';
import { isAssessed } from '../../../../src/night/warnings.js';
import { simulateNight } from '../../../../src/simulator/index.js';
import { Random } from '../../../../src/simulator/random.js';
import { breathing, eventsOf, isNear, recordingOf, sine, typesOf, within } from './signals.js';

const radarEvents = async (options) =>
  (await stageRecording(simulateNight({ stages: 'light', movements: [], ...options }).recording)).events;

async function rowsOf(recording) {
  const rows = [];
  await runRecording(recording, { onFeatures: (_, row) => rows.push(row.slice()) });
  return rows;
}

function breathTimes(intervals) {
  const seconds = Math.ceil(intervals.reduce((sum, interval) => sum + interval)) + 1;
  const samples = new Float32Array(4 * seconds).fill(-1);
  let timeS = 0;
  for (const interval of intervals) samples[4 * Math.floor((timeS += interval))] = timeS % 1;
  return {
    signals: [{ signal: 'breaths', rateHz: 1, channels: 4 }],
    simulated: true,
    blocks: () => [{ signal: 'breaths', samples }],
  };
}

for (const signal of ['phase', 'effort', 'flow']) {
  test(`${signal}: a pause is an apnea from 10 s on, with its time and length`, async () => {
    assert.deepEqual(await eventsOf({ [signal]: breathing(200, 6) }), []);
    for (const durationS of [10, 24, 60]) {
      const events = await eventsOf({ [signal]: breathing(200, durationS) });
      assert.deepEqual(typesOf(events), ['apnea']);
      assert.ok(isNear(events[0], 200, durationS), JSON.stringify(events));
    }
  });
}

test('a fall of 35 % is a hypopnea; one of 20 %, or one of 8 s, is not', async () => {
  for (const size of [0.65, 0.4]) {
    const events = await eventsOf({ effort: breathing(200, 24, size) });
    assert.deepEqual(typesOf(events), ['hypopnea']);
    assert.ok(isNear(events[0], 200, 24), JSON.stringify(events));
  }
  assert.deepEqual(await eventsOf({ effort: breathing(200, 24, 0.8) }), []);
  assert.deepEqual(await eventsOf({ effort: breathing(200, 8, 0.5) }), []);
});

test('signs of a hypopnea add up: an event just before and large breaths after each fall short alone', async () => {
  const uneven = (timeS) => breathing()(timeS) * (timeS < 380 && timeS % 32 < 8 ? 0.65 : 1);
  const countWith = async (hasApnea, recovery) => {
    const size = (timeS) =>
      hasApnea && within(timeS, 360, 16) ? 0 : within(timeS, 400, 24) ? 0.58 : within(timeS, 424, 12) ? recovery : 1;
    return typesOf(await eventsOf({ effort: (timeS) => size(timeS) * uneven(timeS) }, { durationS: 540 })).filter(
      (type) => type === 'hypopnea',
    ).length;
  };
  assert.deepEqual([await countWith(true, 1), await countWith(false, 1.35), await countWith(true, 1.35)], [0, 0, 1]);
});

test('a spell with small breaths in it is a hypopnea, and a fall of 90 % an apnea', async () => {
  for (const signal of ['effort', 'flow']) {
    for (const [size, type] of [
      [0.33, 'hypopnea'],
      [0.2, 'hypopnea'],
      [0.07, 'apnea'],
    ])
      assert.deepEqual(typesOf(await eventsOf({ [signal]: breathing(200, 24, size) })), [type], `${signal} at ${size}`);
  }
  const periodic = (timeS) => breathing()(timeS) * (timeS < 120 ? 1 : timeS % 50 < 20 ? 0.3 : 1.4);
  const types = typesOf(await eventsOf({ flow: periodic }, { durationS: 900 }));
  assert.ok(types.filter((type) => type === 'hypopnea').length >= 13 && !types.includes('apnea'), `${types}`);
});

test('a channel that is dead, or holds noise of any colour, has no events and no sleep', async () => {
  const random = new Random(1, 'coloured noise');
  for (const [signal, rateHz, kept, gain] of [
    ['effort', 2, 0, 1],
    ['effort', 10, 0.85, 1],
    ['flow', 25, 0, 1],
    ['flow', 25, 0.9, 1],
    ['flow', 25, 0, 0],
  ]) {
    let [once, twice] = [0, 0];
    const noise = () => gain * (twice = kept * twice + (once = kept * once + random.normal()));
    const { events, summary } = await stageRecording(recordingOf({ [signal]: noise }, { durationS: 2400, rateHz, noise: 0 }));
    assert.deepEqual(events, [], `${signal} at ${rateHz} Hz`);
    assert.ok(summary.totalSleepMin <= 5, `${signal} at ${rateHz} Hz: ${summary.totalSleepMin} min`);
  }
});

test('noise on steady breathing makes no event, and much of it withholds the AHI', async () => {
  for (const noise of [0.1, 0.4, 0.8, 1.2]) {
    const { events, warnings, summary } = await stageRecording(recordingOf({ flow: breathing() }, { durationS: 3600, noise }));
    assert.deepEqual(events.filter(isApneaOrHypopnea), []);
    if (noise === 0.1) assert.deepEqual(warnings.filter(isAssessed), []);
    if (noise >= 0.8) assert.ok(warnings.some(({ code }) => code === 'weakSignal') && summary.ahi === null, `noise ${noise}`);
  }
});

test('steady breathing from 6 to 40 a minute has no events', async () => {
  for (const rate of [6, 9, 40]) assert.deepEqual(await eventsOf({ effort: sine(rate / 60) }), [], `${rate} a minute`);
});

test('unit, offset, sample rate and piece size change nothing', async () => {
  const wave = breathing(200, 20);
  const expected = await eventsOf({ flow: wave });
  assert.equal(expected.length, 1);
  assert.deepEqual(await eventsOf({ flow: wave }, { pieceFrames: 7 }), expected);
  assert.deepEqual(await eventsOf({ flow: wave }, { rateHz: 33.3 }), expected);
  assert.deepEqual(await eventsOf({ flow: (timeS) => 60_000 * wave(timeS) + 20_000 }, { noise: 120 }), expected);
  assert.deepEqual(await eventsOf({ flow: (timeS) => wave(timeS) / 1000 }, { noise: 2e-6 }), expected);
});

test('a short clip needs no history, and a pause may run to its end', async () => {
  for (const [durationS, startS, pauseS] of [
    [30, 4, 12],
    [30, 18, 12],
    [60, 24, 12],
    [50, 36, 14],
    [60, 40, 20],
  ]) {
    const events = await eventsOf({ phase: breathing(startS, pauseS) }, { durationS });
    assert.deepEqual(typesOf(events), ['apnea'], `${pauseS} s at ${startS} s of ${durationS}`);
    assert.ok(isNear(events[0], startS, pauseS), JSON.stringify(events));
  }
  assert.deepEqual(await eventsOf({ phase: breathing(24, 6) }, { durationS: 30 }), []);
});

test('no event lies in or across a gap, or in a sensor that has come off', async () => {
  const withGap = (wave, startS, durationS) => (timeS) => (within(timeS, startS, durationS) ? NaN : wave(timeS));
  assert.deepEqual(await eventsOf({ effort: withGap(breathing(), 200, 20) }), []);
  assert.deepEqual(await eventsOf({ effort: withGap(breathing(200, 20), 206, 8) }), []);
  assert.deepEqual(await eventsOf({ flow: breathing(200, 300) }, { durationS: 700 }), []);
  assert.deepEqual(typesOf(await eventsOf({ effort: withGap(breathing(260, 20), 200, 20) })), ['apnea']);
});

test('a lasting change of size is no event, and an apnea after it still is', async () => {
  for (const size of [0.15, 0.5, 3]) {
    const wave = (timeS) => breathing(480, 20)(timeS) * (timeS < 200 ? 1 : size);
    const events = await eventsOf({ phase: wave }, { durationS: 600 });
    assert.deepEqual(typesOf(events), ['apnea'], `size ${size}`);
    assert.ok(isNear(events[0], 480, 20));
  }
});

test('simulated radar: 120 turns give no apnea, and at most 2 hypopneas', async () => {
  const found = [];
  for (const [seed, everyS] of [
    [1, 35],
    [2, 60],
    [3, 100],
    [4, 150],
  ]) {
    const movements = Array.from({ length: 30 }, (_, i) => ({ kind: 'turn', startS: 120 + i * everyS, durationS: 5 + (i % 8) }));
    found.push(...(await radarEvents({ seed, movements, durationS: 240 + 30 * everyS })));
  }
  assert.ok(found.length <= 2 && found.every(({ type }) => type === 'hypopnea'), JSON.stringify(found));
});

test('simulated radar: an empty room and leaving the bed give no apnea', async () => {
  assert.deepEqual(await radarEvents({ empty: true, fan: 'oscillating', humHz: 50, durationS: 1800 }), []);
  for (const awayS of [20, 60, 200]) {
    assert.ok(
      !typesOf(await radarEvents({ durationS: 700, away: [{ startS: 300, durationS: awayS }] })).includes('apnea'),
      `${awayS} s away`,
    );
  }
  for (const leaveS of [400, 570, 585]) assert.deepEqual(await radarEvents({ durationS: 600, leaveS }), []);
});

test('simulated radar: a night of severe apnea is found, and is not taken for Cheyne-Stokes breathing', async () => {
  const night = simulateNight({ seed: 5, ahi: 50, durationS: 3 * 3600, acCouplingHz: 0.05 });
  const { events } = await stageRecording(night.recording);
  const apneas = night.events.filter(({ type }) => type === 'apnea');
  const matched = matchEvents(night.events, events).length;
  assert.ok(matchEvents(apneas, events).length >= 0.95 * apneas.length);
  assert.ok(
    matched >= 0.85 * night.events.length && matched >= 0.95 * events.length,
    `${matched}, ${night.events.length}, ${events.length}`,
  );
  assert.ok(events.every(isApneaOrHypopnea));
});

test('breathing that swells and fades every 40 to 90 s is Cheyne-Stokes', async () => {
  const spans = async (cycleS, envelope) => {
    const size = (timeS) => (within(timeS, 120, 10 * cycleS) ? envelope(((timeS - 120) / cycleS) % 1) : 1);
    const events = await eventsOf(
      { effort: (timeS) => size(timeS) * breathing()(timeS) },
      { durationS: 400 + 10 * cycleS, rateHz: 10 },
    );
    assert.ok(events.length >= 9, 'each trough is an event of its own');
    return events.filter(({ type }) => type === 'cheyneStokes');
  };
  const spindle = (phase) => Math.max(0, 0.5 + Math.cos(2 * Math.PI * phase));
  for (const cycleS of [40, 60, 90]) {
    const [span, ...others] = await spans(cycleS, spindle);
    assert.ok(
      span && isNear(span, 120, 10 * cycleS, 1.5 * cycleS) && others.length === 0,
      `${cycleS} s: ${JSON.stringify(span)}`,
    );
  }
  assert.deepEqual(await spans(30, spindle), []);
  assert.deepEqual(await spans(120, spindle), []);
  assert.deepEqual(await spans(60, (phase) => (phase < 0.6 ? 1.6 - 1.5 * phase : 0)), [], 'a gasp that fades is obstructive');
});

test('breath times: a long interval is an apnea, a slowing a hypopnea, and a silence of minutes neither', async () => {
  const steady = new Array(40).fill(4);
  const { events } = await stageRecording(
    breathTimes([...steady, 24, ...steady, 7, 7, 7, ...steady, 300, ...steady, 6, ...steady]),
  );
  assert.deepEqual(typesOf(events), ['apnea', 'hypopnea']);
  assert.ok(isNear(events[0], 162, 22) && isNear(events[1], 344, 21, 4), JSON.stringify(events));
  assert.deepEqual((await stageRecording(breathTimes(new Array(60).fill(10.5)))).events, []);
});

test('the stagers learn of events, and their breaths are left out of the variability', async () => {
  const periodic = (timeS) => breathing()(timeS) * (timeS > 300 && timeS % 60 >= 36 ? 0 : 1);
  const rows = await rowsOf(recordingOf({ effort: periodic }, { durationS: 900 }));
  const [calm, recovering, paused] = [rows[6], rows[24], rows[25]];
  assert.deepEqual(
    [EventFeature.EventShare, EventFeature.EventDensity, BreathingFeature.DisturbedShare].map((slot) => calm[slot]),
    [0, 0, 0],
  );
  assert.ok(calm[EventFeature.LowestSize] > 0.9 && calm[EventFeature.SizeVariation] < 0.05);
  assert.ok(Math.abs(paused[EventFeature.EventShare] - 0.8) < 0.08 && paused[EventFeature.LowestSize] < 0.1);
  assert.ok(paused[EventFeature.Periodicity] > 0.6 && paused[EventFeature.EventDensity] > 0.5);
  assert.ok(recovering[EventFeature.EventShare] < 0.05 && recovering[BreathingFeature.DisturbedShare] >= 0.45);
});
