// What differs between the sensors of breathing. Kernels ask for a trait or a number here, and never for the sensor's name.
import { Source } from '../interface/layout';
import { Sensor } from '../interface/trace';

/** It starts as all zeros, which is no sensor. */
@unmanaged
export class Profile {
  /** As a trace names it. */
  sensor: Sensor = Sensor.Radar;
  /** What the sensor gives: a waveform, or only the time of each breath. */
  hasWaveform: bool = false;
  hasBreathTimes: bool = false;
  /** The waveform is an I/Q pair, an angle in radians, or a speed. Any other is a position in an unknown unit. */
  isPair: bool = false;
  isAngle: bool = false;
  isSpeed: bool = false;
  /** It looks at the bed from outside. So it can see an empty bed and a second sleeper, and a turn changes its gain. */
  isRadar: bool = false;
  /** The heart rate can be read from it. */
  showsHeart: bool = false;
  /** Its noise is often too ragged to count breaths in. */
  isRagged: bool = false;
  /** The size of breathing over the noise floor from which events can be scored. See test/asm/evidence/sweep.test.ts. */
  watchedDb: f32 = 0;
  /** How much weaker the echo may be in another posture. A phase does not show its echo. */
  postureDb: f32 = 0;
  /** The share of a usual breath under which breathing has stopped. */
  stillLevel: f32 = 0;
  /** How much deeper than the AASM's 30 % a hypopnea must look. */
  hypopneaMargin: f32 = 0;
}

const PROFILE = changetype<Profile>(memory.data(offsetof<Profile>(), 16));

export function profile(): Profile {
  return PROFILE;
}

function belt(it: Profile): void {
  it.sensor = Sensor.Other;
  it.hasWaveform = true;
  it.watchedDb = 11;
  // The AASM's apnea is a fall of 90 %.
  it.stillLevel = 0.1;
}

function airflow(it: Profile): void {
  belt(it);
  it.sensor = Sensor.Flow;
  it.isSpeed = true;
  // White noise in a position is weak at breathing rates in its velocity. In a speed it is as strong there as at the floor,
  // and filtered noise is stronger.
  it.watchedDb = 22;
}

function breathTimes(it: Profile): void {
  belt(it);
  it.hasWaveform = false;
  it.hasBreathTimes = true;
}

function anyRadar(it: Profile): void {
  belt(it);
  it.isRadar = true;
  it.showsHeart = true;
  // The heart and the body's sway go on in an apnea, and a body's echoes do not add up in proportion to the breath.
  it.stillLevel = 0.18;
  it.hypopneaMargin = 0.07;
}

function iqRadar(it: Profile): void {
  anyRadar(it);
  it.sensor = Sensor.Radar;
  it.isPair = true;
  // In a weaker signal, noise spoils the demodulator's fit.
  it.watchedDb = 13;
  it.postureDb = 3;
}

function phaseRadar(it: Profile): void {
  anyRadar(it);
  it.isAngle = true;
  // In real clips the floor is mostly the heartbeat, and breath holds show down to here.
  it.watchedDb = 7;
}

function kitRadar(it: Profile): void {
  phaseRadar(it);
  it.sensor = Sensor.Module;
  it.isRagged = true;
  // In its real logs, every rate that passed a gate was wrong.
  it.showsHeart = false;
  // Its noise is in its steps, as in a speed. In real logs below this, each change of range cell looked like an apnea.
  it.watchedDb = 21;
}

/** A trace names its sensor only with its first epoch, and chooses again then. */
export function chooseProfile(source: Source): void {
  memory.fill(changetype<usize>(PROFILE), 0, offsetof<Profile>());
  if (source == Source.Radar) iqRadar(PROFILE);
  else if (source == Source.Phase) phaseRadar(PROFILE);
  else if (source == Source.Module) kitRadar(PROFILE);
  else if (source == Source.Flow) airflow(PROFILE);
  else if (source == Source.BreathTimes) breathTimes(PROFILE);
  else belt(PROFILE);
}
