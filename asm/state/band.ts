// What counts as breathing, and as a pause in it. The kernels' own limits follow from these where they can.

/** Breaths a minute: 6 to 40, and a margin. */
export const SLOWEST_RATE: f32 = 5.5;
export const FASTEST_RATE: f32 = 42;
/** Slow spectra are taken at this rate, which holds the band. */
export const SPECTRUM_HZ: i32 = 2;

/** Less than this share of a sleeper's power is not breathing. A simulated posture in which the body's echoes cancel leaves as much. */
export const FAINTEST_SHARE: f32 = 0.003;
/** From this size over the noise floor, single breaths are timed well. Below it, noise and heartbeats can pass for some. */
export const STRONG_DB: f32 = 20;
/** A whole breath, down to 12 a minute. */
export const BREATH_S: i32 = 5;

/** The AASM's shortest event. */
export const SHORTEST_EVENT_S: i32 = 10;
/** Longer than this, it is likelier that the sleeper or the sensor has moved. */
export const LONGEST_APNEA_S: i32 = 120;
/** The AASM's hypopnea is a fall of 30 % or more. */
export const HYPOPNEA_LEVEL: f32 = 0.7;
/** A pause is a fall of 75 % for 10 s, as on ResMed machines. A window may take in the ends of the breaths beside it. */
export const PAUSE_LEVEL: f32 = 0.3;
/** The three or four large breaths after an event. */
export const RECOVERY_S: i32 = 15;
/** This much movement at once is more than a twitch. */
export const TURN_S: i32 = 2;
