// The names and the time formats that the app, the report and the terminal share.
import type { BreathingEvent, Method, Reason, Stage } from '../protocol/epoch.js';

export const STAGE_NAMES: Readonly<Record<Stage, string>> = {
  wake: 'Awake',
  light: 'Light',
  deep: 'Deep',
  rem: 'REM',
  sleep: 'Asleep',
  absent: 'Away',
  unknown: 'Unknown',
};

/** Beside light, deep or REM sleep, "Asleep" would read as their sum. */
export function stageNamesAmong(occurs: (stage: Stage) => boolean): Readonly<Record<Stage, string>> {
  return (['light', 'deep', 'rem'] as const).some(occurs) ? { ...STAGE_NAMES, sleep: 'Unclear' } : STAGE_NAMES;
}

/** Exports carry these, so they must not change. */
export const REASON_NAMES: Readonly<Record<Reason, string>> = {
  gap: 'samples are missing',
  saturated: 'the converter was saturated',
  deadChannel: 'a channel was dead',
  poorSignal: 'the signal was too poor',
};

/** The same in an owner's words. */
export const REASON_PHRASES: Readonly<Record<Reason, string>> = {
  gap: 'nothing was recorded',
  saturated: 'the signal was too strong',
  deadChannel: 'a sensor gave no signal',
  poorSignal: 'the signal was too poor',
};

export const METHOD_NAMES: Readonly<Record<Method, string>> = {
  crf: 'Whole-night model',
  hmm: 'Sleep-cycle model',
  lda: 'Simple model',
  rules: 'Breathing rules',
  actigraphy: 'Movement only',
};

export const EVENT_NAMES: Readonly<Record<BreathingEvent['type'], string>> = {
  apnea: 'Apnea',
  hypopnea: 'Hypopnea',
  cheyneStokes: 'Cheyne-Stokes',
  flowLimitation: 'Flow limitation',
  rera: 'Effort arousal',
  snore: 'Snoring',
};

export function eventName({ type, cause }: BreathingEvent): string {
  return cause === 'unknown'
    ? EVENT_NAMES[type]
    : `${cause[0].toUpperCase()}${cause.slice(1)} ${EVENT_NAMES[type].toLowerCase()}`;
}

export function twoDigits(value: number): string {
  return String(value).padStart(2, '0');
}

/** "7 h 05 min", "42 min", "1.5 min" or "30 s". */
export function formatMinutes(minutes: number): string {
  if (minutes > 0 && minutes < 1) return `${Math.round(minutes * 60)} s`;
  if (minutes < 10) return `${Math.round(minutes * 10) / 10} min`;
  const whole = Math.round(minutes);
  return whole < 60 ? `${whole} min` : `${Math.floor(whole / 60)} h ${twoDigits(whole % 60)} min`;
}

/** The stretch of a recording that a chart shows, in seconds from the recording's start. */
export interface TimeAxis {
  readonly fromS: number;
  readonly toS: number;
  /** The wall clock at time 0, in seconds after midnight. Without it, times read as hours and minutes elapsed. */
  readonly clockS?: number;
}

export function formatTime({ clockS }: TimeAxis, timeS: number, withSeconds = false): string {
  const seconds = Math.floor(timeS + (clockS ?? 0));
  const hours = Math.floor(seconds / 3600);
  const time = `${clockS === undefined ? hours : twoDigits(hours % 24)}:${twoDigits(Math.floor(seconds / 60) % 60)}`;
  return withSeconds ? `${time}:${twoDigits(seconds % 60)}` : time;
}
