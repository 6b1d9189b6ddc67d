// Picks the I/Q pair with the most power in the breathing band, where a radar has several.
import { at, put } from '../dsp/floats';
import { TWO_PI } from '../dsp/math';
import { Size } from '../interface/layout';

const BAND_LOW_HZ: f32 = 0.1;
const BAND_HIGH_HZ: f32 = 0.7;
const FIRST_CHOICE_S: f32 = 5;
const CHOICE_EVERY_S: f32 = 30;
/** A change costs a second of signal, so the other pair must be clearly better. */
const BETTER_BY: f32 = 3;

const FAST: usize = memory.data(Size.MaxRadarPairs * 8, 16);
const SLOW: usize = memory.data(Size.MaxRadarPairs * 8, 16);
const POWER: usize = memory.data(Size.MaxRadarPairs * 4, 16);

let chosen = 0;
let channels = 0;
let fastShare: f32 = 0;
let slowShare: f32 = 0;
let framesPerChoice = 0;
let untilChoice = 0;
let isFirstFrame = true;

export function chosenPair(): i32 {
  return chosen;
}

export function startPairs(rateHz: f32, channelCount: i32): void {
  channels = channelCount;
  fastShare = (TWO_PI * BAND_HIGH_HZ) / (rateHz + TWO_PI * BAND_HIGH_HZ);
  slowShare = (TWO_PI * BAND_LOW_HZ) / (rateHz + TWO_PI * BAND_LOW_HZ);
  framesPerChoice = <i32>(rateHz * CHOICE_EVERY_S);
  untilChoice = <i32>(rateHz * FIRST_CHOICE_S);
}

/** Returns whether the choice changed. */
export function comparePairs(frame: usize): bool {
  for (let channel = 0; channel < channels; channel++) {
    const value = at(frame, channel);
    if (!isFinite(value)) continue;
    const fast = isFirstFrame ? value : at(FAST, channel) + fastShare * (value - at(FAST, channel));
    const slow = isFirstFrame ? value : at(SLOW, channel) + slowShare * (fast - at(SLOW, channel));
    put(FAST, channel, fast);
    put(SLOW, channel, slow);
    put(POWER, channel >> 1, at(POWER, channel >> 1) + (fast - slow) * (fast - slow));
  }
  isFirstFrame = false;
  if (--untilChoice > 0) return false;
  untilChoice = framesPerChoice;
  const before = chosen;
  let toBeat = BETTER_BY * at(POWER, before);
  for (let pair = 0; 2 * pair < channels; pair++) {
    if (at(POWER, pair) > toBeat) {
      toBeat = at(POWER, pair);
      chosen = pair;
    }
    put(POWER, pair, 0);
  }
  return chosen != before;
}
