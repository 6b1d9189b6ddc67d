import { EPOCH_S } from '../../protocol/epoch.js';
import { assembleNights } from '../../client/sync/assemble.js';
import { MemoryRecordStore } from '../../client/sync/store.js';
import { VirtualDevice } from './device.js';
import { connectPhone } from './direct-link.js';

const NIGHT_S = 9 * 3600;

export interface SyncCost {
  /** Every ATT packet in both directions, with its header, from connecting to the last record. */
  readonly bytes: number;
  readonly packets: number;
  readonly hours: number;
  readonly events: number;
}

/** Syncs a long simulated night with severe apnea at the smallest MTU: the most costly ordinary case. */
export async function measureNightSync(): Promise<SyncCost> {
  const away = [{ startS: NIGHT_S, durationS: NIGHT_S }];
  const device = new VirtualDevice({ scene: { eveningS: 0, nightS: 1.2 * NIGHT_S, away, bathroomTrips: 0, ahi: 35 } });
  device.advance(NIGHT_S + 3600, 30);
  const { client } = await connectPhone(device);
  const store = new MemoryRecordStore();
  await client.setTime(device.board.nowMs);
  const { logId } = await client.sync(store);
  const [night] = assembleNights(store.logs.get(logId) ?? []).nights;
  return { ...device.board.radio.traffic, hours: (night.epochs.length * EPOCH_S) / 3600, events: night.events.length };
}
