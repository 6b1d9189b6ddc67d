/** Shaped like Moddable's `new Digest('SHA256')`. */
export interface Digest {
  write(bytes: Uint8Array): void;
  close(): ArrayBufferLike;
}

export interface Cryptography {
  sha256(): Digest;
  /** ECDSA on P-256, as `psa_verify_hash` takes it: a 32-byte hash, r and s in 64 bytes, an uncompressed point in 65. */
  verify(hash: Uint8Array, signature: Uint8Array, point: Uint8Array): boolean;
}
