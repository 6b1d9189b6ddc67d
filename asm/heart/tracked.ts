// The rates that the radar gave, one for each 5 s. They are kept in the trace's own codes, so that a kept night gives the stager
// the very same numbers.
import { at, put } from '../dsp/floats';
import { clamp, ln, nearest32 } from '../dsp/math';
import { Timing } from '../interface/layout';
import { SlotCode, Trace } from '../interface/trace';

export const RATE_S: i32 = Timing.EpochS / Trace.PulseBlocks;
const KEPT: i32 = 64;
/** When an epoch closes, the tracker has settled this many rates after its end. */
export const RATES_AHEAD: i32 = 3;
/** The strict gate. The stager also reads rates that are less certain, but the owner is not shown them. */
export const SURE: f32 = 0.9;
const CODES_PER_LN: f32 = <f32>SlotCode.PulsesPerOctave / 0.69314718;

const RATE_CODES: usize = memory.data(KEPT, 16);
/** In per cent, of the epoch that closes next and the one after it. */
const CERTAINTIES: usize = memory.data(8, 16);

function placeOf(index: i32): usize {
  return <usize>(index & (KEPT - 1));
}

/** Takes ln of a rate. NaN gives 0. */
export function pulseCode(lnRate: f32): i32 {
  return isNaN(lnRate) ? 0 : nearest32(clamp((lnRate - ln(<f32>SlotCode.SlowestPulse)) * CODES_PER_LN, 1, 255));
}

export function keepTrackedRate(index: i32, lnRate: f32): void {
  store<u8>(RATE_CODES + placeOf(index), <u8>pulseCode(lnRate));
}

export function keepCertainty(epoch: i32, percent: f32): void {
  put(CERTAINTIES, epoch & 1, percent);
}

/** An epoch's certainty is the mean over its rates, in which a missing one counts as 0. */
export function addCertainty(index: i32, certainty: f32): void {
  const epoch = index / Trace.PulseBlocks;
  const before: f32 = index % Trace.PulseBlocks == 0 ? 0 : at(CERTAINTIES, epoch & 1);
  keepCertainty(epoch, before + (certainty * <f32>SlotCode.CertaintyOne) / <f32>Trace.PulseBlocks);
}

export function forgetTrackedRates(epoch: i32): void {
  for (let i = 0; i < Trace.PulseBlocks; i++) keepTrackedRate(epoch * Trace.PulseBlocks + i, NaN);
}

/** ln of a rate as it is known when `epoch` closes, or NaN. */
export function trackedRate(index: i32, epoch: i32): f32 {
  const code = <i32>load<u8>(RATE_CODES + placeOf(index));
  const isKnown = code > 0 && index >= 0 && index < (epoch + 1) * Trace.PulseBlocks + RATES_AHEAD;
  return isKnown ? ln(<f32>SlotCode.SlowestPulse) + <f32>code / CODES_PER_LN : NaN;
}

/** From 0 to 1. */
export function trackedCertainty(epoch: i32): f32 {
  return clamp(<f32>nearest32(at(CERTAINTIES, epoch & 1)) / <f32>SlotCode.CertaintyOne, 0, 1);
}
