// The breathing that the phone keeps: one row for each epoch, and only for the newest nights that it has.
import { epochOf, type NightTrace } from '../../../src/client/trace/decode.js';
import type { NightSpan } from './night-result.js';
import type { LogIndex, Transaction } from './schema.js';

/** 24 MB of slots: about 100 nights of 8 h. */
export const MOST_TRACE_EPOCHS = 100_000;

type EpochRange = Omit<NightSpan, 'at'>;

/** Newest first. A night without a date may be the newest, so it counts as such. */
function rangesOf(indexes: readonly LogIndex[]): EpochRange[] {
  return indexes
    .flatMap(({ stays }) => stays)
    .sort((a, b) => (a.start ?? Number.MAX_VALUE) - (b.start ?? Number.MAX_VALUE))
    .flatMap(({ logId, stays: [{ spans }] }) => spans.map(({ firstEpoch, epochCount }) => ({ logId, firstEpoch, epochCount })))
    .reverse();
}

/** Passes over the slots of deleted nights, and of the empty bed after a night. */
export async function putSlots(transaction: Transaction, index: LogIndex, slots: readonly Uint8Array[]): Promise<void> {
  const ranges = rangesOf([index]);
  for (const slot of slots) {
    const epoch = epochOf(slot);
    const isWanted = ranges.some(({ firstEpoch, epochCount }) => epoch >= firstEpoch && epoch < firstEpoch + epochCount);
    if (isWanted) await transaction.objectStore('traces').put({ logId: index.logId, epoch, slot });
  }
}

/** Deletes every row but those of the newest stays that fit in `mostEpochs`. */
export async function trimTraces(transaction: Transaction, indexes: readonly LogIndex[], mostEpochs: number): Promise<void> {
  let room = mostEpochs;
  const kept = rangesOf(indexes).filter(({ epochCount }) => (room -= epochCount) >= 0);
  kept.sort((a, b) => a.logId - b.logId || a.firstEpoch - b.firstEpoch);
  let from = [-Infinity];
  for (const { logId, firstEpoch, epochCount } of [...kept, { logId: Infinity, firstEpoch: 0, epochCount: 0 }]) {
    const to = [logId, firstEpoch];
    if (indexedDB.cmp(from, to) < 0) await transaction.objectStore('traces').delete(IDBKeyRange.bound(from, to, false, true));
    from = [logId, firstEpoch + epochCount];
  }
}

/** The slots of a night's epochs from `from` up to `to`, each at its place in the night. */
export async function readSlots(
  transaction: Transaction,
  spans: readonly NightSpan[],
  from: number,
  to: number,
): Promise<NightTrace> {
  const trace: Uint8Array[] = [];
  for (const { logId, firstEpoch, epochCount, at } of spans) {
    const [start, end] = [Math.max(from, at), Math.min(to, at + epochCount)];
    if (start >= end) continue;
    const shift = firstEpoch - at;
    const keys = IDBKeyRange.bound([logId, start + shift], [logId, end + shift - 1]);
    for (const { epoch, slot } of await transaction.objectStore('traces').getAll(keys)) trace[epoch - shift] = slot;
  }
  return trace;
}
