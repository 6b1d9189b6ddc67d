// Rate, movement, the wavelet window with its mask, and the five-minute variability.
import { TURN, breath, gaussianSource, synthesise } from '../../src/device/breathing/synthetic.js';
import { marks, timesOf } from './answers.js';
import {
  approximateEntropy,
  binPowers,
  deviation,
  fluctuationExponent,
  heldGain,
  median,
  range,
  slope,
  sum,
} from './definitions.js';

/** In radians, of a radar's phase. */
const SIZE = 1.2;
const MM_PER_RADIAN = 299.79246 / 24.125 / (4 * Math.PI);
/** The window forgets drift by a leak of 1.2 % a sample. This is its gain at 15 breaths a minute. */
const LEAK_GAIN = 0.9985;
/** A larger breath also lies higher, and during its rise of 32 samples the leak takes back part of that. */
const AFTER_LEAK = 1 - (32 * 0.012) / 2;
/** From 150 to 180 s. Its window runs from 120 to 210 s. */
const EPOCH = 5;

function chest(phaseAt, { durationS = 240, noise = 0.002 } = {}) {
  const gaussian = gaussianSource(3);
  return synthesise('phase', 64, durationS, (t) => [phaseAt(t) + noise * gaussian()]);
}

/** What the difference of one 16 Hz sample from the next makes of a tone. */
const stepGain = (hz) => 2 * Math.sin((Math.PI * hz) / 16);
const steady = (t) => SIZE * breath(15, t);
const burst = (t, fromS, toS, size) => (t >= fromS && t < toS ? size * Math.sin(TURN * 3 * t) : 0);
/** Too slow to count as movement, and yet well above the window's mean detail. */
const faintBurst = (t, fromS, toS) => burst(t, fromS, toS, 0.33 * SIZE);

const WAVEFORMS = [
  {
    name: 'steady breathing',
    recording: chest(steady),
    features: {
      'breathing.Rate': [15, 0.03],
      'breathing.MedianRate': [15, 0.07],
      'breathing.PeakShare': [1, 0.02],
      'breathing.Quality': [1, 0],
      'breathing.Activity': [0, 0],
      'breathing.CleanShare': [1, 0],
      'breathing.IntervalMean': [4, 0.01],
      'breathing.IntervalVariation': [0, 0.005],
      'breathing.AmplitudeMean': [Math.log(2 * SIZE * LEAK_GAIN), 0.03],
      'breathing.AmplitudeVariation': [0, 0.02],
      'breathing.ApproximationPower': [Math.log((SIZE * LEAK_GAIN) ** 2 / 2), 0.04],
      'breathing.DepthMm': [2 * SIZE * MM_PER_RADIAN, 0.07],
    },
  },
  ...[6.5, 38].map((rate) => ({
    name: `${rate} breaths a minute`,
    recording: chest((t) => SIZE * breath(rate, t)),
    features: { 'breathing.Rate': [rate, 0.01 * rate], 'breathing.IntervalMean': [60 / rate, 0.03] },
  })),
  {
    name: 'breathing too weak to count gets its rate from the spectral peak',
    recording: chest((t) => 0.1 * breath(17.3, t), { noise: 0.06 }),
    features: { 'breathing.Rate': [17.3, 0.2] },
  },
  {
    name: 'breathing in white noise',
    recording: chest((t) => 0.2 * breath(15, t), { noise: 0.02 }),
    // Densities of the velocity: the tone's in a Hann window of 10 s, and the noise's median around 2.25 Hz.
    features: {
      'breathing.SignalToNoise': [
        10 * Math.log10((0.2 * stepGain(0.25)) ** 2 / 2 / 0.15 / ((Math.LN2 * (0.02 * stepGain(2.25)) ** 2) / 32)),
        3,
      ],
    },
  },
  {
    name: 'denoising shrinks the details as PyWavelets does',
    recording: chest((t) => SIZE * breath(38, t)),
    // By wavedec, a soft threshold of 0.05 of the RMS on the levels under 1 Hz, and waverec. With no threshold it is -0.3317.
    features: { 'breathing.ApproximationPower': [-0.3573, 0.003] },
  },
  {
    name: 'a tone just above breathing',
    recording: chest((t) => steady(t) + 0.1 * SIZE * Math.sin(TURN * 1.45 * t)),
    features: { 'breathing.DetailPower': [Math.log(0.1 ** 2), 0.2], 'breathing.IntervalVariation': [0, 0.01] },
  },
  {
    name: 'a faint burst is masked, and the longer stretch beside it is kept',
    recording: chest((t) => (t < 141 ? 0.8 : 1) * steady(t) + faintBurst(t, 140, 143)),
    features: {
      'breathing.CleanShare': [(210 - 143) / 90, 0.001],
      'breathing.AmplitudeMean': [Math.log(2 * SIZE * LEAK_GAIN), 0.03],
    },
  },
  {
    name: 'a mask of one second is flipped',
    recording: chest((t) => steady(t) + faintBurst(t, 160, 161)),
    features: { 'breathing.CleanShare': [1, 0] },
  },
  {
    name: 'bursts that leave no stretch of 30 s',
    recording: chest((t) => steady(t) + sum([144, 168, 192].map((fromS) => faintBurst(t, fromS, fromS + 2)))),
    features: {
      'breathing.Activity': [0, 0],
      'breathing.CleanShare': [24 / 90, 0.001],
      'breathing.IntervalMean': [NaN],
      'breathing.ApproximationPower': [NaN],
    },
  },
  {
    name: 'an epoch that movement spoils has no rate',
    recording: chest((t) => steady(t) + sum([152, 159, 166, 173].map((fromS) => burst(t, fromS, fromS + 3, 1.5 * SIZE)))),
    // Filters may spread each burst of 3 s into one more second.
    features: { 'breathing.Activity': [14, 2], 'breathing.Rate': [NaN] },
  },
  {
    name: 'breaths of 3.5, 4 and 4.5 s in turn',
    recording: chest((t) => {
      const [startS, lengthS] = t % 12 < 3.5 ? [0, 3.5] : t % 12 < 7.5 ? [3.5, 4] : [7.5, 4.5];
      return SIZE * Math.sin((TURN * ((t % 12) - startS)) / lengthS);
    }),
    features: {
      'breathing.IntervalMean': [4, 0.04],
      // Filters round the corners between breaths, which evens their lengths a little.
      'breathing.IntervalVariation': [deviation([3.5, 4, 4.5]) / 4, 0.015],
      'breathing.IntervalJitter': [0.5 / 4, 0.02],
      'breathing.IntervalSpread': [1 / 4, 0.03],
    },
  },
  {
    name: 'breaths of 0.8, 1 and 1.2 times the size in turn',
    recording: chest((t) => [0.8, 1, 1.2][Math.floor(t / 4) % 3] * SIZE * (1 - Math.cos((TURN * t) / 4))),
    features: {
      'breathing.AmplitudeVariation': [AFTER_LEAK * deviation([0.8, 1, 1.2]), 0.01],
      'breathing.AmplitudeJitter': [AFTER_LEAK * 0.2, 0.04],
      'breathing.AmplitudeSpread': [AFTER_LEAK * 0.4, 0.03],
    },
  },
].map((answer) => ({ epoch: EPOCH, ...answer }));

/** The last 300 s before `endS` as a 1 Hz series of rates over their median, newest first. */
function rateSeries(times, endS) {
  const known = times.filter((time) => time < endS);
  const rates = range(0, 300).map((back) => {
    const end = known.findIndex((time) => time >= known.at(-1) - back);
    return 60 / (known[end] - known[end - 1]);
  });
  return rates.map((rate) => rate / median(rates));
}

/** Intervals around 4 s in whole 64ths of a second, each of which keeps `memory` of the last one's deviation. */
function wanderingBreaths(name, memory) {
  const gaussian = gaussianSource(5);
  let deviationS = 0;
  const times = timesOf(450, () => Math.round(64 * (4 + (deviationS = memory * deviationS + 0.15 * gaussian()))) / 64);
  const series = rateSeries(times, 12 * 30 + 42);
  const powers = binPowers(series, 64);
  const slowBins = range(1, 17);
  return {
    name,
    recording: marks('breaths', 450, times),
    epoch: 11,
    features: {
      'breathing.RateEntropy2': [approximateEntropy(series, 2, 0.2 * deviation(series)), 0.002],
      'breathing.RateEntropy3': [approximateEntropy(series, 3, 0.2 * deviation(series)), 0.002],
      'breathing.RateSlope': [slope(slowBins.map(Math.log), powers.slice(1, 17).map(Math.log)), 0.003],
      'breathing.RateHighShare': [sum(powers.slice(7)) / sum(powers), 0.001],
      'breathing.RateLowPower': [Math.log(sum(powers.slice(0, 7)) + 1e-5), 0.005],
      'breathing.FluctuationShort': [fluctuationExponent(series, [6, 9, 13, 19]), 0.002],
      'breathing.FluctuationLong': [fluctuationExponent(series, [20, 30, 45, 67]), 0.002],
    },
  };
}

/** Every 4 s, but for an apnea of 24 s that ends at 240.25 s, and three quick breaths after it. */
const APNEA_TIMES = timesOf(450, (time) => (time === 216.25 ? 24 : time >= 240 && time < 249 ? 3 : 4));
const SWING = 0.12;
const SWING_HZ = 3 / 64;

export const BREATHING_ANSWERS = [
  ...WAVEFORMS,
  wanderingBreaths('independent breath intervals', 0),
  wanderingBreaths('breath intervals that wander', 0.8),
  {
    name: 'an apnea and its recovery breaths are left out of the variability',
    recording: marks('breaths', 450, APNEA_TIMES),
    epoch: 8,
    features: {
      'breathing.RateLowPower': [Math.log(1e-5), 0.01],
      'breathing.IntervalSpread': [0, 0],
      'breathing.DisturbedShare': [0.5, 0.05],
    },
  },
  {
    name: 'breath times give the rate by their intervals',
    recording: marks(
      'breaths',
      240,
      timesOf(240, () => 3.75),
    ),
    epoch: EPOCH,
    features: { 'breathing.Rate': [16, 0.01] },
  },
  {
    name: 'breaths that swell and fade by 12 %',
    recording: chest((t) => (1 + SWING * Math.sin(TURN * SWING_HZ * t)) * steady(t), { durationS: 420 }),
    epoch: 11,
    // A breath's size is the mean of its trough and its peak, 2 s apart, and is held for 4 s.
    features: {
      'breathing.AmplitudeLowPower': [Math.log((SWING * Math.cos(TURN * SWING_HZ) * heldGain(SWING_HZ, 4)) ** 2 / 2), 0.1],
    },
  },
];
