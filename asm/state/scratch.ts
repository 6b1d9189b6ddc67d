// Working memory that the core module's kernels share. Nothing in it outlives an exported call, except within a final pass.
//
// A layout is a chain of regions, each a top-level constant that states its size in bytes:
//
//   const SAMPLES = scratch.first(4 * COUNT);
//   const DENSITY = scratch.after(SAMPLES, 4 * BINS);
//
// Layouts overlap. A kernel that runs while another file's region is in use must start its own chain after that region.
// The build (scripts/kernels/layouts.js) replaces these calls by constant addresses, and fails if a region does not fit.

export const SCRATCH_BYTES: i32 = 14336;
/** Only for the code that the build writes. */
export const SCRATCH: usize = memory.data(SCRATCH_BYTES, 16);

export function first(_bytes: i32): usize {
  ERROR('A region must be declared at the top level, as `const NAME = scratch.first(BYTES);`');
  return 0;
}

export function after(_region: usize, _bytes: i32): usize {
  ERROR('A region must be declared at the top level, as `const NAME = scratch.after(REGION, BYTES);`');
  return 0;
}

/** The firmware saves a final pass's working state from here while other kernels run between its slices. */
export function scratchAddress(): usize {
  return SCRATCH;
}

export function scratchBytes(): i32 {
  return SCRATCH_BYTES;
}
