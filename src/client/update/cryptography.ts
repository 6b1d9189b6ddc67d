import { p256 } from '@noble/curves/nist.js';
import { sha256 } from '@noble/hashes/sha2.js';
import type { Cryptography } from '../../protocol/update/cryptography.js';

/**
 * Cryptography for Node and browsers. It uses libraries because WebCrypto cannot hash a stream, and neither it nor Node can
 * verify a precomputed hash.
 */
export const CRYPTOGRAPHY: Cryptography = {
  sha256() {
    const hash = sha256.create();
    return { write: (bytes) => void hash.update(bytes), close: () => hash.digest().buffer };
  },
  // OpenSSL does not normalise s, so signatures with a high s must be accepted.
  verify: (hash, signature, point) => p256.verify(signature, hash, point, { prehash: false, lowS: false }),
};
