import { measureNightSync } from '../../../src/simulator/virtual/sync-cost.js';
import { bytesBudget, count, kibibytes, type Section } from './section.js';

const MOST_BYTES = 32 * 1024;

export const benchSync: Section = async () => {
  const figures = await measureNightSync();
  const { hours, events, packets, bytes } = figures;
  return {
    title: "One simulated night's sync at an MTU of 23: every ATT packet in both directions, on V8",
    figures,
    table: [
      ['hours', 'events', 'packets', 'size'],
      [hours.toFixed(1), count(events), count(packets), kibibytes(bytes)],
    ],
    budgets: [bytesBudget("a night's sync", bytes, MOST_BYTES)],
  };
};
