import type { KernelModule } from './module.js';

/** asm/exports/row.ts. Other users of the core module declare the exports that they call. */
export interface RowExports {
  inputAddress(): number;
  rowAddress(): number;
  packedRowAddress(): number;
  clearRow(): void;
  writeFeature(slot: number, value: number): void;
  packRow(): void;
  unpackRow(): void;
}

export type Core<Exports = unknown> = KernelModule<RowExports & Exports>;
