// A folder of labelled clips, and the rooms that each is also heard in.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { SOUND_RATE_HZ } from '../../../src/pipeline/check-signals.js';
import { fault } from '../formats/faults.js';
import { openRecording } from '../formats/open-recording.js';
import { Random } from '../simulator/random.js';
import { readColumns } from '../training/nights/find-nights.js';
import { findCandidates, type Candidate } from './candidates.js';

const LIST_FILE = 'clips.csv';
const LONGEST_CLIP_S = 60;
const LEVEL_FRAMES = SOUND_RATE_HZ / 4;

interface Room {
  readonly name: string;
  /** Of the clip's loudest quarter second, against full scale. */
  readonly levelDb: number;
  /** How far the added noise lies below that. */
  readonly noiseDb: number;
  /** The share of the noise that each sample keeps from the last: 0 is hiss, and near 1 is rumble. */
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
/** One pole at 150 Hz. */
const BASS_SHARE = 0.06;

export interface Clip {
  readonly file: string;
  readonly label: string;
  readonly fold: string;
  readonly isSnoring: boolean;
  /** The candidates as it was recorded, and then in each of `ROOMS`. */
  readonly hearings: readonly (readonly Candidate[])[];
}

async function readClip(file: string): Promise<Float32Array> {
  const samples = new Float32Array(LONGEST_CLIP_S * SOUND_RATE_HZ);
  let count = 0;
  for await (const block of (await openRecording(file)).blocks()) {
    if (block.signal !== 'sound' || !('samples' in block)) throw fault(file, 'a clip must be a WAV file of sound');
    if (count + block.samples.length > samples.length) throw fault(file, `a clip may last at most ${LONGEST_CLIP_S} s`);
    samples.set(block.samples, count);
    count += block.samples.length;
  }
  return samples.subarray(0, count);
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

/** The folder's clips.csv has the columns file, label and fold. */
export async function hearClips(folder: string, onProgress?: (share: number) => void): Promise<Clip[]> {
  const list = join(folder, LIST_FILE);
  if (!existsSync(list)) throw fault(folder, `it has no ${LIST_FILE}`);
  const rows = readColumns(list, ['file', 'label', 'fold']);
  if (!rows) throw fault(list, 'it needs the columns file, label and fold');
  const clips: Clip[] = [];
  for (const [file, label, fold] of rows) {
    const samples = await readClip(join(folder, file));
    const rms = loudestRms(samples);
    const versions = [samples, ...ROOMS.map((room) => inRoom(samples, rms, room, new Random(1, `${file} ${room.name}`)))];
    clips.push({ file, label, fold, isSnoring: /^snor/i.test(label), hearings: versions.map(findCandidates) });
    onProgress?.(clips.length / rows.length);
  }
  if (new Set(clips.map(({ isSnoring }) => isSnoring)).size < 2) throw fault(list, 'it needs clips labelled snoring, and others');
  return clips;
}
