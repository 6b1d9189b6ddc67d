import type { LoadKernels } from '../../../src/device/kernels/module.js';
import type { Crc32 } from '../../../src/protocol/crc32.js';

/** What a run has used so far. Only rv32 counts instructions, RAM and code; natively they are 0. */
export interface Usage {
  /** Instructions executed while the meter was on. */
  readonly instructions: number;
  /** The most instructions in one step. The first step is the program's start. */
  readonly longestStepInstructions: number;
  /** The longest step since the last reading. */
  readonly recentStepInstructions: number;
  /** The part of `instructions` spent inside kernels. */
  readonly kernelInstructions: number;
  /** Static data, the C heap's highest end (it holds the XS machine and the kernels' pages) and the deepest C stack. */
  readonly peakRamBytes: number;
  readonly stackBytes: number;
  /** Machine code and constants. */
  readonly codeBytes: number;
  readonly kernelCodeBytes: number;
  /** Bytecode, and the objects that preloading left. */
  readonly preloadedBytes: number;
  /** What the XS heap holds after a collection. */
  readonly liveHeapBytes: number;
  readonly liveSlots: number;
  /** The deepest that XS's own stack has been. */
  readonly stackSlots: number;
}

/** Implemented in hosts/xs/engine/natives.c. */
export interface Native {
  writeFrame(frame: string | Uint8Array): void;
  readText(): string;
  readBuffer(): ArrayBuffer;
  readInto(view: ArrayBufferView): void;
  /** Sends `start`, the number and a closing bracket. Returns a reply that is a number as it is, and any other as its text. */
  ask(start: string, number: number, into?: ArrayBufferView): number | string;
  /** Returns whether the meter was on. */
  switchMeter(on: boolean): boolean;
  readonly beginStep: () => void;
  readonly endStep: () => void;
  readUsage(): Usage;
  readonly loadKernels: LoadKernels;
  readonly crc32: Crc32;
}
