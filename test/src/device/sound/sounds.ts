import { Random } from '../../../../src/simulator/random.js';
import { soundOf } from '../../../../src/lab/sound/simulated-nights.js';

export const RATE_HZ = 16_000;
const SOUND = { signal: 'sound', rateHz: RATE_HZ, channels: 1 };

export function simulated(scene) {
  const samples = new Float32Array(scene.durationS * RATE_HZ);
  let count = 0;
  for (const block of soundOf(scene).blocks()) {
    samples.set(block.samples, count);
    count += block.samples.length;
  }
  return samples;
}

/** White noise whose RMS follows a function of time, in steps of 5 ms. */
export function shapedNoise(durationS, rmsAt, seed = 1) {
  const random = new Random(seed, 'test noise');
  const samples = new Float32Array(durationS * RATE_HZ);
  for (let i = 0, rms = 0; i < samples.length; i++) {
    if (i % 80 === 0) rms = rmsAt(i / RATE_HZ);
    samples[i] = rms * random.normal();
  }
  return samples;
}

/** Noises of any length and loudness at chance times, one in about `everyS`. */
export function chanceNoises(durationS, everyS, seed) {
  const random = new Random(seed, 'test noises');
  let [startS, endS, rms] = [0, 0, 0];
  return shapedNoise(
    durationS,
    (timeS) => {
      if (timeS >= endS) {
        startS = timeS - everyS * Math.log(random.between(0.001, 1));
        [endS, rms] = [startS + random.logNormal(0.7, 0.6), random.logNormal(0.01, 0.7)];
      }
      return timeS >= startS ? rms : 0.001;
    },
    seed,
  );
}

export function recordingOf(samples, piece = RATE_HZ) {
  function* blocks() {
    for (let first = 0; first < samples.length; first += piece)
      yield { signal: 'sound', samples: samples.subarray(first, first + piece) };
  }
  return { signals: [SOUND], simulated: true, blocks };
}
