export interface XsHeap {
  /** Strings, buffers and the elements of arrays. */
  readonly chunkBytes: number;
  /** Objects and their properties. A slot takes 16 bytes on a 32-bit core. */
  readonly slots: number;
  readonly stackSlots: number;
}

/** The fixed heap of the device. */
export const DEVICE_HEAP: XsHeap = Object.freeze({ chunkBytes: 48 * 1024, slots: 4096, stackSlots: 1024 });
