// Reads a whole update image with the device's own parsers. Also runs in browsers.
import { toHex } from '../../protocol/bytes.js';
import { readApplication } from '../../protocol/update/application.js';
import { sha256 } from '../../protocol/update/bytes.js';
import { checkHash, checkSignature, readImageHeader, readTrailer, truncated } from '../../protocol/update/image.js';
import { Refusal } from '../../protocol/update/refusal.js';
import { InputError } from '../input-error.js';
import { CRYPTOGRAPHY } from './cryptography.js';

/** Far more than any slot holds. */
export const MAX_IMAGE_BYTES = 16 << 20;

export interface ImageInfo {
  readonly version: string;
  readonly chip: string;
  readonly board: string | null;
  readonly bytes: number;
  /** In hex. SMP names an image by it. */
  readonly hash: string;
  /** The SHA-256 of the signer's public key, in hex; null if the image is unsigned. */
  readonly keyHash: string | null;
}

export function asInputError<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof Refusal ? new InputError(error.message, { cause: error }) : error;
  }
}

export function hashOfKey(publicKey: Uint8Array): string {
  return toHex(sha256(CRYPTOGRAPHY, publicKey));
}

/** Checks the image's form and hash, and with a key its signature. Throws an InputError that says what is wrong. */
export function inspectImage(image: Uint8Array, publicKey?: Uint8Array): ImageInfo {
  return asInputError(() => {
    const header = readImageHeader(image);
    const trailerAt = header.payloadAt + header.payloadBytes;
    if (trailerAt > image.length) throw truncated();
    const trailer = readTrailer(image.subarray(trailerAt), header, CRYPTOGRAPHY);
    checkHash(trailer, sha256(CRYPTOGRAPHY, image.subarray(0, trailerAt + header.signedTlvBytes)));
    if (publicKey) checkSignature(trailer, publicKey, CRYPTOGRAPHY);
    const { chip, board } = readApplication(image.subarray(header.payloadAt, trailerAt));
    return {
      version: header.version,
      chip,
      board: trailer.board ?? board ?? null,
      bytes: image.length,
      hash: toHex(trailer.hash),
      keyHash: trailer.signature && trailer.keyHash ? toHex(trailer.keyHash) : null,
    };
  });
}
