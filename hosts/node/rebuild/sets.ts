import { join } from 'node:path';
import type { MeasuredNight } from '../../../src/lab/staging/measured-night.js';
import type { LoadSets } from '../../../src/lab/staging/recipes.js';
import { findScoredNights } from '../scored-nights/find-nights.js';
import { loadNights } from '../scored-nights/load-nights.js';

/** Measures each set only once. */
export function setsIn(folder: string): LoadSets {
  const loaded = new Map<string, MeasuredNight[]>();
  return async (...sets) => {
    for (const set of sets) if (!loaded.has(set)) loaded.set(set, await loadNights(await findScoredNights([join(folder, set)])));
    return sets.flatMap((set) => loaded.get(set) ?? []);
  };
}
