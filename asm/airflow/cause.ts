// Tells central from obstructive apneas. The evidence, best first: chest effort, the airway's response to a machine's forced
// oscillation, and the heartbeat's ripple in the flow.
import { fft } from '../dsp/fft';
import { at, put, slice } from '../dsp/floats';
import { PI, sin } from '../dsp/math';
import { largest, median, quantile } from '../dsp/statistics';
import { AirflowRate, AirflowTrace, CauseCode } from '../interface/events';
import { Finding, meanFinding } from './seconds';
import { TRACE_HZ, Trace, trace } from './trace';

const SEGMENT_S: i32 = 4;
const SEGMENT: i32 = SEGMENT_S * TRACE_HZ;
/** Spectral lines are a quarter of a hertz apart. */
const HEART_FIRST: i32 = 3;
const HEART_END: i32 = 13;
const FORCED_FIRST: i32 = 7;
const LINE_END: i32 = 25;
/** The tails of the breaths on either side are left out. */
const LEAD_IN_S: i32 = 2;
const LEAD_OUT_S: i32 = 1;

/** cmH2O. */
const LEAST_FORCING: f32 = 0.12;
/** L/s for each cmH2O: a mask and hose alone take about 0.03, and open lungs 0.1 or more. */
const OPEN_ADMITTANCE: f32 = 0.06;
/** A breath's swing in L/s. Flow outside this range is taken to be in another unit, and scaled to the usual. */
const LOWEST_SWING: f32 = 0.25;
const USUAL_SWING: f32 = 0.9;
const HIGHEST_SWING: f32 = 3;
/** L/s. Above the heart's band the peak is a machine's, which moves some air in the mask of a closed airway too. */
const OPEN_HEART_FLOW: f32 = 0.005;
const OPEN_FORCED_FLOW: f32 = 0.02;
const PEAK_OVER_MEDIAN: f32 = 4;

const HISTORY_S: i32 = 60;
const BREATH_S: i32 = 5;
/** Above the heartbeat's share of a breath's swing. */
const EFFORT_SHARE: f32 = 0.15;
/** A hypopnea is obstructive if its breaths are this flat on average. */
const LIMITED_FLATTENING: f32 = 0.1;

const SPECTRUM: usize = memory.data(2 * SEGMENT * 4, 16);
const FLOW_LINES: usize = memory.data(LINE_END * 4, 16);
const PRESSURE_LINES: usize = memory.data(LINE_END * 4, 16);

/** The usual swing of the breaths before an event. At a recording's start it uses the breaths after it. */
function usualSwing(signal: Trace, startS: i32, endS: i32): f32 {
  let count = 0;
  for (let distance = 0; distance < HISTORY_S; distance += BREATH_S) {
    let swing = signal.swing(startS - distance - BREATH_S, startS - distance);
    if (isNaN(swing)) swing = signal.swing(endS + distance, endS + distance + BREATH_S);
    if (!isNaN(swing)) put(SPECTRUM, count++, swing);
  }
  return quantile(SPECTRUM, count, 0.7);
}

/** The amplitude of each line, in the signal's unit. */
function measureLines(signal: Trace, startS: i32, lines: usize): void {
  const first = startS * TRACE_HZ;
  for (let i = 0; i < SEGMENT; i++) {
    const taper = sin((PI * <f32>i) / <f32>SEGMENT);
    put(SPECTRUM, 2 * i, (signal.at(first + i) - signal.at(first)) * taper * taper);
    put(SPECTRUM, 2 * i + 1, 0);
  }
  fft(SPECTRUM, SEGMENT);
  for (let line = 0; line < LINE_END; line++) {
    const real = at(SPECTRUM, 2 * line);
    const imaginary = at(SPECTRUM, 2 * line + 1);
    put(lines, line, (4 * sqrt(real * real + imaginary * imaginary)) / <f32>SEGMENT);
  }
}

function forcedLine(): i32 {
  let best = FORCED_FIRST;
  for (let line = FORCED_FIRST; line < LINE_END; line++) if (at(PRESSURE_LINES, line) > at(PRESSURE_LINES, best)) best = line;
  return best;
}

function hasFlowPeak(litres: f32): bool {
  const heart = largest(slice(FLOW_LINES, HEART_FIRST), HEART_END - HEART_FIRST);
  const forced = largest(slice(FLOW_LINES, HEART_END), LINE_END - HEART_END);
  const least = PEAK_OVER_MEDIAN * median(slice(FLOW_LINES, HEART_FIRST), LINE_END - HEART_FIRST);
  if (forced > least && forced > heart) return forced * litres > OPEN_FORCED_FLOW;
  return heart > least && heart * litres > OPEN_HEART_FLOW;
}

/** Each 4 s segment gives one vote. Where any segments have a forced oscillation, only their votes count. */
function causeFromAirway(startS: i32, endS: i32): CauseCode {
  const flow = trace(AirflowTrace.Flow);
  const swing = usualSwing(flow, startS, endS);
  if (!flow.isAtLeast(AirflowRate.LowestHz) || !(swing > 0)) return CauseCode.Unknown;
  const litres: f32 = swing >= LOWEST_SWING && swing <= HIGHEST_SWING ? 1 : USUAL_SWING / swing;
  let forcedVotes = 0;
  let peakVotes = 0;
  for (let second = startS + LEAD_IN_S; second + SEGMENT_S <= endS - LEAD_OUT_S; second++) {
    measureLines(flow, second, FLOW_LINES);
    if (isNaN(at(FLOW_LINES, 0))) continue;
    measureLines(trace(AirflowTrace.Pressure), second, PRESSURE_LINES);
    const line = forcedLine();
    const forcing = at(PRESSURE_LINES, line);
    if (forcing > LEAST_FORCING) forcedVotes += at(FLOW_LINES, line) * litres > OPEN_ADMITTANCE * forcing ? 1 : -1;
    peakVotes += hasFlowPeak(litres) ? 1 : -1;
  }
  const votes = forcedVotes != 0 ? forcedVotes : peakVotes;
  return votes > 0 ? CauseCode.Central : votes < 0 ? CauseCode.Obstructive : CauseCode.Unknown;
}

function causeFromEffort(startS: i32, endS: i32): CauseCode {
  const effort = trace(AirflowTrace.Effort);
  const least = EFFORT_SHARE * usualSwing(effort, startS, endS);
  const fromS = startS + LEAD_IN_S;
  const toS = endS - LEAD_OUT_S;
  const whole = effort.swing(fromS, toS);
  if (!(least > 0) || isNaN(whole)) return CauseCode.Unknown;
  if (whole < least) return CauseCode.Central;
  return effort.swing(fromS, fromS + BREATH_S) < least ? CauseCode.Mixed : CauseCode.Obstructive;
}

export function apneaCause(startS: i32, endS: i32): CauseCode {
  const cause = causeFromEffort(startS, endS);
  return cause != CauseCode.Unknown ? cause : causeFromAirway(startS, endS);
}

/** Round breaths do not prove an open airway, so a hypopnea is never called central. */
export function hypopneaCause(startS: i32, endS: i32): CauseCode {
  const isNarrow =
    meanFinding(Finding.Flattening, startS, endS) > LIMITED_FLATTENING || meanFinding(Finding.Snore, startS, endS) > 0;
  return isNarrow ? CauseCode.Obstructive : CauseCode.Unknown;
}
