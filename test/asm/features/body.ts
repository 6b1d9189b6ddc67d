// Movement, the beat intervals, and how the heart and breathing go together.
import { TURN, breath, gaussianSource, synthesise } from '../../src/device/breathing/synthetic.js';
import { marks, timesOf, together } from './answers.js';
import { deviation, fluctuationExponent, heldGain, range, sampleEntropy, sum } from './definitions.js';

const DURATION_S = 420;
/** From 300 to 330 s. */
const EPOCH = 10;
const BEAT_S = 0.8;
/** What the kernels add to a spread before they take its logarithm. */
const RESOLUTION = 0.004;

const beats = (intervalAt) => marks('beats', DURATION_S, timesOf(DURATION_S, intervalAt));
const breaths = (intervalAt) => marks('breaths', DURATION_S, timesOf(DURATION_S, intervalAt));
/** Each rhythm is its frequency and its size in ln of the interval. */
const swaying = (...rhythms) => beats((t) => BEAT_S * Math.exp(sum(rhythms.map(([hz, size]) => size * Math.sin(TURN * hz * t)))));
/** Beats are joined by straight lines, which weakens a fast rhythm. */
const sizeInSeries = ([hz, size]) => size * heldGain(hz, BEAT_S) ** 2;
const logPower = (rhythm) => Math.log(sizeInSeries(rhythm) ** 2 / 2);

const [VERY_LOW, LOW, MIDDLE, HIGH] = [
  [3 / 128, 0.04],
  [4 / 64, 0.02],
  [8 / 64, 0.01],
  [16 / 64, 0.03],
];
/** A Hann window spreads a tone's power over three bins. */
const HANN_SHARES = [1 / 6, 2 / 3, 1 / 6];

/** Intervals that each keep `memory` of the last one's deviation. */
function wanderingBeats(name, memory) {
  const gaussian = gaussianSource(11);
  let offS = 0;
  const times = timesOf(DURATION_S, () => Math.round(1024 * (1 + (offS = memory * offS + 0.02 * gaussian()))) / 1024);
  const logIntervalAt = (t) => {
    const next = times.findIndex((time) => time >= t);
    const [earlierS, laterS] = [times[next - 1] - times[next - 2], times[next] - times[next - 1]];
    return Math.log(laterS + ((times[next] - t) / laterS) * (earlierS - laterS));
  };
  const series = (fromS, toS) => range(fromS, toS).map((second) => logIntervalAt(30 * EPOCH + second + 0.25));
  const minute = series(-17, 47);
  return {
    name,
    recording: marks('beats', DURATION_S, times),
    features: {
      'body.BeatFluctuation': [fluctuationExponent(series(-68, 60), [4, 6, 9, 13, 19]), 0.003],
      'body.BeatEntropy': [sampleEntropy(minute, 0.3 * deviation(minute) + RESOLUTION), 0.005],
    },
  };
}

/** A radar's phase: breathing, and a twitch of the chest after each beat. */
function chestWithBeats(times) {
  const gaussian = gaussianSource(4);
  let beat = 0;
  return synthesise('phase', 64, DURATION_S, (t) => {
    if (times[beat + 1] <= t) beat++;
    return [breath(14, t) + 0.1 * Math.exp(-(((t - times[beat] - 0.25) / 0.07) ** 2)) + 0.002 * gaussian()];
  });
}

const SURGE = Math.log(72 / 60);
const surgeDistance = SURGE / 50 + 0.003;

const HEART = [
  {
    name: 'a rhythm in each band of the beat intervals',
    recording: swaying(VERY_LOW, LOW, MIDDLE, HIGH),
    features: {
      'body.VeryLowPower': [logPower(VERY_LOW), 0.05],
      'body.LowPower': [Math.log(Math.exp(logPower(LOW)) + Math.exp(logPower(MIDDLE))), 0.25],
      'body.HighPower': [logPower(HIGH), 0.05],
      'body.MiddleShare': [logPower(MIDDLE) - logPower(HIGH), 0.1],
    },
  },
  { name: 'a rhythm in the low band alone', recording: swaying(LOW), features: { 'body.LowPower': [logPower(LOW), 0.03] } },
  {
    name: 'steady breathing in the beat intervals',
    recording: swaying(HIGH),
    features: {
      'body.Pulse': [Math.log(1 / BEAT_S), 0.002],
      'body.BeatDeviation': [Math.log(sizeInSeries(HIGH) / Math.SQRT2 + RESOLUTION), 0.03],
      'body.BeatRange': [Math.log(2 * sizeInSeries(HIGH) + 2 * RESOLUTION), 0.06],
      'body.PeakHz': [HIGH[0], 0],
      'body.PeakShare': [HANN_SHARES[1], 0.01],
      'body.HighEntropy': [-sum(HANN_SHARES.map((share) => share * Math.log(share))), 0.02],
      'body.PoleHz': [HIGH[0], 0.003],
      'body.PoleModulus': [1, 0.01],
      // The mean square of a cosine.
      'body.HighRegularity': [Math.log(0.5 + 0.005), 0.05],
    },
  },
  {
    name: 'the same breathing in the breaths themselves',
    recording: breaths(() => 1 / HIGH[0]),
    features: {
      'body.PeakHz': [HIGH[0], 0],
      'body.PeakShare': [HANN_SHARES[1], 0.01],
      'body.HighEntropy': [-sum(HANN_SHARES.map((share) => share * Math.log(share))), 0.02],
      'body.HighRegularity': [Math.log(0.5 + 0.005), 0.05],
      'body.HighPower': [NaN],
    },
  },
  {
    name: 'breaths that have stopped have no rhythm',
    recording: marks(
      'breaths',
      DURATION_S,
      timesOf(200, () => 4),
    ),
    features: { 'body.HighRegularity': [NaN], 'body.PeakShare': [NaN] },
  },
  {
    name: 'a beat that comes a fifth early leaves no trace',
    recording: beats((_, count) => BEAT_S * ({ 390: 0.8, 391: 1.2 }[count] ?? 1)),
    features: { 'body.BeatDeviation': [Math.log(RESOLUTION), 0.2] },
  },
  {
    name: "a pulse in a radar's phase",
    recording: chestWithBeats(timesOf(DURATION_S, (t) => 0.9 * (1 + 0.03 * Math.sin((TURN * t) / 30)))),
    features: { 'body.Pulse': [Math.log(1 / 0.9), 0.005], 'body.PulseCertainty': [1, 0.02] },
  },
  {
    name: 'four twitches to each uneven breath are no beats',
    recording: synthesise('phase', 64, DURATION_S, (t) => {
      const breaths = t / 4 + 0.15 * Math.sin((TURN * t) / 30);
      return [Math.sin(TURN * breaths) + 0.1 * Math.exp(-(((((4 * breaths) % 1) - 0.5) / 0.07) ** 2))];
    }),
    features: { 'body.Pulse': [NaN] },
  },
  {
    name: "beats in a radar's phase",
    todo: 'the tracker times no single beats, and takes a heart that varies only within 4 s for a machine',
    recording: chestWithBeats(timesOf(DURATION_S, (t) => 0.9 * (1 + 0.03 * Math.sin(TURN * HIGH[0] * t)))),
    features: { 'body.Pulse': [Math.log(1 / 0.9), 0.005], 'body.PeakHz': [HIGH[0], 0] },
  },
  {
    name: 'twitches as even as a machine are no beats',
    recording: chestWithBeats(timesOf(DURATION_S, () => 0.875)),
    features: { 'body.Pulse': [NaN] },
  },
  wanderingBeats('independent beat intervals', 0),
  wanderingBeats('beat intervals that wander', 0.9),
  {
    name: 'five beats to each breath are locked',
    recording: together(
      beats(() => BEAT_S),
      breaths(() => 5 * BEAT_S),
    ),
    features: { 'body.BeatsPerBreath': [5, 0.01], 'body.LockedShare': [1, 0] },
  },
  {
    name: 'five and a quarter beats to each breath are not',
    recording: together(
      beats(() => BEAT_S),
      breaths(() => 5.25 * BEAT_S),
    ),
    features: { 'body.BeatsPerBreath': [5.25, 0.01], 'body.LockedShare': [0, 0] },
  },
  ...[1, -1].map((sign) => ({
    name: `a heart that slows while breathing ${sign > 0 ? 'slows' : 'quickens'}`,
    recording: together(
      beats((t) => BEAT_S * Math.exp(t / 2000)),
      breaths((t) => 4 * Math.exp((sign * t) / 3000)),
    ),
    features: { 'body.RateCorrelation': [sign, 0.02] },
  })),
  {
    name: 'a pulse of 60 with one surge to 72, in 5 s of 250',
    recording: synthesise('heartRate', 1, DURATION_S, (t) => [t >= 310 && t < 315 ? 72 : 60]),
    features: {
      'body.PulseSurge': [Math.asinh(SURGE / 0.05), 0.005],
      'body.PulseSpread': [Math.log(0.08 / 50 + 0.003), 0.005],
      'body.PulseLowSpread': [Math.log(0.006), 0.005],
      'body.PulseSkew': [SURGE / 50 / surgeDistance, 0.005],
      'body.PulseTails': [Math.log(Math.hypot(SURGE / Math.sqrt(50), 0.003) / surgeDistance), 0.005],
      // Of the 49 starts 48 are alike, and 47 of those stay alike. One pair and half a pair are added, to keep it finite.
      'body.PulseEntropy': [Math.log(((48 * 47) / 2 + 1) / ((47 * 46) / 2 + 0.5)), 0.001],
    },
  },
  {
    name: 'a pulse that leaps every 25 s, and falls in four steps',
    recording: synthesise('heartRate', 1, DURATION_S, (t) => [70 * Math.exp(-0.03 * (Math.floor(t / 5) % 5))]),
    features: {
      'body.PulseDip': [Math.asinh(-0.06 / 0.05), 0.005],
      // The last 100 s hold four leaps of four steps each, and 15 steps down.
      'body.PulseStepSkew': [(4 * 16 - 15) / (4 * 16 + 15 + 0.2), 0.005],
      // The autocorrelation of 0 -1 -2 2 1 ten times over is -0.49 at lag 2, its lowest, and 0.9 at lag 5.
      'body.PulseMemory': [-0.49, 0.005],
      'body.PulseCycle': [0.9 + 0.49, 0.005],
    },
  },
];

/** An accelerometer at rest but for a tone that swells and fades over the epoch. */
function shaken(hz, size) {
  const gaussian = gaussianSource(2);
  const swell = (t) => (t >= 300 && t < 330 ? Math.sin((Math.PI * t) / 30) ** 2 : 0);
  return synthesise('acceleration', 40, DURATION_S, (t) =>
    [size * swell(t) * Math.sin(TURN * hz * t), 0, 1].map((value) => value + 0.001 * gaussian()),
  );
}

/** A is 1 at rest, and 6 where the sleeper's typical movement fills all three blocks of a window. */
const logActivity = (blocks) => Math.log(1 + 5 * Math.sqrt(blocks / 3));

const MOVEMENT = [
  ...[
    [0.05, 0],
    [1.5, 1],
    [15, 0],
  ].map(([hz, moved]) => ({
    name: `shaking at ${hz} Hz is ${moved ? 'inside' : 'outside'} the accelerometer's band`,
    recording: shaken(hz, 0.02),
    features: { 'body.Moved': [moved, 0] },
  })),
  {
    name: 'movement from 10 s into the epoch on',
    recording: synthesise('activity', 1, DURATION_S, (t) => [t >= 310 && t < 370 ? 50 : 0]),
    // The epoch's middle block lies only in the window of 300 to 330 s. Its last lies in the next one too.
    features: {
      'body.MovementSize': [logActivity(2), 0.002],
      'body.WindowActivity': [logActivity(2), 0.002],
      'body.WindowRise': [logActivity(3) - logActivity(2), 0.002],
    },
  },
];

export const BODY_ANSWERS = [...HEART, ...MOVEMENT].map((answer) => ({ epoch: EPOCH, ...answer }));
