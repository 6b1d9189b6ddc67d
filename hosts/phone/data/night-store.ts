import { decodeRecord, RecordType, type StoredRecord } from '../../../src/protocol/records.js';
import { isOfNight } from '../../../src/sync/assemble.js';
import type { RecordStore } from '../../../src/sync/store.js';
import { InputError } from '../../node/input-error.js';
import type { Backup } from './backup.js';
import { changeRecords, readRecords } from './blocks.js';
import { currentIndex, readNight, type LogIndex } from './log-index.js';
import { mergeAnnotations, mergeRecords } from './merge.js';
import { overviewOf, type Night, type Overview } from './night.js';
import { transact, type Annotation, type Database, type LogState, type Transaction } from './schema.js';

async function readLog(transaction: Transaction, logId: number): Promise<LogState> {
  return (await transaction.objectStore('logs').get(logId)) ?? { logId, cursor: 0, isDiscarding: false };
}

/** How many of the records are the rest of a night in progress. After a boot it may be another night, so that is kept. */
function restOfNight(records: readonly StoredRecord[]): number | undefined {
  const at = records.findIndex(({ bytes }) =>
    [RecordType.NightEnd, RecordType.NightStart, RecordType.Boot, RecordType.Loss].includes(bytes[0]),
  );
  return at < 0 ? undefined : at + Number(records[at].bytes[0] === RecordType.NightEnd);
}

/** Where a power cut split one of the device's nights in two, the second holds the first's final stages and end. Those stay. */
function withoutNight(records: readonly StoredRecord[]): StoredRecord[] {
  const first = records[0] && decodeRecord(records[0].bytes);
  return records.filter(({ bytes }) => {
    if (!isOfNight(bytes)) return true;
    const record = decodeRecord(bytes);
    const isEnding = record?.type === 'finalStages' || record?.type === 'nightEnd';
    return first?.type === 'epoch' && isEnding && record.firstEpoch < first.epoch.index;
  });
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
      const discarded = log.isDiscarding ? restOfNight(fresh) : 0;
      const kept = fresh.filter(({ bytes }, i) => i >= (discarded ?? Infinity) || !isOfNight(bytes));
      await changeRecords(transaction, { logId, firstSeq: log.cursor, lastSeq: cursor }, () => kept);
      await transaction.objectStore('logs').put({ logId, cursor, isDiscarding: discarded === undefined });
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
      for (const { logId, nights } of await this.#indexes(transaction)) {
        for (const night of nights.filter(isDoomed)) {
          await changeRecords(transaction, night, withoutNight);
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
