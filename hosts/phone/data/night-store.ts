import type { StoredRecord } from '../../../src/protocol/records.js';
import type { RecordStore } from '../../../src/client/sync/store.js';
import { InputError } from '../../../src/client/input-error.js';
import type { Backup } from './backup.js';
import { changeRecords, readRecords } from './blocks.js';
import { splitOffRest, withoutNight, withoutOrphans } from './deletion.js';
import { currentIndex, deviceNightsAround, readNight } from './log-index.js';
import type { LogIndex } from './schema.js';
import { mergeAnnotations, mergeRecords } from './merge.js';
import { overviewOf, type Night, type Overview } from './night.js';
import { transact, type Database, type LogState, type Transaction } from './schema.js';
import type { Annotation } from './annotation.js';

async function readLog(transaction: Transaction, logId: number): Promise<LogState> {
  return (await transaction.objectStore('logs').get(logId)) ?? { logId, cursor: 0, isDiscarding: false };
}

/** The nights of one source. Each call is one transaction, so a closed tab or a second one never leaves half a change. */
export class NightStore implements RecordStore {
  readonly #database: Database;
  readonly #isSimulated: boolean;
  readonly #appVersion: string;

  constructor(database: Database, { isSimulated, appVersion }: { isSimulated: boolean; appVersion: string }) {
    this.#database = database;
    this.#isSimulated = isSimulated;
    this.#appVersion = appVersion;
  }

  async cursor(logId: number): Promise<number> {
    return (await this.#database.get('logs', logId))?.cursor ?? 0;
  }

  append(logId: number, records: readonly StoredRecord[], cursor: number): Promise<void> {
    return transact(this.#database, async (transaction) => {
      const log = await readLog(transaction, logId);
      if (cursor <= log.cursor) return;
      const fresh = records.filter(({ seq }) => seq >= log.cursor);
      const { rest, later, isOver } = log.isDiscarding ? splitOffRest(fresh) : { rest: [], later: fresh, isOver: true };
      if (rest.length > 0) {
        const range = deviceNightsAround(await this.#index(transaction, logId), { firstSeq: log.cursor, lastSeq: cursor });
        await changeRecords(transaction, range, (old) => withoutOrphans([...old, ...rest]));
      }
      await changeRecords(transaction, { logId, firstSeq: log.cursor, lastSeq: cursor }, (old) => [...old, ...later]);
      await transaction.objectStore('logs').put({ logId, cursor, isDiscarding: !isOver });
    });
  }

  indexes(): Promise<LogIndex[]> {
    return transact(this.#database, (transaction) => this.#indexes(transaction));
  }

  night(overview: Overview): Promise<Night | undefined> {
    return transact(this.#database, async (transaction) =>
      readNight(transaction, await this.#index(transaction, overview.logId), overview),
    );
  }

  annotate(overview: Overview, changes: Partial<Pick<Annotation, 'note' | 'correction'>>): Promise<void> {
    const { logId, firstSeq } = overview;
    return transact(this.#database, async (transaction) => {
      const index = await this.#index(transaction, logId);
      if (!index.nights.some(({ id }) => id === overview.id)) return;
      const annotations = transaction.objectStore('annotations');
      await annotations.put({
        logId,
        firstSeq,
        note: '',
        correction: null,
        ...(await annotations.get([logId, firstSeq])),
        ...changes,
      });
      const night = await readNight(transaction, index, overview);
      const nights = index.nights.map((old) => (old.id === night?.id ? overviewOf(night) : old));
      await transaction.objectStore('indexes').put({ ...index, nights });
    });
  }

  /** The cursor stays, so no sync brings them back. */
  deleteNights(isDoomed: (night: Overview) => boolean): Promise<void> {
    return transact(this.#database, async (transaction) => {
      for (const index of await this.#indexes(transaction)) {
        const { logId, nights } = index;
        for (const night of nights.filter(isDoomed)) {
          await changeRecords(transaction, deviceNightsAround(index, night), (records) => withoutNight(records, night));
          await transaction.objectStore('annotations').delete(IDBKeyRange.bound([logId, night.firstSeq], [logId, night.lastSeq]));
          await transaction.objectStore('indexes').delete(logId);
          if (!night.isFinished)
            await transaction.objectStore('logs').put({ ...(await readLog(transaction, logId)), isDiscarding: true });
        }
      }
    });
  }

  /** Forgets the cursors too. */
  clear(): Promise<void> {
    return transact(this.#database, async (transaction) => {
      await Promise.all([...transaction.objectStoreNames].map((name) => transaction.objectStore(name).clear()));
    });
  }

  backUp(): Promise<Backup> {
    return transact(this.#database, async (transaction) => {
      const annotations = await transaction.objectStore('annotations').getAll();
      const logs = (await transaction.objectStore('logs').getAll()).map(async (log) => ({
        ...log,
        records: await readRecords(transaction, log.logId),
        annotations: annotations.filter(({ logId }) => logId === log.logId),
      }));
      return { simulated: this.#isSimulated, logs: await Promise.all(logs) };
    });
  }

  /** Adds what the backup has and this phone lacks. It removes nothing. */
  async restore({ simulated, logs }: Backup): Promise<void> {
    if (simulated && !this.#isSimulated)
      throw new InputError('this backup holds simulated nights, which are never mixed with real ones');
    if (!simulated && this.#isSimulated)
      throw new InputError('this backup holds real nights: leave the simulation to restore it');
    await transact(this.#database, async (transaction) => {
      for (const theirs of logs) {
        const { logId } = theirs;
        const ours = await readLog(transaction, logId);
        await changeRecords(transaction, { logId }, (records) => mergeRecords({ ...ours, records }, theirs));
        const { cursor, isDiscarding } = ours.cursor > theirs.cursor ? ours : theirs;
        await transaction.objectStore('logs').put({ logId, cursor, isDiscarding });
        const annotations = transaction.objectStore('annotations');
        for (const annotation of theirs.annotations) {
          await annotations.put(mergeAnnotations(await annotations.get([logId, annotation.firstSeq]), annotation));
        }
        await transaction.objectStore('indexes').delete(logId);
      }
    });
  }

  async #index(transaction: Transaction, logId: number): Promise<LogIndex> {
    return currentIndex(transaction, await readLog(transaction, logId), this.#appVersion);
  }

  async #indexes(transaction: Transaction): Promise<LogIndex[]> {
    return Promise.all(
      (await transaction.objectStore('logs').getAll()).map((log) => currentIndex(transaction, log, this.#appVersion)),
    );
  }
}
