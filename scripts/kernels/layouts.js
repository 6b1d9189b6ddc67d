// AssemblyScript cannot evaluate a function while it compiles, so the build expands the regions of asm/state/scratch.ts.

/** Captures `export `, the region's name, the name of the region before it, and its size. */
export const REGION = /^(export )?const (\w+) = scratch\.(?:first\(|after\(\s*(\w+),)([^;]+?),?\s*\);/gm;

/**
 * Gives each region a constant address and a constant NAME_END, and checks that end while compiling.
 * @param {string} source
 * @returns {string}
 */
export function expandLayouts(source) {
  const followed = new Set([...source.matchAll(REGION)].map((match) => match[3]));
  return source
    .replace(/^import \{[^}]+\}/gm, (names) =>
      names.replace(/\w+/g, (name) => (followed.has(name) ? `${name}, ${name}_END` : name)),
    )
    .replace(REGION, (_, exported = '', name, previous, bytes) =>
      [
        `${exported}const ${name}: usize = ${previous ? `${previous}_END` : 'scratch.SCRATCH'};`,
        `${exported}const ${name}_END: usize = ${name} + <usize>(((${bytes}) + 3) & ~3);`,
        `if (${name}_END > scratch.SCRATCH + <usize>scratch.SCRATCH_BYTES) ERROR('${name} does not fit in SCRATCH');`,
      ].join(' '),
    );
}
