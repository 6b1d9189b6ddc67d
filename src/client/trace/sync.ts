// Fetches the device's trace. It always comes after the stages, and gives way whenever there are new ones.
import type { TracePage } from '../../protocol/trace-page.js';
import type { DeviceClient } from '../sync/client.js';
import { DeviceError } from '../sync/link.js';
import { isIntact } from './decode.js';

export interface TraceStore {
  /** The number of the log's next record that is wanted, as in `RecordStore`. */
  cursor(logId: number): Promise<number>;
  /** The number of the next slot that is wanted: 0 for a new log. */
  traceCursor(logId: number): Promise<number>;
  /** Keeps the slots and the new cursor, or neither. */
  appendTrace(logId: number, slots: readonly Uint8Array[], cursor: number): Promise<void>;
}

/** `stagesFirst`: the log has records that the store lacks. Sync them, and call again. `notKept`: the device keeps no trace. */
export type TraceOutcome = 'complete' | 'stagesFirst' | 'notKept';

/** A slot that is damaged twice is damaged in flash, as a power cut leaves one. */
async function readPage(client: DeviceClient, fromSlot: number): Promise<TracePage> {
  const page = await client.readTrace(fromSlot);
  return page.slots.every(isIntact) ? page : client.readTrace(fromSlot);
}

/** Each page is stored with its cursor, so a call after a dropped link goes on where this one stopped. */
export async function syncTrace(
  client: DeviceClient,
  logId: number,
  store: TraceStore,
  onProgress?: (share: number) => void,
): Promise<TraceOutcome> {
  let cursor = await store.traceCursor(logId);
  let startSlot: number | undefined;
  try {
    for (;;) {
      const page = await readPage(client, cursor);
      if (page.logId !== logId || page.logEndSeq > (await store.cursor(logId))) return 'stagesFirst';
      // The device lost its newest blocks, or its partition was wiped, and it numbers slots again that this phone has had.
      if (cursor > page.endSlot) {
        await store.appendTrace(logId, [], (cursor = 0));
        continue;
      }
      if (page.slots.length === 0) return 'complete';
      if (page.fromSlot < cursor) throw new DeviceError('failed');
      startSlot ??= page.fromSlot;
      cursor = page.fromSlot + page.slots.length;
      await store.appendTrace(logId, page.slots.filter(isIntact), cursor);
      onProgress?.((cursor - startSlot) / (page.endSlot - startSlot));
      if (cursor === page.endSlot) return 'complete';
    }
  } catch (error) {
    if (error instanceof DeviceError && error.code === 'unknownCommand') return 'notKept';
    throw error;
  }
}
