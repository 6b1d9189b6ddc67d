import type { ReadPairs } from './native.js';

/** Reads one of the rings that interrupts fill. */
export class RingReader {
  readonly #readPairs: ReadPairs;
  #floats: Float32Array | undefined;
  #bytes: Uint8Array = new Uint8Array(0);

  constructor(readPairs: ReadPairs) {
    this.#readPairs = readPairs;
  }

  /** Returns the number of pairs, or minus the number lost at this point. */
  read(into: Float32Array): number {
    // XS lets C fill only a view of bytes. Callers reuse their array, so its view is made once.
    if (into !== this.#floats) {
      this.#floats = into;
      this.#bytes = new Uint8Array(into.buffer, into.byteOffset, into.byteLength);
    }
    return this.#readPairs(this.#bytes);
  }
}
