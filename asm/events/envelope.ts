// The size of breathing in each of the last 256 seconds, over its usual size. NaN where it was not seen.
import { at, put, slice } from '../dsp/floats';
import { dotProduct } from '../dsp/fir';
import { fromHalf, toHalf } from '../dsp/half';
import { greater, lesser } from '../dsp/math';
import { EventFeature } from '../interface/events';
import { setFeature } from '../state/io';
import * as scratch from '../state/scratch';

const ENVELOPE_S: i32 = 256;
/** One sigh or movement must not outweigh the minutes around it. */
const LARGEST_SIZE: f32 = 2;
const STRIDE_S: i32 = 2;
const POINTS: i32 = ENVELOPE_S / STRIDE_S;
/** A minute. */
const FEWEST_POINTS: i32 = 30;
const SHORTEST_LAG: i32 = 20 / STRIDE_S;
const LONGEST_LAG: i32 = 90 / STRIDE_S;

const DEVIATIONS = scratch.first(4 * POINTS);

const SIZES: usize = memory.data(ENVELOPE_S * 2, 16);
/** The first second that is not known yet. */
let envelopeEndS: i32 = 0;

function cell(second: i32): usize {
  return SIZES + ((<usize>(second & (ENVELOPE_S - 1))) << 1);
}

/** Gives all seconds before `endS` that have no size yet this one. */
export function extendEnvelope(endS: i32, size: f32): void {
  const packed = toHalf(lesser(size, LARGEST_SIZE));
  for (let second = max(envelopeEndS, endS - ENVELOPE_S); second < endS; second++) store<u16>(cell(second), packed);
  envelopeEndS = max(envelopeEndS, endS);
}

export function envelopeAt(second: i32): f32 {
  const isHeld = second >= max(0, envelopeEndS - ENVELOPE_S) && second < envelopeEndS;
  return isHeld ? fromHalf(load<u16>(cell(second))) : NaN;
}

/** The highest autocorrelation after its first fall below zero, so that a step or a drift scores nothing. */
function periodicity(deviations: usize, energy: f32): f32 {
  let best: f32 = 0;
  let hasFallen = false;
  for (let lag = SHORTEST_LAG >> 1; lag <= LONGEST_LAG; lag++) {
    const correlation = dotProduct(deviations, slice(deviations, lag), POINTS - lag) / energy;
    if (correlation < 0) hasFallen = true;
    if (hasFallen && lag >= SHORTEST_LAG) best = greater(best, correlation);
  }
  return best;
}

export function describeEnvelope(): void {
  let total: f32 = 0;
  let count = 0;
  for (let i = 0; i < POINTS; i++) {
    const size = envelopeAt(envelopeEndS - 1 - i * STRIDE_S);
    put(DEVIATIONS, i, size);
    if (isNaN(size)) continue;
    total += size;
    count++;
  }
  if (count < FEWEST_POINTS) return;
  const centre = total / <f32>count;
  for (let i = 0; i < POINTS; i++) put(DEVIATIONS, i, isNaN(at(DEVIATIONS, i)) ? 0 : at(DEVIATIONS, i) - centre);
  const energy = dotProduct(DEVIATIONS, DEVIATIONS, POINTS);
  setFeature(EventFeature.Periodicity, periodicity(DEVIATIONS, energy));
  setFeature(EventFeature.SizeVariation, sqrt(energy / <f32>count) / centre);
}
