// Stretches that are loud and long enough to be a snore, and their traits.
import { put } from '../dsp/floats';
import { decibels, ln } from '../dsp/math';
import { sum } from '../dsp/statistics';
import { CandidateField, Trait } from '../interface/sound-features';
import { FRAME_S, Frame } from './frames';
import { nearbyPeak } from './noise';
import { CLEAN, cleanPower, energy } from './wiener';

/** About where a sound is as loud as the noise. */
const LOUD_DB: f32 = 22;
/** A loud frame is within 18 dB of the peak nearby. Otherwise the echo in a quiet room would lengthen each sound. */
const SHARE_OF_PEAK: f32 = 0.016;
/** This many quiet frames end a stretch. */
export const PAUSE_FRAMES: i32 = 6;
const SHORTEST_FRAMES: i32 = 20;
/** 3.5 s: less than the noise estimate takes to follow a fan that starts or stops. */
const LONGEST_FRAMES: i32 = 233;
const HUM_BANDS: i32 = 4;

export const CANDIDATE: usize = memory.data(CandidateField.End * 4, 16);
let lastLength: i32 = 0;

/** Since the stretch began; 0 between stretches. */
let frames: i32 = 0;
let quietFrames: i32 = 0;
let loudFrames: i32 = 0;
let power: f32 = 0;
let powerByTime: f32 = 0;
let amplitude: f32 = 0;
let flutter: f32 = 0;
let hum: f32 = 0;

/** The last candidate's length. */
export function candidateFrames(): i32 {
  return lastLength;
}

function addLoud(frame: Frame): void {
  if (frames == 0) {
    loudFrames = 0;
    power = powerByTime = amplitude = flutter = hum = 0;
  }
  const weight = sqrt(cleanPower());
  power += cleanPower();
  powerByTime += cleanPower() * (<f32>frames + 0.5);
  amplitude += weight;
  flutter += weight * frame.flutter;
  hum += sqrt(sum(CLEAN, HUM_BANDS)) * frame.voicing;
  loudFrames++;
  frames++;
  quietFrames = 0;
}

function describe(): void {
  const length = <f32>lastLength;
  put(CANDIDATE, Trait.Length, ln(length * FRAME_S));
  put(CANDIDATE, Trait.Balance, powerByTime / (power * length));
  put(CANDIDATE, Trait.Evenness, (amplitude * amplitude) / (power * length));
  put(CANDIDATE, Trait.Flutter, flutter / amplitude);
  put(CANDIDATE, Trait.Hum, hum / amplitude);
  put(CANDIDATE, CandidateField.Power, decibels(power / <f32>loudFrames));
}

/** Takes the frame that the Wiener filter has just cleaned. Returns whether a candidate ended `PAUSE_FRAMES` ago. */
export function findCandidate(frame: Frame): bool {
  if (energy() > LOUD_DB && cleanPower() > SHARE_OF_PEAK * nearbyPeak()) {
    addLoud(frame);
    return false;
  }
  if (frames == 0) return false;
  frames++;
  if (++quietFrames < PAUSE_FRAMES) return false;
  lastLength = frames - PAUSE_FRAMES;
  frames = 0;
  if (loudFrames < SHORTEST_FRAMES || lastLength > LONGEST_FRAMES) return false;
  describe();
  return true;
}
