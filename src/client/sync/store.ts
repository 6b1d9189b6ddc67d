import { seqAfter, type StoredRecord } from '../../protocol/records.js';

/** The phone's copy of each log that it has met. */
export interface RecordStore {
  /** The number of the next record that is wanted: 0 for a new log. */
  cursor(logId: number): Promise<number>;
  /** Keeps the records and the new cursor, or neither. */
  append(logId: number, records: readonly StoredRecord[], cursor: number): Promise<void>;
}

export class MemoryRecordStore implements RecordStore {
  readonly logs = new Map<number, StoredRecord[]>();

  async cursor(logId: number): Promise<number> {
    const last = this.logs.get(logId)?.at(-1);
    return last ? seqAfter(last) : 0;
  }

  async append(logId: number, records: readonly StoredRecord[]): Promise<void> {
    this.logs.set(logId, [...(this.logs.get(logId) ?? []), ...records]);
  }
}
