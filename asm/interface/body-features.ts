/**
 * Slots 30 and 48-79 of the feature row. NaN means not measured. None depends on a sensor's gain or unit.
 * Model files name these slots, so a slot's meaning never changes.
 */
export const enum BodyFeature {
  /** 1 if any sensor shows movement in the epoch, else 0: the same for a radar's seconds as for an actigraph's 15 s counts. */
  Moved = 48,
  /** ln of the epoch's activity, which is 1 at rest and 6 for this sleeper's typical movement. */
  MovementSize = 49,
  /** ln of the activity A of the overlapping windows that hold the epoch. */
  WindowActivity = 50,
  /** ln(A[n] / A[n - 1]) of the same windows. */
  WindowRise = 51,

  /** How sure the epoch's pulse is, from 0 to 1. It is 1 from a sensor of the heart, and NaN with no pulse. */
  PulseCertainty = 30,

  // The pulse: ln of the heart rate, in 5 s means. All but the first four go by 250 s that end 30 s after the epoch.
  Pulse = 52,
  /** The epoch's lowest value, against the median of 100 s. */
  PulseDip = 53,
  /** The epoch's highest value, against the same median. */
  PulseSurge = 54,
  /** Positive where the pulse rises faster than it falls. */
  PulseStepSkew = 55,
  /** ln of the mean distance from the median, with surges capped. */
  PulseSpread = 56,
  /** ln of the distance from the 10th percentile to the median. */
  PulseLowSpread = 57,
  PulseSkew = 58,
  /** ln of the RMS distance from the median over the mean distance: high for a calm pulse with one surge. */
  PulseTails = 59,
  /** Autocorrelation at 10 s. */
  PulseMemory = 60,
  /** How far the autocorrelation recovers within 75 s, as it does under repeated apneas. */
  PulseCycle = 61,
  PulseEntropy = 62,

  // ln of the cleaned beat intervals, at 2 Hz. Powers and spreads are logarithms too.
  BeatDeviation = 63,
  BeatRange = 64,
  /** 0.005 to 0.04 Hz. */
  VeryLowPower = 65,
  /** 0.04 to 0.15 Hz. */
  LowPower = 66,
  /** 0.15 to 0.45 Hz. */
  HighPower = 67,
  /** 0.09 to 0.17 Hz, over the high band. */
  MiddleShare = 68,
  // From here to `HighRegularity` they show breathing. So where there are no beats, they come from the breaths themselves.
  HighEntropy = 69,
  PeakShare = 70,
  PeakHz = 71,
  /** Of the high band's autoregressive pole. */
  PoleModulus = 72,
  PoleHz = 73,
  /** How well the high band repeats after 5 to 20 s: steady breathing, as the heart shows it. */
  HighRegularity = 74,
  BeatFluctuation = 75,
  BeatEntropy = 76,

  BeatsPerBreath = 77,
  /** Share of 90 s in which beats are phase-locked to breathing. */
  LockedShare = 78,
  /** Between heart rate and breathing rate, over the last 10 epochs. */
  RateCorrelation = 79,
}

/** Bits for the signals that the body's kernels get. */
export const enum BodySignal {
  Acceleration = 1,
  Activity = 2,
  HeartRate = 4,
  Beats = 8,
}
