// A night is about a thousand small records. Rows of 256 make a year quick to read and write, where a row each is not.
import { concat, getUnsigned, MalformedError, pack } from '../../../src/protocol/bytes.js';
import type { StoredRecord } from '../../../src/protocol/records.js';
import type { Transaction } from './schema.js';

const BLOCK_SEQS = 256;
const HEADER_BYTES = 5;

const blockOf = (seq: number): number => Math.floor(seq / BLOCK_SEQS);

/** Each record is its sequence number (4 bytes, little-endian), its length (1 byte) and its bytes as the device sent them. */
export function packRecords(records: readonly StoredRecord[]): Uint8Array {
  return concat(records.map(({ seq, bytes }) => pack([4, 1], [seq, bytes.length], bytes)));
}

export function unpackRecords(packed: Uint8Array): StoredRecord[] {
  const records: StoredRecord[] = [];
  for (let at = 0; at < packed.length;) {
    const start = at + HEADER_BYTES;
    const end = start + packed[start - 1];
    if (!(end > start && end <= packed.length)) throw new MalformedError('a record is cut short');
    records.push({ seq: getUnsigned(packed, at, 4), bytes: packed.subarray(start, end) });
    at = end;
  }
  return records;
}

function blockRange(logId: number, firstSeq: number, lastSeq: number): IDBKeyRange {
  return IDBKeyRange.bound([logId, blockOf(firstSeq)], [logId, blockOf(lastSeq)]);
}

async function readBlocks(transaction: Transaction, range: IDBKeyRange): Promise<StoredRecord[]> {
  return (await transaction.objectStore('blocks').getAll(range)).flatMap((block) => unpackRecords(block.records));
}

export async function readRecords(
  transaction: Transaction,
  logId: number,
  firstSeq = 0,
  lastSeq = Infinity,
): Promise<StoredRecord[]> {
  const records = await readBlocks(transaction, blockRange(logId, firstSeq, lastSeq));
  return records.filter(({ seq }) => seq >= firstSeq && seq <= lastSeq);
}

/** Replaces the records from `firstSeq` to `lastSeq` by what `change` makes of them, in order. */
export async function changeRecords(
  transaction: Transaction,
  { logId, firstSeq = 0, lastSeq = Infinity }: { logId: number; firstSeq?: number; lastSeq?: number },
  change: (records: StoredRecord[]) => readonly StoredRecord[],
): Promise<void> {
  const range = blockRange(logId, firstSeq, lastSeq);
  const old = await readBlocks(transaction, range);
  const inside = change(old.filter(({ seq }) => seq >= firstSeq && seq <= lastSeq));
  const blocks = new Map<number, StoredRecord[]>();
  for (const record of old
    .filter(({ seq }) => seq < firstSeq)
    .concat(
      inside,
      old.filter(({ seq }) => seq > lastSeq),
    )) {
    const block = blockOf(record.seq);
    if (!blocks.get(block)?.push(record)) blocks.set(block, [record]);
  }
  const store = transaction.objectStore('blocks');
  await store.delete(range);
  await Promise.all([...blocks].map(([block, records]) => store.put({ logId, block, records: packRecords(records) })));
}
