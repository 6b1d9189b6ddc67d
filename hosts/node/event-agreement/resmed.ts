// What a ResMed machine itself made of a night, on the time scale of the night's recording.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../src/client/input-error.js';
import { EPOCH_S, type BreathingEvent } from '../../../src/protocol/epoch.js';
import { readEdfAnnotations } from '../formats/edf/annotations.js';
import { readEdfHeader, type EdfHeader } from '../formats/edf/header.js';
import { readEdfSignal } from '../formats/edf/records.js';

const SCORED: Readonly<Record<string, Pick<BreathingEvent, 'type' | 'cause'> | undefined>> = {
  'Obstructive Apnea': { type: 'apnea', cause: 'obstructive' },
  'Central Apnea': { type: 'apnea', cause: 'central' },
  Apnea: { type: 'apnea', cause: 'unknown' },
  Hypopnea: { type: 'hypopnea', cause: 'unknown' },
};
/** The machine gives a hypopnea no length. */
const SHORTEST_EVENT_S = 10;

function headersOf(folder: string, kind: 'BRP' | 'PLD' | 'EVE'): EdfHeader[] {
  const names = readdirSync(folder).filter((name) => new RegExp(`^[^.].*_${kind}\\.edf(?:\\.gz)?$`, 'i').test(name));
  return names.flatMap((name) => {
    // The night's recording leaves out the same files, with a note: a gzipped copy, and one that is cut inside its header.
    if (names.includes(name.slice(0, -'.gz'.length))) return [];
    try {
      return [readEdfHeader(join(folder, name))].filter(({ records }) => records > 0);
    } catch (error) {
      if (error instanceof InputError && kind === 'BRP') return [];
      throw error;
    }
  });
}

function firstSampleS(folder: string): number {
  return Math.min(...headersOf(folder, 'BRP').map(({ startS }) => startS));
}

export function isResmedNight(path: string): boolean {
  return statSync(path).isDirectory() && headersOf(path, 'BRP').length > 0;
}

/** The hours with a signal. */
export function recordedHours(folder: string): number {
  return headersOf(folder, 'BRP').reduce((hours, { records, recordS }) => hours + (records * recordS) / 3600, 0);
}

export function readMachineEvents(folder: string): BreathingEvent[] {
  const zeroS = firstSampleS(folder);
  return headersOf(folder, 'EVE').flatMap((header) =>
    readEdfAnnotations(header).flatMap(({ onsetS, durationS, text }) => {
      const kind = SCORED[text];
      const lengthS = durationS || SHORTEST_EVENT_S;
      // The annotation's time is the event's end.
      return kind ? [{ ...kind, startS: header.startS - zeroS + onsetS - lengthS, durationS: lengthS }] : [];
    }),
  );
}

/** A channel's mean in each epoch, with holes where it has none. `lateS` is how far the channel runs behind the flow. */
export function readMachineEpochs(folder: string, label: string, lateS = 0): (number | undefined)[] {
  const zeroS = firstSampleS(folder);
  const totals: { sum: number; count: number }[] = [];
  for (const header of headersOf(folder, 'PLD').filter(({ signals }) => signals.some((signal) => signal.label === label))) {
    const { rateHz, samples } = readEdfSignal(header, label);
    samples.forEach((value, i) => {
      const epoch = Math.floor(Math.max(0, header.startS - zeroS + i / rateHz - lateS) / EPOCH_S);
      const total = (totals[epoch] ??= { sum: 0, count: 0 });
      total.sum += value;
      total.count++;
    });
  }
  return totals.map(({ sum, count }) => sum / count);
}
