/** One instance of a WASM module from asm/modules, with its own 64 KiB memory. */
export interface KernelModule<Exports> {
  readonly exports: Exports;
  /** Copies the view's bytes into the module's memory. */
  write(address: number, bytes: ArrayBufferView): void;
  /** Fills the view from the module's memory. */
  read(address: number, into: ArrayBufferView): void;
}

/** Gives a module in its start-up state. A host may reuse the memory of the last instance of that name. */
export type LoadKernels = <Exports>(name: 'core' | 'sound' | 'airflow') => KernelModule<Exports>;
