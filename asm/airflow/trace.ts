// The last 256 s of each signal at 16 Hz: enough for the longest apnea and the delay with which it is found.
import { at, put } from '../dsp/floats';
import { AirflowRate, AirflowTrace } from '../interface/events';

export const TRACE_HZ: i32 = AirflowRate.TraceHz;
export const TRACE_S: i32 = 256;
const LENGTH: i32 = TRACE_S * TRACE_HZ;
const HEAD_BYTES: i32 = 32;
const TRACE_BYTES: i32 = HEAD_BYTES + 4 * LENGTH;
const TRACES: usize = memory.data(3 * TRACE_BYTES, 16);

/** Each sample is the mean of the input over its span. Time counts in whole ticks, so that it never drifts. */
@unmanaged
export class Trace {
  inputTicks: i32 = 0;
  outputTicks: i32 = 0;
  filledTicks: i32 = 0;
  total: f32 = 0;
  count: i32 = 0;

  /** False too for a signal that was never started. */
  isAtLeast(rateHz: i32): bool {
    return this.inputTicks > 0 && <f32>this.outputTicks * <f32>TRACE_HZ >= 0.999 * <f32>rateHz * <f32>this.inputTicks;
  }

  push(sample: f32): void {
    let ticks = this.inputTicks;
    while (ticks >= this.outputTicks - this.filledTicks) {
      const taken = this.outputTicks - this.filledTicks;
      const mean = (this.total + sample * <f32>taken) / <f32>this.outputTicks;
      put(changetype<usize>(this) + HEAD_BYTES, this.count++ & (LENGTH - 1), isFinite(mean) ? mean : NaN);
      this.total = 0;
      this.filledTicks = 0;
      ticks -= taken;
    }
    if (ticks > 0) this.total += sample * <f32>ticks;
    this.filledTicks += ticks;
  }

  /** NaN in a gap, and for what is not held. */
  at(index: i32): f32 {
    const isHeld = index >= max(0, this.count - LENGTH) && index < this.count;
    return isHeld ? at(changetype<usize>(this) + HEAD_BYTES, index & (LENGTH - 1)) : NaN;
  }

  /** Peak to peak. NaN where part of it is missing. */
  swing(fromS: i32, toS: i32): f32 {
    let low: f32 = Infinity;
    let high: f32 = -Infinity;
    for (let i = fromS * TRACE_HZ; i < toS * TRACE_HZ; i++) {
      const value = this.at(i);
      if (isNaN(value)) return NaN;
      if (value < low) low = value;
      if (value > high) high = value;
    }
    return high - low;
  }
}

export function trace(which: AirflowTrace): Trace {
  return changetype<Trace>(TRACES + <usize>(which * TRACE_BYTES));
}
