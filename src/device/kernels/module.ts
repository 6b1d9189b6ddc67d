// The build writes `KernelExports` from the exported functions of each file in asm/modules.
import type { KernelExports } from '../../../build/kernel-exports.js';

export type ModuleName = Exclude<keyof KernelExports, 'bench'>;

/** One instance of a WASM module from asm/modules, with its own 64 KiB memory. */
export interface KernelModule<Name extends ModuleName> {
  readonly exports: KernelExports[Name];
  /** Copies the view's bytes, or the first `byteCount` of them, into the module's memory. */
  write(address: number, bytes: ArrayBufferView, byteCount?: number): void;
  /** Fills the view from the module's memory. */
  read(address: number, into: ArrayBufferView): void;
}

/** Gives a module in its start-up state. A host may reuse the memory of the last instance of that name. */
export type LoadKernels = <Name extends ModuleName>(name: Name) => KernelModule<Name>;
