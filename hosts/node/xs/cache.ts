import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../../../src/client/input-error.js';

const KEEP_UNUSED_MS = 30 * 24 * 3600_000;
/** No build takes this long, so an older lock's process id belongs to another process by now. */
const LOCK_LIFE_MS = 10 * 60_000;
const LOCK_POLL_MS = 100;
const ENTRY_NAME = /^[\w-]+-[0-9a-f]{24}(\.|$)/;

function cacheFolder(): string {
  const folder = process.env.LULLWAVE_CACHE || join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'lullwave');
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(
      `${folder}: cannot keep builds here (${(error as NodeJS.ErrnoException).code}); set LULLWAVE_CACHE to another folder`,
    );
  }
  return folder;
}

function ageMs(path: string): number {
  return Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
}

function isHeld(lock: string): boolean {
  try {
    process.kill(Number(readFileSync(lock, 'utf8')), 0);
    return ageMs(lock) < LOCK_LIFE_MS;
  } catch {
    return false;
  }
}

function tryLock(lock: string): boolean {
  if (!isHeld(lock)) rmSync(lock, { force: true });
  try {
    writeFileSync(lock, String(process.pid), { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}

function removeUnused(folder: string): void {
  for (const name of readdirSync(folder).filter((entry) => ENTRY_NAME.test(entry))) {
    if (ageMs(join(folder, name)) > KEEP_UNUSED_MS) rmSync(join(folder, name), { recursive: true, force: true });
  }
}

async function buildEntry(entry: string, build: (folder: string) => Promise<void>): Promise<void> {
  const draft = mkdtempSync(`${entry}.draft-`);
  try {
    await build(draft);
    renameSync(draft, entry);
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    if (!existsSync(entry)) throw error;
  }
}

/**
 * The folder that `build` fills for these inputs. A folder appears whole or not at all, so processes may race; the lock
 * only spares them from doing the same work twice.
 */
export async function cached(
  name: string,
  inputs: readonly (string | Uint8Array)[],
  build: (folder: string) => Promise<void>,
): Promise<string> {
  const hash = createHash('sha256');
  for (const input of inputs) hash.update(`${input.length}:`).update(input);
  const folder = cacheFolder();
  const entry = join(folder, `${name}-${hash.digest('hex').slice(0, 24)}`);
  const lock = `${entry}.lock`;
  while (!existsSync(entry)) {
    if (!tryLock(lock)) {
      await setTimeout(LOCK_POLL_MS);
      continue;
    }
    try {
      if (!existsSync(entry)) await buildEntry(entry, build);
      removeUnused(folder);
    } finally {
      rmSync(lock, { force: true });
    }
  }
  utimesSync(entry, new Date(), new Date());
  return entry;
}
