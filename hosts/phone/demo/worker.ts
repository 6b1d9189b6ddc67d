// The demo device: the real firmware on a virtual board, off the page's thread. The first message holds its options.
import type { GattRequest } from '../../node/virtual/gatt-messages.js';
import type { GattSession } from '../../node/virtual/gatt-session.js';
import { VirtualHost, type HostOptions } from '../../node/virtual/host.js';

async function start(options: HostOptions): Promise<GattSession> {
  const host = new VirtualHost(options);
  await host.start((share) => postMessage({ event: 'progress', share }));
  return host.openSession((message) => postMessage(message));
}

let session: Promise<GattSession> | undefined;

addEventListener('message', ({ data }: MessageEvent<HostOptions | GattRequest>) => {
  // The page hears of an error, but not of a rejection.
  if (session) session.then((opened) => opened.receive(data as GattRequest)).catch(reportError);
  else session = start(data as HostOptions);
});
