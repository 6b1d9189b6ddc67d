// The Wiener filter, the rhythm of the energy, and snores.
import { RATE_HZ, recordingOf, shapedNoise } from '../../src/device/sound/sounds.js';
import { mean, median, range, rhythmIntensity } from './definitions.js';

const DURATION_S = 195;
/** From 120 to 150 s. Its variations are those of the 24 windows that end at 65 to 180 s. */
const EPOCH = 4;
const WINDOW_ENDS_S = range(13, 37).map((tick) => 5 * tick);
const NOISE = 0.0005;
const STEP_S = 0.06;
/** The energy counts from 23 dB under the noise. */
const energyOf = (times) => 23 + 20 * Math.log10(times);

const heard = (timesAt) => recordingOf(shapedNoise(DURATION_S, (t) => NOISE * Math.hypot(1, timesAt(t))));
const variation = (values, least) => Math.log(least + mean(values.map((value) => Math.abs(value / median(values) - 1))));
const bell = (t, centreS) => 20 * Math.exp(-(((t - centreS) / 0.15) ** 2));

/** The rhythm intensity of the 24 s before a time, in a sound that is on or off and has a period of 4.8 s. */
function intensityAt(isOn, endS) {
  const energies = range(0, 400).map((step) => Number(isOn(endS - 24 + STEP_S * (step + 0.5))));
  return rhythmIntensity(energies, 80);
}

const isHalfOn = (t) => t % 4.8 < 2.4;
const isOnLonger = (t) => t % 4.8 < 0.5 + t / 110;
const periodAt = (t) => 3 + t / 100;
const delayAt = (t) => 0.9 + t / 200;

/** Every 4 s, for 1 s, a flap 60 times a second rings the throat at 250 Hz. */
function snoring() {
  const flap = (t) => Math.exp(-300 * (t % (1 / 60))) * Math.sin(2 * Math.PI * 250 * (t % (1 / 60)));
  return shapedNoise(DURATION_S, () => NOISE).map((noise, i) => {
    const t = i / RATE_HZ;
    return t % 4 < 1 ? noise + flap(t) * (0.1 + 20 * noise) : noise;
  });
}

export const SOUND_ANSWERS = [
  {
    name: 'a sound that is on for half of every 4.8 s',
    recording: heard((t) => (isHalfOn(t) ? 30 : 0)),
    features: {
      'sound.Period': [Math.log(4.8), 0.005],
      'sound.Regularity': [1 - 4.8 / 24, 0.02],
      'sound.RhythmIntensity': [intensityAt(isHalfOn, 144), 0.06],
      // On for 15.6 s of this epoch, and for the energy's window beyond each of six ends.
      'sound.Level': [(energyOf(30) * (15.6 + 6 * STEP_S)) / 30, 1.5],
      'sound.PeriodVariation': [Math.log(0.005), 0.15],
    },
  },
  {
    name: 'breaths that last longer and longer',
    recording: heard((t) => (isOnLonger(t) ? 30 : 0)),
    features: {
      'sound.IntensityVariation': [
        variation(
          WINDOW_ENDS_S.map((endS) => intensityAt(isOnLonger, endS)),
          0.02,
        ),
        0.2,
      ],
    },
  },
  {
    name: 'a period that grows',
    recording: heard((t) => ((100 * Math.log(periodAt(t) / 3)) % 1 < 0.4 ? 30 : 0)),
    features: {
      'sound.PeriodVariation': [
        variation(
          WINDOW_ENDS_S.map((endS) => periodAt(endS - 12)),
          0.005,
        ),
        0.1,
      ],
    },
  },
  {
    name: 'an exhale that comes later and later, and one breath that is ten times as loud',
    recording: heard((t) => (t > 135 && t < 136 ? 10 : 1) * bell(t % 4.5, 0.5) + 0.5 * bell(t % 4.5, 0.5 + delayAt(t))),
    features: {
      'sound.DelayVariation': [
        variation(
          WINDOW_ENDS_S.map((endS) => delayAt(endS - 12)),
          0.02,
        ),
        0.15,
      ],
      // The usual peak is what 5 % of the time exceeds, which is 0.11 s from a bell's top.
      'sound.Surge': [20 * Math.log10((10 * bell(0, 0)) / bell(0.025 * 4.5, 0)), 1.5],
      'sound.SnoreLength': [0, 0],
    },
  },
  {
    name: 'snores of one second',
    recording: recordingOf(snoring()),
    // The score is a log-likelihood ratio of at most 20, and above 0 for a snore.
    features: { 'sound.SnoreLength': [1, 0.06], 'sound.SnoreScore': [10.5, 9.5] },
  },
].map((answer) => ({ epoch: EPOCH, ...answer }));
