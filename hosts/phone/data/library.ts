import { Observable } from '../observable.js';
import type { Backup } from './backup.js';
import { daysOf, type Day } from './days.js';
import type { LogIndex } from './schema.js';
import type { NightStore } from './night-store.js';
import type { Night, Overview } from './night.js';
import type { WallTime } from './time.js';

/** Records that the device overwrote before this phone had them. */
export interface Loss {
  readonly id: string;
  /** The starts of the nights on either side, where there are any. */
  readonly after: WallTime | null;
  readonly before: WallTime | null;
}

export interface Shelf {
  /** Oldest first, without the short visits. */
  readonly nights: readonly Overview[];
  readonly visits: readonly Overview[];
  readonly days: readonly Day[];
  readonly losses: readonly Loss[];
}

function lossesOf({ logId, nights, overwritten }: LogIndex): Loss[] {
  return overwritten.map(({ seq }) => ({
    id: `${logId}-${seq}`,
    after: nights.findLast(({ firstSeq }) => firstSeq < seq)?.start ?? null,
    before: nights.find(({ firstSeq }) => firstSeq > seq)?.start ?? null,
  }));
}

/** What the screens see of a store. */
export class Library {
  readonly shelf = new Observable<Shelf>({ nights: [], visits: [], days: [], losses: [] });
  readonly store: NightStore;
  readonly #isSimulated: boolean;

  constructor(store: NightStore, isSimulated: boolean) {
    this.store = store;
    this.#isSimulated = isSimulated;
  }

  async refresh(): Promise<void> {
    const indexes = await this.store.indexes();
    const all = indexes.flatMap(({ nights }) => nights).sort((a, b) => (a.start ?? 0) - (b.start ?? 0));
    const nights = all.filter(({ isVisit }) => !isVisit);
    this.shelf.set({
      nights,
      visits: all.filter(({ isVisit }) => isVisit),
      days: daysOf(nights),
      losses: indexes.flatMap(lossesOf),
    });
  }

  /** The record that marks a night as simulated may have been overwritten, so the store's own kind counts too. */
  async night(overview: Overview): Promise<Night | undefined> {
    const night = await this.store.night(overview);
    return night && { ...night, result: { ...night.result, simulated: night.result.simulated || this.#isSimulated } };
  }

  async annotate(...change: Parameters<NightStore['annotate']>): Promise<void> {
    await this.store.annotate(...change);
    await this.refresh();
  }

  async deleteNights(isDoomed: (night: Overview) => boolean): Promise<void> {
    await this.store.deleteNights(isDoomed);
    await this.refresh();
  }

  /** Gives the number of nights that it added. */
  async restore(backup: Backup): Promise<number> {
    const known = new Set(this.shelf.value.nights.map(({ id }) => id));
    await this.store.restore(backup);
    await this.refresh();
    return this.shelf.value.nights.filter(({ id }) => !known.has(id)).length;
  }
}
