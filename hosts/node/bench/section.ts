import type { XsHostChoice } from '../xs/session.js';

export interface BenchOptions {
  /** Minutes of simulated sleep for each count of instructions. */
  readonly minutes: number;
  readonly days: number;
  readonly daysHost: XsHostChoice['host'];
}

export interface Budget {
  readonly name: string;
  readonly value: number;
  readonly limit: number;
  readonly unit: string;
}

/** One part of the benchmark's report. */
export interface Findings {
  /** Says what ran where. */
  readonly title: string;
  /** For `--json`. */
  readonly figures: object;
  /** The first row is the header. */
  readonly table: readonly (readonly string[])[];
  readonly budgets: readonly Budget[];
}

export type Section = (options: BenchOptions) => Promise<Findings>;

export const RAM_BYTES = 320 * 1024;

/** Sound is slow to emulate, and costs much the same in every epoch. */
export const MOST_SOUND_MINUTES = 4;

export function count(value: number): string {
  return Math.round(value).toLocaleString('en-US');
}

export function kibibytes(bytes: number): string {
  return `${(bytes / 1024).toFixed(1)} KiB`;
}

export function instructionsBudget(name: string, instructions: number, limit: number): Budget {
  return { name, value: instructions / 1e6, limit: limit / 1e6, unit: 'M' };
}

export function bytesBudget(name: string, bytes: number, limitBytes: number): Budget {
  return { name, value: bytes / 1024, limit: limitBytes / 1024, unit: 'KiB' };
}

/** Runs the jobs one after another. */
export async function forEachOf<Key extends string, Value>(
  keys: readonly Key[],
  measure: (key: Key) => Promise<Value>,
): Promise<Record<Key, Value>> {
  const values = {} as Record<Key, Value>;
  for (const key of keys) values[key] = await measure(key);
  return values;
}
