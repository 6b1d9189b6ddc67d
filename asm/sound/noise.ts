// The steady noise in each band: the quietest quarter second of the 8 s before and the 4 s after.
import { at, fill, put, slice } from '../dsp/floats';
import { greater, lesser } from '../dsp/math';
import { BANDS, Frame, WAITING_FRAMES } from './frames';
import { binsIn } from './spectrum';

const BLOCK_FRAMES: i32 = 16;
const BLOCKS: i32 = 48;
const LEAST_FRAMES: i32 = 12;
/** The rounding noise of 16 bits. Nothing quieter counts, however many bits there are. */
const LEAST_BIN_POWER: f32 = 8e-11;
/** `nearbyPeak` looks this many blocks to each side. */
const NEARBY_BLOCKS: i32 = 4;
/** A frame that the Wiener filter lets through has a sum of twice this or more, in its bands' powers beyond twice the noise. */
const LEAST_EXCESS: f32 = 6;

/** Each block's mean powers; NaN where it held too little sound, since padding and gaps say nothing of the room. */
const MEANS: usize = memory.data(BLOCKS * BANDS * 4, 16);
const QUIETEST: usize = memory.data(BANDS * 4, 16);
const SUMS: usize = memory.data(BANDS * 4, 16);
export const NOISE: usize = memory.data(BANDS * 4, 16);
let peakPower: f32 = 0;
let newest: i32 = 0;
let frames: i32 = 0;
let soundFrames: i32 = 0;
let blocksSinceGap: i32 = 0;

/** The power above the noise of the loudest block within a second of the frame that has waited longest. */
export function nearbyPeak(): f32 {
  return peakPower;
}

export function startNoise(): void {
  fill(MEANS, BLOCKS * BANDS, NaN);
  fill(QUIETEST, BANDS, Infinity);
}

function blockAged(age: i32): usize {
  return slice(MEANS, ((newest + BLOCKS - age) % BLOCKS) * BANDS);
}

function quietestMean(band: i32): f32 {
  let least: f32 = Infinity;
  for (let block = 0; block < BLOCKS; block++) least = lesser(least, at(MEANS, block * BANDS + band));
  return least;
}

/** Puts a new block in the place of the oldest. A band is searched again only if the block that goes was its quietest. */
function addBlock(scale: f32): void {
  newest = (newest + 1) % BLOCKS;
  const means = blockAged(0);
  for (let band = 0; band < BANDS; band++) {
    const wasQuietest = at(means, band) == at(QUIETEST, band);
    put(means, band, scale * at(SUMS, band));
    const least = wasQuietest ? quietestMean(band) : lesser(at(QUIETEST, band), at(means, band));
    put(QUIETEST, band, least);
    // The least of many means lies below the true one, and further in a narrow band.
    const bias: f32 = 1 + 0.95 / sqrt(binsIn(band));
    put(NOISE, band, greater(LEAST_BIN_POWER * binsIn(band), least < Infinity ? bias * least : 0));
  }
}

function findNearbyPeak(): void {
  const middle = WAITING_FRAMES / BLOCK_FRAMES - 1;
  peakPower = 0;
  for (let age = middle - NEARBY_BLOCKS; age <= middle + NEARBY_BLOCKS; age++) {
    let power: f32 = 0;
    for (let band = 0; band < BANDS; band++) power += greater(0, at(blockAged(age), band) - at(NOISE, band));
    peakPower = greater(peakPower, power);
  }
}

/** Whether a frame that has just been measured is plainly no more than the steady noise of the last 12 s. */
export function isSteadyNoise(frame: Frame): bool {
  if (blocksSinceGap < BLOCKS) return false;
  let excess: f32 = 0;
  for (let band = 0; band < BANDS && excess < LEAST_EXCESS; band++) {
    const ratio = at(frame.bands, band) / at(NOISE, band);
    if (ratio > 2) excess += ratio - 2;
  }
  return excess < LEAST_EXCESS;
}

/** Takes each frame as it is measured. */
export function trackNoise(frame: Frame): void {
  if (frame.hasSound) {
    for (let band = 0; band < BANDS; band++) put(SUMS, band, at(SUMS, band) + at(frame.bands, band));
    soundFrames++;
  }
  if (++frames < BLOCK_FRAMES) return;
  const scale: f32 = soundFrames < LEAST_FRAMES ? NaN : 1 / <f32>soundFrames;
  addBlock(scale);
  fill(SUMS, BANDS, 0);
  blocksSinceGap = isNaN(scale) ? 0 : min(blocksSinceGap + 1, BLOCKS);
  frames = soundFrames = 0;
  findNearbyPeak();
}
