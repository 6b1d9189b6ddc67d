// Keys are PEM files, as OpenSSL and imgtool write them.
import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject, sign } from 'node:crypto';
import { rmSync } from 'node:fs';
import { InputError } from '../../../src/client/input-error.js';
import { readSmallFile, writeNewFile } from './files.js';
import type { SigningKey } from '../../../src/client/update/pack.js';

const CURVE = 'prime256v1';

/** Converting through JWK gives the named curve and an uncompressed point, however the file had them. */
function derOf(key: KeyObject): Uint8Array {
  const publicKey = createPublicKey({ key: key.export({ format: 'jwk' }), format: 'jwk' });
  return new Uint8Array(publicKey.export({ type: 'spki', format: 'der' }));
}

function signingKeyOf(privateKey: KeyObject): SigningKey {
  return { publicKey: derOf(privateKey), sign: (message) => sign('sha256', message, privateKey) };
}

/** As PEM, since Node 20 can deadlock when it exports a key object that it has just generated. */
function generate(): { privateKey: string; publicKey: string } {
  return generateKeyPairSync('ec', {
    namedCurve: CURVE,
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
    publicKeyEncoding: { type: 'spki', format: 'pem' },
  });
}

/** A key that lives in memory only. */
export function generateSigningKey(): SigningKey {
  return signingKeyOf(createPrivateKey(generate().privateKey));
}

/** Writes a new private key that only its owner can read, and the public key beside it. */
export function writeKeyPair(path: string): { publicPath: string; publicKey: Uint8Array } {
  const { privateKey, publicKey } = generate();
  const publicPath = `${path.replace(/\.pem$/i, '')}.pub.pem`;
  writeNewFile(path, privateKey, 0o600);
  try {
    writeNewFile(publicPath, publicKey);
  } catch (error) {
    rmSync(path);
    throw error;
  }
  return { publicPath, publicKey: derOf(createPublicKey(publicKey)) };
}

function readKey(path: string, parse: (pem: string) => KeyObject, kind: string): KeyObject {
  const pem = readSmallFile(path).toString();
  if (/BEGIN ENCRYPTED|Proc-Type: 4,ENCRYPTED/.test(pem)) {
    throw new InputError(`${path}: the key has a passphrase; sign with imgtool, which asks for it`);
  }
  let key: KeyObject;
  try {
    key = parse(pem);
  } catch {
    throw new InputError(`${path}: this is not a ${kind} in PEM; make one with "lullwave firmware keygen"`);
  }
  if (key.asymmetricKeyDetails?.namedCurve !== CURVE) throw new InputError(`${path}: this is not an ECDSA P-256 key`);
  return key;
}

export function readSigningKey(path: string): SigningKey {
  return signingKeyOf(readKey(path, createPrivateKey, 'private key'));
}

/** Takes a private key's file too. Returns the DER that the firmware holds. */
export function readPublicKey(path: string): Uint8Array {
  return derOf(readKey(path, createPublicKey, 'key'));
}
