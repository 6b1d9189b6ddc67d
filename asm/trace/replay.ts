// Puts a kept trace back on the timeline, in place of the front end. All the analysis after it runs as it did on the device.
import { restoreAccelerationExcess } from '../body/accelerometer';
import { at, put, slice } from '../dsp/floats';
import { greater } from '../dsp/math';
import { Source, Status, Timing } from '../interface/layout';
import { TraceChannel, TraceTiming } from '../interface/trace';
import { CHEST_HZ, Flag, setChestVelocity, setFlags, setMovement, setSource } from '../state/timeline';

/** An epoch's channels, from `TraceChannel.Status` on, for the epoch that closes next and the one after it. */
const EPOCH_CHANNELS: i32 = TraceChannel.Count - TraceChannel.Status;
const EPOCHS: usize = memory.data(2 * 4 * EPOCH_CHANNELS, 16);

let isStarted = false;
let second: i32 = -TraceTiming.DelayS;

export function startReplay(): void {
  isStarted = true;
  // Like a radar's phase, a trace shows the whole body: its movements, its heartbeat and its absence.
  setSource(Source.Phase);
}

export function isReplay(): bool {
  return isStarted;
}

function placeOf(epoch: i32, channel: i32): i32 {
  return (epoch & 1) * EPOCH_CHANNELS + channel - TraceChannel.Status;
}

/** What the device found in an epoch from more than the trace holds. */
export function keptValue(epoch: i32, channel: TraceChannel): f32 {
  return at(EPOCHS, placeOf(epoch, channel));
}

export function keptStatus(epoch: i32): Status {
  const status = keptValue(epoch, TraceChannel.Status);
  return status >= <f32>Status.Usable && status <= <f32>Status.PoorSignal ? <i32>status : Status.Gap;
}

export function wasFromModule(): bool {
  return keptValue(0, TraceChannel.IsFromModule) == 1 || keptValue(1, TraceChannel.IsFromModule) == 1;
}

function restoreSecond(frame: usize): void {
  const isKept = !isNaN(at(frame, TraceChannel.Flags));
  const marks = isKept ? (<i32>at(frame, TraceChannel.Flags)) & Flag.Spoiled : Flag.Gap;
  setFlags(second, marks);
  setMovement(second, marks & Flag.Moving ? greater(at(frame, TraceChannel.Movement), 1) : 0);
  restoreAccelerationExcess(at(frame, TraceChannel.Acceleration));
  for (let i = 0; i < CHEST_HZ; i++) setChestVelocity(second * CHEST_HZ + i, marks & (Flag.Gap | Flag.Dead) ? 0 : at(frame, i));
  if (second % Timing.EpochS != Timing.EpochS / 2) return;
  for (let channel: i32 = TraceChannel.Status; channel < TraceChannel.Count; channel++) {
    put(EPOCHS, placeOf(second / Timing.EpochS, channel), at(frame, channel));
  }
}

export function takeTraceFrames(frames: usize, count: i32): void {
  for (let n = 0; n < count; n++, second++) if (second >= 0) restoreSecond(slice(frames, n * TraceChannel.Count));
}
