/** The floats of one frame of the pressure controller. The caller fills the first two. */
export const enum PressureField {
  /** L/s out of the blower. */
  TotalFlow = 0,
  /** cmH2O, as are the other pressures. */
  BlowerPressure = 1,
  /** NaN during a sensor fault, as is the breathing flow. */
  MaskPressure = 2,
  BreathingFlow = 3,
  /** L/s. */
  Leak = 4,
  /** L/min. */
  Ventilation = 5,
  /** 1 while inhaling, else 0. */
  Inhaling = 6,
  /** `PressureFault` bits. */
  Faults = 7,
  /** The mask pressure to aim for. */
  Target = 8,
  Count = 9,
}

export const enum PressureFault {
  /** No number came from a sensor. */
  Dead = 1,
  OutOfRange = 2,
  Stuck = 4,
  HighLeak = 8,
  Sensor = 7,
}

/** What the policy needs to know of the live stage. */
export const enum Sleep {
  Unknown = 0,
  Awake = 1,
  NonRem = 2,
  Rem = 3,
}

export const enum PressureRate {
  /** cmH2O a second, between the two levels of a breath. */
  SwingPerS = 10,
}
