import { p256 } from '@noble/curves/nist.js';
import { sha256 } from '@noble/hashes/sha2.js';
import type { Cryptography } from '../../protocol/update/cryptography.js';

/** The platform's cryptography off the board. WebCrypto cannot stream, and neither it nor Node verifies a ready hash. */
export const CRYPTOGRAPHY: Cryptography = {
  sha256() {
    const hash = sha256.create();
    return { write: (bytes) => void hash.update(bytes), close: () => hash.digest().buffer };
  },
  // OpenSSL signs with a high s as often as with a low one.
  verify: (hash, signature, point) => p256.verify(signature, hash, point, { prehash: false, lowS: false }),
};
