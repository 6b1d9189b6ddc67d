// What the `firmware` commands do.
import { existsSync, writeFileSync } from 'node:fs';
import { format, parse } from 'node:path';
import { InputError } from '../../../src/client/input-error.js';
import { type Fault, makeSampleApplication } from '../../../src/client/update/esp-image.js';
import { readSmallFile, withFile, writeNewFile } from './files.js';
import { hashOfKey, type ImageInfo, inspectImage } from '../../../src/client/update/inspect.js';
import { readPublicKey, readSigningKey, writeKeyPair } from './keys.js';
import { packImage, parseVersion, type Release } from '../../../src/client/update/pack.js';

function printRows(rows: Record<string, string | number>): void {
  for (const [name, value] of Object.entries(rows)) console.log(`${name.padEnd(12)} ${value}`);
}

function printImage(path: string, { version, chip, board, bytes, hash, keyHash }: ImageInfo, isVerified: boolean): void {
  const unverified = keyHash ? 'not checked; give --key' : 'none';
  printRows({
    image: path,
    version,
    chip,
    board: board ?? 'none named, so no device takes it',
    bytes,
    hash,
    'key hash': keyHash ?? 'none',
    signature: isVerified ? 'valid' : unverified,
  });
}

/** Overwrites an existing file only if it is empty or of the same kind, judged by its first byte. */
function writeOutput(path: string, bytes: Uint8Array): void {
  if (existsSync(path) && (readSmallFile(path)[0] ?? bytes[0]) !== bytes[0]) {
    throw new InputError(`${path}: this file holds something else, and stays as it is`);
  }
  withFile(path, () => writeFileSync(path, bytes));
}

export function keygen(path: string): void {
  const { publicPath, publicKey } = writeKeyPair(path);
  printRows({
    'private key': path,
    'public key': publicPath,
    'key hash': hashOfKey(publicKey),
    'to build in': Buffer.from(publicKey).toString('base64'),
  });
  console.log('Keep the private key secret, and back it up: without it, only USB can update a device that has this key.');
}

export function pack(path: string, options: Partial<Release> & { key: string; out?: string }): void {
  const key = readSigningKey(options.key);
  const application = readSmallFile(path);
  const image = withFile(path, () => packImage(application, key, options));
  const out = options.out ?? format({ ...parse(path), base: undefined, ext: '.img' });
  const info = inspectImage(image, key.publicKey);
  writeOutput(out, image);
  printImage(out, info, true);
}

export function inspect(path: string, options: { key?: string; json?: boolean }): void {
  const publicKey = options.key === undefined ? undefined : readPublicKey(options.key);
  const image = readSmallFile(path);
  const info = withFile(path, () => inspectImage(image, publicKey));
  if (options.json) console.log(JSON.stringify({ ...info, verified: publicKey !== undefined }));
  else printImage(path, info, publicKey !== undefined);
}

export function sample(path: string, options: { version: string; fault?: Fault }): void {
  parseVersion(options.version);
  writeNewFile(path, makeSampleApplication(options));
  console.log(`${path}: a stand-in for version ${options.version}. It holds no code, and only the virtual device takes it.`);
}
