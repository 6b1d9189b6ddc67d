// From what a blower measures to what happens at the mask. Flows are L/s and pressures cmH2O.
import { greater } from '../dsp/math';
import { PressureFault } from '../interface/pressure';

const LEAK_SMOOTHING_S: f32 = 10;
const VENTILATION_SMOOTHING_S: f32 = 30;
const PHASE_FLOW: f32 = 0.05;
const HIGH_LEAK: f32 = 0.4;
const LOWEST_FLOW: f32 = -3;
const HIGHEST_FLOW: f32 = 5;
const LOWEST_PRESSURE: f32 = -2;
const HIGHEST_PRESSURE: f32 = 40;
/** A stuck flow sensor looks like an apnea, so it must be found sooner. A regulated pressure can stay constant for longer. */
const STUCK_FLOW_S: f32 = 5;
const STUCK_PRESSURE_S: f32 = 60;
/** Keeps the conductance finite while the blower stands still. */
const LEAST_ROOT_PRESSURE: f32 = 0.1;

let stepS: f32 = 0;
let hoseResistance: f32 = 0;
let ventConductance: f32 = 0;
let lastFlow: f32 = NaN;
let lastPressure: f32 = NaN;
let sameFlowS: f32 = 0;
let samePressureS: f32 = 0;
let smoothNonVent: f32 = 0;
let smoothRoot: f32 = 0;
let smoothMagnitude: f32 = 0;

let faultBits: i32 = 0;
let pressureAtMask: f32 = NaN;
let patientFlow: f32 = NaN;
let leakFlow: f32 = 0;
let inhales = false;

export function faults(): i32 {
  return faultBits;
}

export function maskPressure(): f32 {
  return pressureAtMask;
}

export function breathingFlow(): f32 {
  return patientFlow;
}

export function leak(): f32 {
  return leakFlow;
}

export function isInhaling(): bool {
  return inhales;
}

/** L/min. */
export function ventilation(): f32 {
  return 60 * 0.5 * smoothMagnitude;
}

export function startCircuit(secondsPerStep: f32, hose: f32, vent: f32): void {
  stepS = secondsPerStep;
  hoseResistance = hose;
  ventConductance = vent;
}

function findSensorFaults(flow: f32, pressure: f32): i32 {
  sameFlowS = flow == lastFlow ? sameFlowS + stepS : 0;
  samePressureS = pressure == lastPressure ? samePressureS + stepS : 0;
  lastFlow = flow;
  lastPressure = pressure;
  let found = 0;
  if (isNaN(flow) || isNaN(pressure)) found |= PressureFault.Dead;
  if (flow < LOWEST_FLOW || flow > HIGHEST_FLOW) found |= PressureFault.OutOfRange;
  if (pressure < LOWEST_PRESSURE || pressure > HIGHEST_PRESSURE) found |= PressureFault.OutOfRange;
  if (sameFlowS >= STUCK_FLOW_S || samePressureS >= STUCK_PRESSURE_S) found |= PressureFault.Stuck;
  return found;
}

/** A faulty sample never reaches the filters. */
export function measureCircuit(totalFlow: f32, blowerPressure: f32): void {
  faultBits = findSensorFaults(totalFlow, blowerPressure);
  if (faultBits) {
    pressureAtMask = patientFlow = NaN;
    inhales = false;
    return;
  }
  pressureAtMask = blowerPressure - hoseResistance * totalFlow * abs(totalFlow);
  const root = sqrt(greater(pressureAtMask, 0));
  const nonVent = totalFlow - ventConductance * root;
  // The first sample says nothing of the leak, which starts from none.
  if (smoothRoot == 0) smoothRoot = root;
  smoothNonVent += ((nonVent - smoothNonVent) * stepS) / LEAK_SMOOTHING_S;
  smoothRoot += ((root - smoothRoot) * stepS) / LEAK_SMOOTHING_S;
  leakFlow = (smoothNonVent / greater(smoothRoot, LEAST_ROOT_PRESSURE)) * root;
  patientFlow = nonVent - leakFlow;
  smoothMagnitude += ((abs(patientFlow) - smoothMagnitude) * stepS) / VENTILATION_SMOOTHING_S;
  if (abs(patientFlow) > PHASE_FLOW) inhales = patientFlow > 0;
  if (leakFlow > HIGH_LEAK) faultBits = PressureFault.HighLeak;
}
