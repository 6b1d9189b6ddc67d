// Labelled clips, each analysed as recorded and in several simulated rooms.
import { SOUND_RATE_HZ } from '../../device/pipeline/check-signals.js';
import { Random } from '../../simulator/random.js';
import { findCandidates, type Candidate } from './candidates.js';

const LEVEL_FRAMES = SOUND_RATE_HZ / 4;

interface Room {
  readonly name: string;
  /** The level of the clip's loudest quarter second, in dBFS. */
  readonly levelDb: number;
  /** How far the added noise lies below that. */
  readonly noiseDb: number;
  /** The pole of the noise's low-pass filter: 0 gives hiss, and near 1 gives rumble. */
  readonly noiseMemory: number;
  readonly hasSmallMicrophone?: boolean;
}

export const ROOMS: readonly Room[] = [
  { name: 'at -50 dBFS, noise 25 dB below', levelDb: -50, noiseDb: 25, noiseMemory: 0.9 },
  { name: 'rumble 15 dB below', levelDb: -30, noiseDb: 15, noiseMemory: 0.98 },
  { name: 'hiss 12 dB below', levelDb: -20, noiseDb: 12, noiseMemory: 0.5 },
  { name: 'bass cut at 150 Hz', levelDb: -30, noiseDb: 30, noiseMemory: 0.9, hasSmallMicrophone: true },
  { name: 'clipped', levelDb: -4, noiseDb: 40, noiseMemory: 0.9 },
];
/** The coefficient of a one-pole filter at 150 Hz. */
const BASS_SHARE = 0.06;

export interface Clip {
  readonly file: string;
  readonly label: string;
  readonly fold: string;
  readonly isSnoring: boolean;
  /** The candidates as it was recorded, and then in each of `ROOMS`. */
  readonly hearings: readonly (readonly Candidate[])[];
}

function loudestRms(samples: Float32Array): number {
  let loudest = 0;
  for (let first = 0; first < samples.length; first += LEVEL_FRAMES) {
    loudest = Math.max(loudest, Math.hypot(...samples.subarray(first, first + LEVEL_FRAMES)));
  }
  return loudest / Math.sqrt(LEVEL_FRAMES);
}

function inRoom(samples: Float32Array, rms: number, room: Room, random: Random): Float32Array {
  const level = 10 ** (room.levelDb / 20);
  const gain = rms > 0 ? level / rms : 0;
  const fresh = level * 10 ** (-room.noiseDb / 20) * Math.sqrt(1 - room.noiseMemory ** 2);
  const heard = new Float32Array(samples.length);
  for (let i = 0, noise = 0, bass = 0; i < samples.length; i++) {
    noise = room.noiseMemory * noise + fresh * random.normal();
    if (room.hasSmallMicrophone) bass += BASS_SHARE * (samples[i] - bass);
    heard[i] = Math.max(-1, Math.min(1, gain * (samples[i] - bass) + noise));
  }
  return heard;
}

export function hearClip({ file, label, fold }: Pick<Clip, 'file' | 'label' | 'fold'>, samples: Float32Array): Clip {
  const rms = loudestRms(samples);
  const versions = [samples, ...ROOMS.map((room) => inRoom(samples, rms, room, new Random(1, `${file} ${room.name}`)))];
  return { file, label, fold, isSnoring: /^snor/i.test(label), hearings: versions.map(findCandidates) };
}
