import { Size } from '../../../asm/interface/layout.js';
import type { Signal } from '../../device/signals.js';
import { fault, listed, NoSignalError, quoted } from '../faults.js';

/** A label, or a position from 1, for each role that the user chose. `none` leaves the role empty. */
export type ChannelPicks = Readonly<Record<string, string>>;

/** A signal's channels, as positions among the labels. */
export interface Assignment {
  readonly signal: Signal;
  readonly positions: readonly number[];
}

const PAIRS = Array.from({ length: Size.MaxRadarPairs }, (_, i) => i + 1);
const ACCELEROMETER = '(?:acc|accel|acceleration|accelerometer|a)';
const axis = (name: string): string[] => [`${ACCELEROMETER}${name}|${name}${ACCELEROMETER}`, `${name}(?:axis)?`];

/** The usual names for each role, best first, as `splitLabel` leaves them. S1 to S16 are the channels of sleepbrl. */
const NAMES: Readonly<Record<string, readonly string[]>> = {
  time: [
    'time|t',
    'timestamp|ts|datetime|(?:unix|epoch|iso|utc|local)time(?:stamp)?|unix|zeit|temps|tiempo',
    'elapsed(?:time)?|uptime',
  ],
  i: ['(?:radar|adc|ch|channel|if|raw)?i(?:raw|adc|ch|channel)?|inphase', 'real'],
  q: ['(?:radar|adc|ch|channel|if|raw)?q(?:raw|adc|ch|channel)?|quadrature', 'imag(?:inary)?'],
  ...Object.fromEntries(
    PAIRS.flatMap((n) => [
      [`i${n}`, [`(?:radar)?i${n}`, `s${2 * n - 1}`]],
      [`q${n}`, [`(?:radar)?q${n}`, `s${2 * n}`]],
    ]),
  ),
  phase: ['(?:radar|unwrapped)?phase'],
  flow: [
    '(?:resp)?(?:air)?flow(?:rate|patient)?',
    '(?:resp)?(?:oro)?nasal(?:air)?(?:flow|pressure)?|cannula(?:flow)?',
    'thermistor',
  ],
  effort: [
    '(?:resp)?effort|(?:resp)?sum',
    '(?:resp|effort|rip)?(?:tho|thor|thorax|thoracic|chest|ribcage)(?:res|effort|belt|rip)?',
    '(?:resp|effort|rip)?(?:abd|abdo|abdomen|abdominal)(?:res|effort|belt|rip)?',
    'resp|respiration|breathing',
  ],
  pressure: ['mask(?:press|pressure)', 'press|pressure'],
  x: axis('x'),
  y: axis('y'),
  z: axis('z'),
  activity: ['activity(?:counts?)?|actigraphy'],
  heart_rate: ['heartrate|hr', 'pulse(?:rate)?|pr|bpm'],
  beat: ['(?:heart)?beats?(?:times?)?|rpeaks?'],
  breath: ['breaths?(?:times?)?'],
  sound: ['sound|audio|mic|microphone'],
};
const PATTERNS = Object.entries(NAMES).map(([role, names]) => ({
  role,
  ranks: names.map((name) => new RegExp(`^(?:${name})$`)),
}));

export const ROLES: readonly string[] = Object.keys(NAMES);

const SIGNAL_ROLES: readonly (readonly [Signal, ...string[]])[] = [
  ['phase', 'phase'],
  ['flow', 'flow'],
  ['effort', 'effort'],
  ['pressure', 'pressure'],
  ['acceleration', 'x', 'y', 'z'],
  ['activity', 'activity'],
  ['heartRate', 'heart_rate'],
  ['beats', 'beat'],
  ['breaths', 'breath'],
  ['sound', 'sound'],
];
const RADAR_ROLE = /^[iq]\d?$/;
const BREATHING_ROLE = /^(?:[iq]\d?|phase|flow|effort|breath)$/;

/** Keeps the patterns quick on a file that is no table. */
const LONGEST_LABEL = 80;
const UNITS =
  's|secs?|seconds|ms|msec|millis|milliseconds|us|usec|micros|microseconds|ns|nanos|min|minutes|h|hours' +
  '|rad|radians|deg|degrees|v|mv|uv|g|mg|lps|lpm|cmh2o|bpm|utc';
const TRAILING_UNIT = new RegExp(`^(.*?)[ _/.-]+(${UNITS})$`);
const BARE_TIME_UNIT = /^(t|time|timestamp)?(s(?:ec(?:ond)?s?)?|ms|millis(?:econds)?|us|micros(?:econds)?)$/;

/** "Time (ms)" and "time_ms" both give the name `time` and the unit `ms`. */
export function splitLabel(label: string): { name: string; unit: string } {
  // ResMed appends the sampling interval, as in "Flow.40ms".
  const text = label
    .trim()
    .slice(0, LONGEST_LABEL)
    .toLowerCase()
    .replace(/[µμ]/g, 'u')
    .replace(/\.\d+m?s$/, '');
  const [, name = text, unit = ''] = /^([^([]*)[([]([^)\]]*)[)\]]$/.exec(text) ?? TRAILING_UNIT.exec(text) ?? [];
  const bare = text === 'ts' || text === 's' ? null : BARE_TIME_UNIT.exec(text);
  return bare ? { name: 'time', unit: bare[2] } : { name: name.replace(/[^\p{L}\p{N}]/gu, '') || text, unit: unit.trim() };
}

const SCALES: Readonly<Partial<Record<Signal, ReadonlyMap<string, number>>>> = {
  flow: new Map([
    ['l/min', 1 / 60],
    ['l/m', 1 / 60],
    ['lpm', 1 / 60],
    ['ml/s', 1e-3],
  ]),
  pressure: new Map([
    ['hpa', 1.0197],
    ['mbar', 1.0197],
    ['kpa', 10.197],
    ['pa', 0.010197],
  ]),
  phase: new Map([
    ['deg', Math.PI / 180],
    ['degrees', Math.PI / 180],
    ['°', Math.PI / 180],
  ]),
};

/** What turns a value in this unit into the unit of the signal. */
export function unitScale(signal: Signal, unit: string): number {
  return SCALES[signal]?.get(unit.toLowerCase()) ?? 1;
}

/** The position of a picked channel, or -1. */
export function findPick(labels: readonly string[], pick: string): number {
  const exact = labels.indexOf(pick);
  const position = exact >= 0 ? exact : labels.findIndex((label) => label.toLowerCase() === pick.toLowerCase());
  return position < 0 && /^\d+$/.test(pick) && Number(pick) <= labels.length ? Number(pick) - 1 : position;
}

/** Gives each role the positions of the labels that fit it best. More than one is a tie. */
export function findRoles(labels: readonly string[], picks: ChannelPicks = {}): Map<string, number[]> {
  const picked = Object.entries(picks)
    .map(([role, pick]) => [role, findPick(labels, pick)] as const)
    .filter(([, at]) => at >= 0);
  const roles = new Map(picked.map(([role, position]) => [role, [position]]));
  const names = labels.map((label, at) => (picked.some(([, position]) => position === at) ? '' : splitLabel(label).name));
  // The pipeline takes breathing from one signal, which must then be the one that the user chose.
  const picksBreathing = Object.entries(picks).some(([role, pick]) => BREATHING_ROLE.test(role) && pick !== 'none');
  for (const { role, ranks } of PATTERNS) {
    const isPartner = RADAR_ROLE.test(role) && `${role[0] === 'i' ? 'q' : 'i'}${role.slice(1)}` in picks;
    if (role in picks || (picksBreathing && BREATHING_ROLE.test(role) && !isPartner)) continue;
    const fits = ranks.map((rank) => names.flatMap((name, position) => (name && rank.test(name) ? [position] : [])));
    const best = fits.find((positions) => positions.length > 0);
    if (best) roles.set(role, best);
  }
  return roles;
}

/** The signals whose channels are all there. */
export function groupSignals(roles: ReadonlyMap<string, unknown>): (readonly [Signal, ...string[]])[] {
  const isWhole = (names: readonly string[]): boolean => names.every((role) => roles.has(role));
  const pairs = ['', ...PAIRS]
    .map((n) => [`i${n}`, `q${n}`])
    .filter(isWhole)
    .slice(0, Size.MaxRadarPairs);
  const others = SIGNAL_ROLES.filter(([signal, ...names]) => isWhole(names) && (signal !== 'pressure' || roles.has('flow')));
  return pairs.length > 0 ? [['radar', ...pairs.flat()], ...others] : others;
}

export function signalOfRole(role: string): Signal | undefined {
  return RADAR_ROLE.test(role) ? 'radar' : SIGNAL_ROLES.find(([, ...names]) => names.includes(role))?.[0];
}

export function solePosition(file: string, labels: readonly string[], role: string, [first, second]: readonly number[]): number {
  if (second === undefined) return first;
  const both = `channels ${first + 1} (${quoted(labels[first])}) and ${second + 1} (${quoted(labels[second])})`;
  throw fault(file, `${both} could both be ${role}; pick one, as in --channel ${role}=${first + 1}`);
}

export function assignSignals(file: string, labels: readonly string[], picks?: ChannelPicks): Assignment[] {
  const roles = findRoles(labels, picks);
  return groupSignals(roles).map(([signal, ...names]) => ({
    signal,
    positions: names.map((role) => solePosition(file, labels, role, roles.get(role) ?? [])),
  }));
}

/** `held` describes each of the file's channels. */
export function noSignal(file: string, held: readonly string[], cause = 'no usable signal'): NoSignalError {
  const hint = 'Pick with --channel ROLE=NAME, as in --channel effort=2 or --channel i=1 --channel q=2';
  return new NoSignalError(`${file}: ${cause}; it holds ${listed(held)}. ${hint}`);
}
