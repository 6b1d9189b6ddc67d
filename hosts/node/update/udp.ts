import { createSocket } from 'node:dgram';
import type { Updater } from '../../../src/device/update/updater.js';
import { InputError } from '../../../src/client/input-error.js';

const LOOPBACK = '127.0.0.1';

export interface SmpServer {
  readonly port: number;
  close(): Promise<void>;
}

/**
 * Offers a virtual device's SMP over UDP, one frame a datagram. Loopback stands in for a bonded link.
 * `updater` returns the current boot's updater, or undefined while the device is off.
 */
export async function serveSmp(port: number, updater: () => Updater | undefined): Promise<SmpServer> {
  const socket = createSocket('udp4');
  socket.on('message', (datagram, sender) => {
    // A send error is ignored: to the client it is a lost datagram.
    const reply = (frame: Uint8Array): void => socket.send(frame, sender.port, sender.address, () => undefined);
    if (sender.port > 0) updater()?.connect(reply).receive(datagram);
  });
  await new Promise<void>((resolve, reject) => {
    socket.on('error', ({ code, message }: NodeJS.ErrnoException) => {
      reject(new InputError(`UDP port ${port}: ${code === 'EADDRINUSE' ? 'it is in use; choose another --smp-port' : message}`));
    });
    socket.bind(port, LOOPBACK, resolve);
  }).catch((error) => {
    socket.close();
    throw error;
  });
  return { port: socket.address().port, close: () => new Promise((resolve) => socket.close(resolve)) };
}
