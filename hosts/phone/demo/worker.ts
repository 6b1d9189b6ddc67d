// The demo device: the real firmware on a virtual board, off the page's thread. The first message holds its options.
// A second worker from this file sleeps the earlier nights.
import { MemoryRecordStore } from '../../../src/client/sync/store.js';
import { VirtualDevice } from '../../../src/simulator/virtual/device.js';
import { connectPhone } from '../../../src/simulator/virtual/direct-link.js';
import type { GattRequest } from '../../../src/simulator/virtual/gatt-messages.js';
import type { GattSession } from '../../../src/simulator/virtual/gatt-session.js';
import { VirtualHost, type HostOptions } from '../../../src/simulator/virtual/host.js';
import { DAY_MS, sleepFrom } from '../../../src/simulator/virtual/past-nights.js';
import type { NightRequest } from './earlier-nights.js';

async function start(options: HostOptions): Promise<GattSession> {
  const host = new VirtualHost(options);
  await host.start((share) => postMessage({ event: 'progress', share }));
  return host.openSession((message) => postMessage(message));
}

async function sleep({ eveningMs }: NightRequest): Promise<void> {
  const device = new VirtualDevice({ startMs: eveningMs });
  await (await connectPhone(device)).client.setTime(eveningMs);
  sleepFrom(device, 0, Math.floor(eveningMs / DAY_MS));
  const store = new MemoryRecordStore();
  const { logId } = await (await connectPhone(device, { mtu: 247 })).client.sync(store);
  postMessage(store.logs.get(logId));
}

let session: Promise<GattSession> | undefined;

addEventListener('message', ({ data }: MessageEvent<HostOptions | GattRequest | NightRequest>) => {
  // The page hears of an error, but not of a rejection.
  if ('eveningMs' in data) sleep(data).catch(reportError);
  else if (session) session.then((opened) => opened.receive(data as GattRequest)).catch(reportError);
  else session = start(data as HostOptions);
});
