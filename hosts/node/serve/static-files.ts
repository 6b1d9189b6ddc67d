import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';

const TYPES: Readonly<Record<string, string | undefined>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.json': 'application/json',
  '.webmanifest': 'application/manifest+json',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
  '.txt': 'text/plain; charset=utf-8',
};

export const SOCKET_NAME = 'gatt';
const DEVICE_TAG_CONTENT = /(?<=<meta\s+name="lullwave-virtual-device"\s+content=)""/;

export interface StaticFile {
  readonly type: string;
  readonly body: Buffer;
}

/** The companion's files by their URL paths. No request ever becomes a path on the disk. */
export function readCompanion(folder: string, prefix = '/', files = new Map<string, StaticFile>()): Map<string, StaticFile> {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) readCompanion(path, `${prefix}${entry.name}/`, files);
    if (!entry.isFile()) continue;
    const type = TYPES[extname(entry.name)] ?? 'application/octet-stream';
    const isPage = entry.name === 'index.html';
    // The tag tells the page that a virtual device is there.
    const body = isPage
      ? Buffer.from(readFileSync(path, 'utf8').replace(DEVICE_TAG_CONTENT, `"${SOCKET_NAME}"`))
      : readFileSync(path);
    files.set(prefix + entry.name, { type, body });
    if (isPage) files.set(prefix, { type, body });
  }
  return files;
}
