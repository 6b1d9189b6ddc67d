// Loaded only where there is a microphone: snores, and the features that stage a night by its sound.
import { slice } from '../dsp/floats';
import { SoundSize } from '../interface/sound-features';
import { CANDIDATE } from '../sound/candidates';
import { REPORT } from '../sound/epoch';
import { highPassGain, startFilters } from '../sound/filters';
import { HOP, WAITING_FRAMES, frameAt } from '../sound/frames';
import { measureFrame } from '../sound/intake';
import { candidates, listen } from '../sound/listen';
import { MIXTURES } from '../sound/mixtures';
import { startNoise, trackNoise } from '../sound/noise';
import { startRhythm } from '../sound/rhythm';
import { startSpectrum } from '../sound/spectrum';
import { energy } from '../sound/wiener';

export { closeSound, reportSnores } from '../sound/epoch';

const INPUT: usize = memory.data(SoundSize.InputFloats * 4, 16);
/** A hop that is split between two calls. */
const SPLIT_HOP: usize = memory.data(HOP * 4, 16);
let hopSamples: i32 = 0;
let frames: i32 = 0;
let isPrimed: bool = false;

function takeHop(hop: usize): void {
  const frame = frameAt(frames++);
  measureFrame(hop, frame);
  trackNoise(frame);
  if (frames == WAITING_FRAMES) isPrimed = true;
  if (isPrimed) listen(frameAt(frames));
}

export function inputAddress(): usize {
  return INPUT;
}

export function reportAddress(): usize {
  return REPORT;
}

export function startSound(): void {
  startFilters(0);
  startSpectrum(highPassGain());
  startNoise();
  startRhythm();
}

/** Returns the number of candidates so far. One call ends at most one. */
export function pushSound(count: i32): i32 {
  for (let taken = 0; taken < count;) {
    const piece = min(count - taken, HOP - hopSamples);
    if (piece < HOP) memory.copy(slice(SPLIT_HOP, hopSamples), slice(INPUT, taken), piece << 2);
    hopSamples = (hopSamples + piece) % HOP;
    if (hopSamples == 0) takeHop(piece < HOP ? SPLIT_HOP : slice(INPUT, taken));
    taken += piece;
  }
  return candidates();
}

// The rest serves training and tests.

export function candidateAddress(): usize {
  return CANDIDATE;
}

export function mixturesAddress(): usize {
  return MIXTURES;
}

export function lastEnergy(): f32 {
  return energy();
}

export { snoreScore } from '../sound/score';
