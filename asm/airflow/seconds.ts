// What the airflow module has found in each of the last 256 seconds.
import { at, put } from '../dsp/floats';
import { TRACE_S } from './trace';

export const enum Finding {
  /** Shape 1 of the breaths around the second. */
  MiddleShape = 0,
  /** 0 unless the flow is limited. */
  Flattening = 1,
  /** 1 or 0. */
  Snore = 2,
}

const FINDINGS: usize = memory.data(3 * TRACE_S * 4, 16);

export function finding(kind: Finding, second: i32): f32 {
  return at(FINDINGS, kind * TRACE_S + (second & (TRACE_S - 1)));
}

export function setFinding(kind: Finding, second: i32, value: f32): void {
  put(FINDINGS, kind * TRACE_S + (second & (TRACE_S - 1)), value);
}

/** Over the seconds that have a value. */
export function meanFinding(kind: Finding, fromS: i32, toS: i32): f32 {
  let total: f32 = 0;
  let count = 0;
  for (let second = fromS; second < toS; second++) {
    const value = finding(kind, second);
    if (isNaN(value)) continue;
    total += value;
    count++;
  }
  return total / <f32>count;
}
