import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { WebSocketServer, type WebSocket } from 'ws';
import { packagePath } from '../cli/package-root.js';
import { InputError } from '../../../src/client/input-error.js';
import { serveSmp, type SmpServer } from '../update/udp.js';
import { VirtualHost, type HostOptions } from '../../../src/simulator/virtual/host.js';
import { encryptCcm } from './encrypt-ccm.js';
import { readCompanion, SOCKET_NAME, type StaticFile } from './static-files.js';

const LOOPBACK = '127.0.0.1';
/** The longest request is a write of 512 bytes. */
const MAX_MESSAGE_BYTES = 4096;
const HEADERS = {
  'Cache-Control': 'no-cache',
  'X-Content-Type-Options': 'nosniff',
  'X-Frame-Options': 'DENY',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
};

export interface ServerOptions extends Omit<HostOptions, 'encryptCcm'> {
  /** 0 is any free port. */
  readonly port: number;
  readonly smpPort?: number;
  /** The built companion. */
  readonly folder?: string;
  readonly onProgress?: (share: number) => void;
}

export interface RunningServer {
  readonly url: string;
  readonly smpPort: number | undefined;
  readonly host: VirtualHost;
  close(): Promise<void>;
}

/** Checks Host and Origin, because another site's page can reach loopback, directly or by DNS rebinding. */
function isOurs({ headers: { host, origin }, socket }: IncomingMessage): boolean {
  const port = socket.localPort === 80 ? '' : `:${socket.localPort}`;
  return (host === LOOPBACK + port || host === `localhost${port}`) && (origin === undefined || origin === `http://${host}`);
}

function refuse(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, { ...HEADERS, 'Content-Type': 'text/plain' }).end(`${text}\n`);
}

function respond(files: ReadonlyMap<string, StaticFile>, request: IncomingMessage, response: ServerResponse): void {
  if (!isOurs(request)) return refuse(response, 403, 'Only pages of this server may use it.');
  if (request.method !== 'GET' && request.method !== 'HEAD') return refuse(response, 405, 'Only GET and HEAD are allowed.');
  const file = files.get((request.url ?? '').split('?')[0]);
  if (!file) return refuse(response, 404, 'There is no such file.');
  response.writeHead(200, { ...HEADERS, 'Content-Type': file.type, 'Content-Length': file.body.length }).end(file.body);
}

function attach(host: VirtualHost, socket: WebSocket): void {
  const session = host.openSession((message) => socket.send(JSON.stringify(message)));
  socket.on('message', (data) => {
    try {
      void session.receive(JSON.parse(String(data)));
    } catch {
      socket.close(1007, 'a message is not JSON');
    }
  });
  // ws closes the socket after an error, and the next handler cleans up.
  socket.on('error', () => undefined);
  socket.on('close', () => session.close());
}

async function listen(server: Server, port: number): Promise<number> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
    return (server.address() as AddressInfo).port;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new InputError(`port ${port}: ${code === 'EADDRINUSE' ? 'it is in use' : message}; choose another --port`);
  }
}

/** Serves the companion and a virtual device, to this computer alone. */
export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { folder = packagePath('dist/phone'), smpPort } = options;
  if (!existsSync(join(folder, 'index.html'))) throw new InputError(`${folder}: the companion is not built; run "npm run build"`);
  const files = readCompanion(folder);
  const host = new VirtualHost({ ...options, encryptCcm });
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  const server = createServer((request, response) => respond(files, request, response));
  let smp: SmpServer | undefined;
  let isStarted = false;
  const close = async (): Promise<void> => {
    host.stop();
    for (const socket of sockets.clients) socket.terminate();
    const closed = new Promise((resolve) => server.close(resolve));
    server.closeAllConnections();
    await Promise.all([closed, smp?.close()]);
  };
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    const refusal =
      !isOurs(request) || request.url !== `/${SOCKET_NAME}` ? '403 Forbidden' : !isStarted && '503 Service Unavailable';
    if (refusal) socket.end(`HTTP/1.1 ${refusal}\r\nConnection: close\r\n\r\n`, () => socket.destroy());
    else sockets.handleUpgrade(request, socket, head, (client) => attach(host, client));
  });
  try {
    // Open the ports first, so that a port in use is reported before the slow simulation of the nights.
    const port = await listen(server, options.port);
    if (smpPort !== undefined) smp = await serveSmp(smpPort, () => host.device.firmware?.updater);
    await host.start(options.onProgress);
    isStarted = true;
    return { url: `http://${LOOPBACK}:${port}/`, smpPort: smp?.port, host, close };
  } catch (error) {
    await close();
    throw error;
  }
}
