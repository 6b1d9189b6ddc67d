/** Slots 32-37 of the feature row. NaN means not measured. None depends on gain or unit. */
export const enum EventFeature {
  /** Share of the epoch inside an apnea or hypopnea. */
  EventShare = 32,
  /** Apneas and hypopneas a minute, fading over 5 minutes. */
  EventDensity = 33,
  /** How strongly the size of breathing has repeated every 20 to 90 s in the last 4 minutes: 0 to 1. */
  Periodicity = 34,
  /** The size of breathing in the epoch's quietest 10 s, over its usual size: 0 to 2. */
  LowestSize = 35,
  /** Standard deviation over mean of the size of breathing, in the last 4 minutes. */
  SizeVariation = 36,
  /** From airflow only: 0 where the epoch's breaths are round, 1 where all are flat. */
  Flattening = 37,
}

/** Positions in `EVENT_TYPES`. */
export const enum EventCode {
  Apnea = 0,
  Hypopnea = 1,
  CheyneStokes = 2,
  FlowLimitation = 3,
  Rera = 4,
  Snore = 5,
}

/** Positions in `EVENT_CAUSES`. */
export const enum CauseCode {
  Unknown = 0,
  Obstructive = 1,
  Central = 2,
  Mixed = 3,
}

/** A queued event is three i32: its code, and its start and end in seconds. */
export const enum EventQueue {
  Fields = 3,
  /** Twice what an epoch can hold. */
  Capacity = 16,
}

/** The signals that the airflow module keeps. */
export const enum AirflowTrace {
  Flow = 0,
  Pressure = 1,
  Effort = 2,
}

export const enum AirflowRate {
  TraceHz = 16,
  /** Slower flow shows neither a breath's shape nor the heart. */
  LowestHz = 8,
  /** Snoring starts at 30 Hz. */
  LowestForSnoreHz = 100,
}
