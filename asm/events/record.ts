// What follows from an apnea or hypopnea, whichever detector found it.
import { mayBeNoise } from '../evidence/status';
import { EventCode } from '../interface/events';
import { Timing } from '../interface/layout';
import { RECOVERY_S, SHORTEST_EVENT_S } from '../state/band';
import { queueEvent } from '../state/event-queue';
import { Flag, TIMELINE_S, addFlags } from '../state/timeline';
import { noteTrough } from './cheyne-stokes';

/** As long as the variability features look back. */
const DENSITY_MINUTES: f32 = 5;

const IN_EVENT: usize = memory.data(TIMELINE_S, 16);
let epochStartS: i32 = 0;
let disturbedUntilS: i32 = 0;
let lastEndS: i32 = 0;
let eventsPerMinute: f32 = 0;
/** A bit for each recent epoch in which no event can start, the newest lowest. */
let noiseEpochs: u32 = 0;

export function eventDensity(): f32 {
  return eventsPerMinute;
}

function cell(second: i32): usize {
  return IN_EVENT + <usize>(second & (TIMELINE_S - 1));
}

/** The timeline is final up to here. */
export function horizonS(): i32 {
  return epochStartS + 2 * Timing.EpochS;
}

export function beginEpoch(epoch: i32): void {
  epochStartS = epoch * Timing.EpochS;
  noiseEpochs = (noiseEpochs << 1) | (mayBeNoise() ? 1 : 0);
  eventsPerMinute *= 1 - <f32>Timing.EpochS / (60 * DENSITY_MINUTES);
  for (let second = horizonS() - Timing.EpochS; second < horizonS(); second++) {
    store<u8>(cell(second), 0);
    if (second < disturbedUntilS) addFlags(second, Flag.Disturbed);
  }
}

/** Also for events that are not over yet, since the variability features cannot wait for their end. */
export function markEvent(startS: i32, endS: i32): void {
  disturbedUntilS = max(disturbedUntilS, endS + RECOVERY_S);
  const untilS = min(endS + RECOVERY_S, horizonS());
  for (let second = max(startS, epochStartS - 2 * Timing.EpochS); second < untilS; second++) {
    addFlags(second, Flag.Disturbed);
    if (second < endS) store<u8>(cell(second), 1);
  }
}

export function recordEvent(code: EventCode, startS: i32, endS: i32): void {
  if ((noiseEpochs >> max(0, epochStartS / Timing.EpochS - startS / Timing.EpochS)) & 1) return;
  const fromS = max(startS, lastEndS);
  lastEndS = max(endS, fromS + SHORTEST_EVENT_S);
  queueEvent(code, fromS, lastEndS);
  markEvent(fromS, lastEndS);
  noteTrough(fromS, lastEndS);
  eventsPerMinute += 1 / DENSITY_MINUTES;
}

export function eventShare(): f32 {
  let seconds = 0;
  for (let i = 0; i < Timing.EpochS; i++) seconds += <i32>load<u8>(cell(epochStartS + i));
  return <f32>seconds / <f32>Timing.EpochS;
}
