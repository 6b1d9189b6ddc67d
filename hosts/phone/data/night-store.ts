import type { StoredRecord } from '../../../src/protocol/records.js';
import type { RecordStore } from '../../../src/client/sync/store.js';
import type { NightTrace } from '../../../src/client/trace/decode.js';
import type { TraceStore } from '../../../src/client/trace/sync.js';
import { InputError } from '../../../src/client/input-error.js';
import type { Backup } from './backup.js';
import { changeRecords, readRecords } from './blocks.js';
import { splitOffRest, withoutStay, withoutOrphans } from './deletion.js';
import type { Edit } from './edits.js';
import { joinStays } from '../../../src/night/joining.js';
import { currentIndex, describeAlone, deviceNightsAround, readStay } from './log-index.js';
import { describeNight, overviewOf, type Night, type Overview } from './night.js';
import { mergeBackup, type Matches } from './restore.js';
import { addSleeper, changeSleeper, FIRST_SLEEPER, readSleepers, sortLogs, type Sleeper } from './sleepers.js';
import { readLog, transact, type Database, type LogIndex, type LogState, type Transaction } from './schema.js';
import type { LoadedStay } from './stay.js';
import type { Stay } from '../../../src/night/stay.js';
import { MOST_TRACE_EPOCHS, putSlots, readSlots, trimTraces } from './traces.js';

export interface Contents {
  readonly logs: readonly LogState[];
  readonly indexes: readonly LogIndex[];
  readonly sleepers: readonly Sleeper[];
  /** The nights of each sleeper, and of `NOBODY`. Oldest first, short visits included. */
  readonly histories: ReadonlyMap<number, readonly Overview[]>;
}

/** The nights of one source. Each call is one transaction, so a closed tab or a second one never leaves half a change. */
export class NightStore implements RecordStore, TraceStore {
  readonly #database: Database;
  readonly #isSimulated: boolean;
  readonly #appVersion: string;

  constructor(database: Database, { isSimulated, appVersion }: { isSimulated: boolean; appVersion: string }) {
    this.#database = database;
    this.#isSimulated = isSimulated;
    this.#appVersion = appVersion;
  }

  cursor(logId: number): Promise<number> {
    return transact(this.#database, async (transaction) => (await readLog(transaction, logId)).cursor);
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
      await transaction.objectStore('logs').put({ ...log, cursor, isDiscarding: !isOver });
    });
  }

  /** Says whose a log is, and which device's. */
  claim(logId: number, whose: Pick<LogState, 'sleeperId' | 'deviceId'>): Promise<void> {
    return transact(this.#database, async (transaction) => {
      await transaction.objectStore('logs').put({ ...(await readLog(transaction, logId)), ...whose });
    });
  }

  /** Gives the new sleeper's id. */
  addSleeper(name: string): Promise<number> {
    return transact(this.#database, (transaction) => addSleeper(transaction, name));
  }

  changeSleeper(id: number, changes: Partial<Sleeper>): Promise<void> {
    return transact(this.#database, (transaction) => changeSleeper(transaction, id, changes));
  }

  traceCursor(logId: number): Promise<number> {
    return transact(
      this.#database,
      async (transaction) => (await transaction.objectStore('traceCursors').get(logId))?.cursor ?? 0,
    );
  }

  appendTrace(logId: number, slots: readonly Uint8Array[], cursor: number): Promise<void> {
    return transact(this.#database, async (transaction) => {
      await putSlots(transaction, await this.#index(transaction, logId), slots);
      await transaction.objectStore('traceCursors').put({ logId, cursor });
    });
  }

  /** Drops the oldest nights' breathing where there is too much. */
  trimTraces(mostEpochs = MOST_TRACE_EPOCHS): Promise<void> {
    return transact(this.#database, async (transaction) => trimTraces(transaction, await this.#indexes(transaction), mostEpochs));
  }

  trace({ spans }: Night, fromEpoch = 0, toEpoch = Infinity): Promise<NightTrace> {
    return transact(this.#database, (transaction) => readSlots(transaction, spans, fromEpoch, toEpoch));
  }

  contents(): Promise<Contents> {
    return transact(this.#database, (transaction) => this.#contents(transaction));
  }

  night(overview: Overview): Promise<Night | undefined> {
    return transact(this.#database, (transaction) => this.#night(transaction, overview.stays));
  }

  /** Does nothing to a night that has been deleted. */
  edit(overview: Overview, edit: Edit): Promise<void> {
    return transact(this.#database, async (transaction) => {
      const night = await this.#night(transaction, overview.stays);
      if (!night) return;
      await edit(transaction, night);
      for (const stay of night.stays) {
        const index = await this.#index(transaction, stay.logId);
        const edited = await readStay(transaction, index, stay);
        const stays = index.stays.map((old) => (old.id === edited?.id ? describeAlone(edited) : old));
        await transaction.objectStore('indexes').put({ ...index, stays });
      }
    });
  }

  /** The cursor stays, so no sync brings them back. */
  deleteStays(isDoomed: (stay: Stay, night: Overview) => boolean): Promise<void> {
    return transact(this.#database, async (transaction) => {
      const { indexes, histories } = await this.#contents(transaction);
      for (const night of [...histories.values()].flat()) {
        for (const stay of night.stays.filter((one) => isDoomed(one, night))) {
          await this.#deleteStay(
            transaction,
            indexes.find(({ logId }) => logId === stay.logId)!,
            stay,
          );
          await transaction.objectStore('joins').delete(night.id);
        }
      }
      await trimTraces(transaction, await this.#indexes(transaction), MOST_TRACE_EPOCHS);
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
      return { simulated: this.#isSimulated, sleepers: await readSleepers(transaction), logs: await Promise.all(logs) };
    });
  }

  /** Throws if the backup's nights must not meet these. */
  checkKind({ simulated }: Backup): void {
    if (simulated && !this.#isSimulated)
      throw new InputError('this backup holds simulated nights, which are never mixed with real ones');
    if (!simulated && this.#isSimulated)
      throw new InputError('this backup holds real nights: leave the simulation to restore it');
  }

  /** Adds what the backup has and this phone lacks. It removes nothing. */
  async restore(backup: Backup, answers: Matches): Promise<void> {
    this.checkKind(backup);
    await transact(this.#database, async (transaction) => {
      const sleeperId = await mergeBackup(transaction, backup, answers);
      await sortLogs(transaction, await this.#indexes(transaction), sleeperId);
    });
  }

  async #deleteStay(transaction: Transaction, index: LogIndex, stay: Stay): Promise<void> {
    const { logId, firstSeq, lastSeq } = stay;
    await changeRecords(transaction, deviceNightsAround(index, stay), (records) => withoutStay(records, stay));
    await transaction.objectStore('annotations').delete(IDBKeyRange.bound([logId, firstSeq], [logId, lastSeq]));
    await transaction.objectStore('indexes').delete(logId);
    if (!stay.isFinished)
      await transaction.objectStore('logs').put({ ...(await readLog(transaction, logId)), isDiscarding: true });
  }

  /** Of those stays that still exist, as they are now. */
  async #night(transaction: Transaction, stays: readonly Stay[]): Promise<Night | undefined> {
    const loaded: LoadedStay[] = [];
    for (const stay of stays) {
      const found = await readStay(transaction, await this.#index(transaction, stay.logId), stay);
      if (found) loaded.push(found);
    }
    return loaded.length > 0 ? describeNight(loaded) : undefined;
  }

  async #contents(transaction: Transaction): Promise<Contents> {
    const indexes = await this.#indexes(transaction);
    await sortLogs(transaction, indexes, FIRST_SLEEPER);
    const logs = await transaction.objectStore('logs').getAll();
    const joins = transaction.objectStore('joins');
    const unused = new Map((await joins.getAll()).map((joined) => [joined.id, joined]));
    const describe = async (parts: readonly Overview[]): Promise<Overview> => {
      if (parts.length === 1) return parts[0];
      const [{ id }, source] = [parts[0], JSON.stringify([this.#appVersion, parts])];
      const known = unused.get(id);
      unused.delete(id);
      if (known?.source === source) return known.overview;
      const overview = overviewOf(
        (await this.#night(
          transaction,
          parts.flatMap(({ stays }) => stays),
        ))!,
      );
      await joins.put({ id, source, overview });
      return overview;
    };
    const whose = (stay: Overview, log: number): number => stay.sleeperId ?? logs[log].sleeperId!;
    const histories = new Map<number, Overview[]>();
    for (const id of new Set(indexes.flatMap(({ stays }, log) => stays.map((stay) => whose(stay, log))))) {
      const theirs = indexes.map(({ stays }, log) => stays.filter((stay) => whose(stay, log) === id));
      const nights: Overview[] = [];
      for (const parts of joinStays(theirs)) nights.push(await describe(parts));
      histories.set(id, nights);
    }
    for (const id of unused.keys()) await joins.delete(id);
    return { logs, indexes, sleepers: await readSleepers(transaction), histories };
  }

  async #indexes(transaction: Transaction): Promise<LogIndex[]> {
    const logs = await transaction.objectStore('logs').getAll();
    return Promise.all(logs.map((log) => currentIndex(transaction, log, this.#appVersion)));
  }

  async #index(transaction: Transaction, logId: number): Promise<LogIndex> {
    return currentIndex(transaction, await readLog(transaction, logId), this.#appVersion);
  }
}
