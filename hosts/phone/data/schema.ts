// The phone's database. docs/storage.md describes it; a later version may add to it, and must open this one.
import { openDB, type DBSchema, type IDBPDatabase, type IDBPTransaction } from 'idb';
import type { Overwritten } from '../../../src/client/sync/night.js';
import type { Annotation } from './annotation.js';
import type { Overview } from './night.js';
import type { Sleeper } from './sleepers.js';

/** The phone's place in one device log. */
export interface LogState {
  readonly logId: number;
  /** Every record below it has been fetched, or was lost, or has been deleted by the user. */
  readonly cursor: number;
  /** The user deleted a night that was still going on, so the rest of it is dropped as it comes. */
  readonly isDiscarding: boolean;
  /** Missing only until `sortLogs` has seen it. */
  readonly sleeperId?: number;
  /** The device that wrote it, where this phone has met it. An erased device begins a new log. */
  readonly deviceId?: number;
}

export interface Block {
  readonly logId: number;
  readonly block: number;
  readonly records: Uint8Array;
}

export interface LogIndex {
  readonly logId: number;
  /** Of the app that made it. Another version may read the same records better. */
  readonly appVersion: string;
  readonly cursor: number;
  /** Boots, clocks, losses and the starts of nights, packed. With these, any stretch of the log can be read alone. */
  readonly skeleton: Uint8Array;
  /** Each stay in bed, described as if it were a night of its own. */
  readonly stays: readonly Overview[];
  readonly overwritten: readonly Overwritten[];
}

/** The overview of a night of several stays, kept because making it means reading all its records. */
export interface JoinedNight {
  readonly id: string;
  /** What it was made from. It is made again when that changes. */
  readonly source: string;
  readonly overview: Overview;
}

/** One epoch of the breathing that the device kept. `epoch` is the device's own index. */
export interface TraceRow {
  readonly logId: number;
  readonly epoch: number;
  readonly slot: Uint8Array;
}

interface Schema extends DBSchema {
  logs: { key: number; value: LogState };
  blocks: { key: [number, number]; value: Block };
  annotations: { key: [number, number]; value: Annotation };
  traces: { key: [number, number]; value: TraceRow };
  traceCursors: { key: number; value: Pick<LogState, 'logId' | 'cursor'> };
  sleepers: { key: number; value: Sleeper };
  /** These two are derived from the others, and rebuilt when missing or outdated. */
  indexes: { key: number; value: LogIndex };
  joins: { key: string; value: JoinedNight };
}

const STORES = ['logs', 'blocks', 'annotations', 'traces', 'traceCursors', 'sleepers', 'indexes', 'joins'] as const;

export type Database = IDBPDatabase<Schema>;
export type Transaction = IDBPTransaction<Schema, typeof STORES, 'readwrite'>;

/** The step at position N takes a database from version N to the next. */
const MIGRATIONS: readonly ((database: Database) => void)[] = [
  (database) => {
    database.createObjectStore('logs', { keyPath: 'logId' });
    database.createObjectStore('blocks', { keyPath: ['logId', 'block'] });
    database.createObjectStore('annotations', { keyPath: ['logId', 'firstSeq'] });
    database.createObjectStore('indexes', { keyPath: 'logId' });
  },
  (database) => {
    database.createObjectStore('traces', { keyPath: ['logId', 'epoch'] });
    database.createObjectStore('traceCursors', { keyPath: 'logId' });
    database.createObjectStore('joins', { keyPath: 'id' });
    // An index has other fields in version 2.
    database.deleteObjectStore('indexes');
    database.createObjectStore('indexes', { keyPath: 'logId' });
  },
  (database) => {
    database.createObjectStore('sleepers', { keyPath: 'id' });
    // An overview has more fields in version 3. A joined night's is made again when its stays' change.
    database.deleteObjectStore('indexes');
    database.createObjectStore('indexes', { keyPath: 'logId' });
  },
];

/** `onCleared` is called if the browser takes the database away while it is open. */
export async function openDatabase(name: string, onCleared?: () => void): Promise<Database> {
  try {
    const database: Database = await openDB<Schema>(name, MIGRATIONS.length, {
      upgrade: (old, version) => MIGRATIONS.slice(version).forEach((migrate) => migrate(old)),
      // A newer app in another tab wants to upgrade.
      blocking: (_, newVersion) => {
        database.close();
        if (newVersion === null) onCleared?.();
      },
      terminated: onCleared,
    });
    return database;
  } catch (error) {
    if ((error as Error).name !== 'VersionError') throw error;
    throw new Error('your nights were saved by a newer version of this app. They are safe: go online and reload', {
      cause: error,
    });
  }
}

export async function readLog(transaction: Transaction, logId: number): Promise<LogState> {
  return (await transaction.objectStore('logs').get(logId)) ?? { logId, cursor: 0, isDiscarding: false };
}

/** All of the work is kept, or none. Reads go through it too, since idb's shortcuts leave an abort unhandled. */
export async function transact<T>(database: Database, work: (transaction: Transaction) => Promise<T>): Promise<T> {
  const transaction = database.transaction(STORES, 'readwrite');
  const done = transaction.done.then(
    () => undefined,
    (error: unknown) => error,
  );
  try {
    const result = await work(transaction);
    await transaction.done;
    return result;
  } catch (error) {
    try {
      transaction.abort();
    } catch {
      // It has ended already.
    }
    await done;
    throw transaction.error ?? error;
  }
}
