// The MCUboot image: a header, the payload, signed TLVs, then the TLVs that hold the hash and the signature.
import { equalBytes, viewOf } from '../bytes.js';
import { readName, sha256 } from './bytes.js';
import type { Cryptography } from './cryptography.js';
import { Refusal } from './refusal.js';

export const IMAGE_MAGIC = 0x96f3b83d;
export const IMAGE_HEADER_BYTES = 32;
/** Both TLV areas together. Ours take about 180 bytes. */
export const MAX_TRAILER_BYTES = 512;
export const PUBLIC_KEY_BYTES = 91;

export const enum Tlv {
  KeyHash = 0x01,
  PublicKey = 0x02,
  Hash = 0x10,
  Signature = 0x22,
  /** The first of the types that MCUboot leaves to vendors. */
  Board = 0xa0,
  PlainArea = 0x6907,
  SignedArea = 0x6908,
}

export interface ImageHeader {
  readonly payloadAt: number;
  readonly payloadBytes: number;
  readonly signedTlvBytes: number;
  readonly version: string;
}

export interface Trailer {
  readonly board?: string;
  readonly hash: Uint8Array;
  /** The SHA-256 of the signer's public key. */
  readonly keyHash?: Uint8Array;
  readonly signature?: Uint8Array;
}

export function readImageHeader(bytes: Uint8Array): ImageHeader {
  const view = viewOf(bytes);
  const hasMagic = bytes.length >= IMAGE_HEADER_BYTES && view.getUint32(0, true) === IMAGE_MAGIC;
  if (!hasMagic || view.getUint16(8, true) < IMAGE_HEADER_BYTES) {
    throw new Refusal('not-an-image', 'this is not an update image; make one with "lullwave firmware pack"');
  }
  if (view.getUint32(16, true) !== 0) {
    throw new Refusal('not-an-image', 'the image has flags set; encrypted, compressed and RAM images are not supported');
  }
  const build = view.getUint32(24, true);
  return {
    payloadAt: view.getUint16(8, true),
    signedTlvBytes: view.getUint16(10, true),
    payloadBytes: view.getUint32(12, true),
    version: `${bytes[20]}.${bytes[21]}.${view.getUint16(22, true)}${build ? `+${build}` : ''}`,
  };
}

/** Negative if `a` is the older. */
export function compareVersions(a: string, b: string): number {
  const [first, second] = [a, b].map((version) => version.split('+').join('.').split('.'));
  for (let i = 0; i < 4; i++) {
    const difference = (parseInt(first[i], 10) || 0) - (parseInt(second[i], 10) || 0);
    if (difference !== 0) return difference;
  }
  return 0;
}

export function truncated(): Refusal {
  return new Refusal('truncated', 'the image is cut short; copy or download it again');
}

function damaged(): Refusal {
  return new Refusal('not-an-image', "the image's TLVs are damaged");
}

/** If a type appears twice, the first TLV is used. */
function readArea(bytes: Uint8Array, at: number, magic: Tlv): { end: number; values: Map<number, Uint8Array> } {
  const view = viewOf(bytes);
  const need = (end: number): void => {
    if (end > MAX_TRAILER_BYTES) throw new Refusal('too-large', `the image's TLVs take more than ${MAX_TRAILER_BYTES} bytes`);
    if (end > bytes.length) throw truncated();
  };
  need(at + 4);
  const end = at + view.getUint16(at + 2, true);
  if (view.getUint16(at, true) !== magic) throw damaged();
  need(end);
  const values = new Map<number, Uint8Array>();
  for (at += 4; at + 4 <= end;) {
    const type = view.getUint16(at, true);
    const start = at + 4;
    at = start + view.getUint16(at + 2, true);
    if (!values.has(type)) values.set(type, bytes.subarray(start, at));
  }
  if (at !== end) throw damaged();
  return { end, values };
}

/** `bytes` starts where the payload ends. Padding after the TLVs is ignored. */
export function readTrailer(bytes: Uint8Array, { signedTlvBytes }: ImageHeader, cryptography: Cryptography): Trailer {
  const signed = signedTlvBytes > 0 ? readArea(bytes, 0, Tlv.SignedArea) : undefined;
  if (signed && signed.end !== signedTlvBytes) throw damaged();
  const { values } = readArea(bytes, signedTlvBytes, Tlv.PlainArea);
  const hash = values.get(Tlv.Hash);
  if (hash?.length !== 32) throw new Refusal('bad-hash', 'the image has no SHA-256 hash');
  const board = signed?.values.get(Tlv.Board);
  const publicKey = values.get(Tlv.PublicKey);
  return {
    board: board && readName(board),
    hash,
    keyHash: publicKey ? sha256(cryptography, publicKey) : values.get(Tlv.KeyHash),
    signature: values.get(Tlv.Signature),
  };
}

/** Turns DER's SEQUENCE of two INTEGERs into 64 bytes. imgtool may pad it. */
function rawSignature(der: Uint8Array): Uint8Array | undefined {
  const raw = new Uint8Array(64);
  let at = 2;
  for (let end = 32; end <= 64; end += 32) {
    if (der[at] !== 0x02 || !(at + 2 + der[at + 1] <= der.length)) return undefined;
    let digits = der.subarray(at + 2, (at += 2 + der[at + 1]));
    while (digits[0] === 0) digits = digits.subarray(1);
    if (digits.length === 0 || digits.length > 32) return undefined;
    raw.set(digits, end - digits.length);
  }
  return der[0] === 0x30 && der[1] === at - 2 ? raw : undefined;
}

/** `hash` is the hash computed over the header, the payload and the signed TLVs. */
export function checkHash(trailer: Trailer, hash: Uint8Array): void {
  if (!equalBytes(trailer.hash, hash)) throw new Refusal('bad-hash', 'the image is damaged: it does not match its hash');
}

/** Verifies the signature of the stored hash. That authenticates the image only if `checkHash` has passed too. */
export function checkSignature(trailer: Trailer, publicKey: Uint8Array, cryptography: Cryptography): void {
  if (!trailer.signature) throw new Refusal('bad-signature', 'the image has no ECDSA P-256 signature');
  if (!trailer.keyHash || !equalBytes(trailer.keyHash, sha256(cryptography, publicKey))) {
    throw new Refusal('other-key', 'the image is signed with another key');
  }
  const signature = rawSignature(trailer.signature);
  if (!signature || !cryptography.verify(trailer.hash, signature, publicKey.subarray(-65))) {
    throw new Refusal('bad-signature', "the image's signature is not valid");
  }
}
