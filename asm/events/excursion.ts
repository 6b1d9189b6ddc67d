// How far the chest's velocity, or the airflow, swings within a window. Time counts in steps of a quarter second.
// A peak-to-peak swing ignores leak and drift, and unlike an RMS it does not take a short pause for a long, shallow one.
import { at, put, slice } from '../dsp/floats';
import { dotProduct } from '../dsp/fir';
import { PI, greater, lesser, sin } from '../dsp/math';
import { Timing } from '../interface/layout';
import { BREATH_S, SHORTEST_EVENT_S } from '../state/band';
import * as scratch from '../state/scratch';
import { CHEST_HZ, Flag, chestVelocity, flags } from '../state/timeline';

export const STEPS_PER_S: i32 = 4;
/** 10 s, less the half second by which smoothing widens the breaths on either side. */
export const PAUSE_STEPS: i32 = SHORTEST_EVENT_S * STEPS_PER_S - STEPS_PER_S / 2;
export const BREATH_STEPS: i32 = BREATH_S * STEPS_PER_S;
const SAMPLES_PER_STEP: i32 = CHEST_HZ / STEPS_PER_S;
/** A Hann window this long keeps breathing, and has its first null on the heartbeat. */
export const SMOOTHING_S: i32 = 2;
const TAP_COUNT: i32 = SMOOTHING_S * CHEST_HZ - 1;
const VIEW_STEPS: i32 = 2 * Timing.EpochS * STEPS_PER_S;

/** What follows this region is free once `viewChest` has returned. */
export const SMOOTHED = scratch.first(4 * VIEW_STEPS);
const TAPS = scratch.after(SMOOTHED, 4 * TAP_COUNT);
const SAMPLES = scratch.after(TAPS, 4 * (VIEW_STEPS * SAMPLES_PER_STEP + TAP_COUNT));

let firstStep: i32 = 0;
let endStep: i32 = 0;

/** Smooths the timeline between two seconds, at most a minute apart, for the calls that follow in this export. */
export function viewChest(fromS: i32, toS: i32): void {
  firstStep = fromS * STEPS_PER_S;
  endStep = toS * STEPS_PER_S;
  for (let i = 0; i < TAP_COUNT; i++) {
    const sine = sin((PI * <f32>(i + 1)) / <f32>(TAP_COUNT + 1));
    put(TAPS, i, sine * sine);
  }
  const firstSample = fromS * CHEST_HZ - (TAP_COUNT >> 1);
  const lastSample = toS * CHEST_HZ - 1;
  const sampleCount = (toS - fromS) * CHEST_HZ + TAP_COUNT;
  for (let i = 0; i < sampleCount; i++) put(SAMPLES, i, chestVelocity(max(0, min(firstSample + i, lastSample))));
  for (let i = 0; i < endStep - firstStep; i++) {
    const isBlind = (flags(fromS + i / STEPS_PER_S) & Flag.Blind) != 0;
    put(SMOOTHED, i, isBlind ? NaN : dotProduct(TAPS, slice(SAMPLES, i * SAMPLES_PER_STEP), TAP_COUNT));
  }
}

/** NaN where part of the window is missing. */
export function excursion(step: i32, steps: i32): f32 {
  if (step + steps > endStep) return NaN;
  const values = slice(SMOOTHED, step - firstStep);
  let low: f32 = Infinity;
  let high: f32 = -Infinity;
  for (let i = 0; i < steps; i++) {
    const value = at(values, i);
    if (value >= low && value <= high) continue;
    if (isNaN(value)) return NaN;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return high - low;
}

/** The swing about the line from the window's first value to its last. */
export function excursionAboutRamp(step: i32, steps: i32): f32 {
  const values = slice(SMOOTHED, step - firstStep);
  const rise = (at(values, steps - 1) - at(values, 0)) / <f32>(steps - 1);
  let low: f32 = Infinity;
  let high: f32 = -Infinity;
  for (let i = 0; i < steps; i++) {
    const value = at(values, i) - rise * <f32>i;
    low = lesser(low, value);
    high = greater(high, value);
  }
  return high - low;
}
