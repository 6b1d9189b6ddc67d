export interface XsHeap {
  /** Strings, buffers and the elements of arrays. */
  readonly chunkBytes: number;
  /** Objects and their properties. A slot takes 16 bytes on a 32-bit core. */
  readonly slots: number;
  readonly stackSlots: number;
}

/** The device's fixed heap. `bench steps` reaches its peaks: chunks in a final pass with an installed model, slots in an update. */
export const DEVICE_HEAP: XsHeap = Object.freeze({ chunkBytes: 37 * 1024, slots: 3200, stackSlots: 704 });
