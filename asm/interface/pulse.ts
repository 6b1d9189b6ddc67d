// What the radar's pulse tracker and the fit of its weights share.

export const enum PulseGrid {
  /** The rates that are told apart: from the slowest, in beats a minute, evenly spaced in their logarithm up to 139. */
  Rates = 64,
  Slowest = 40,
  RatesPerOctave = 35,
  /** The rates are scored in frames of 8 s, this many to a block of 10 s. The first is centred 1.75 s before the block. */
  FramesPerBlock = 4,
}

/** What a frame says of a rate. Its score is a weighted sum of these. */
export const enum PulseCue {
  /** How far the acceleration's spectrum stands out at a half, 1, 2, 3 and 4 times the rate. */
  Acceleration = 0,
  /** The same for the vibration's envelope. */
  Vibration = 5,
  /** The acceleration's peak at the rate, where that is a harmonic of the breathing. */
  BreathHarmonic = 10,
  /** How much better the acceleration repeats after a breath than after a beat; and the same at such harmonics alone. */
  BreathRepeat = 11,
  HarmonicRepeat = 12,
  /** How far the vibration outdoes a usual breath, as that of a fan does. The same for all rates. */
  Din = 13,
  /** The acceleration's peak at the rate, where the I/Q point whirls. */
  Whirl = 14,
  One = 15,
  Count = 16,
}
