import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { filesBelow, root } from './project.js';

/**
 * The default export of a file in steps/. A step imports its tools inside `run`, so that a skipped step loads nothing.
 * @typedef {object} Step
 * @property {string} name
 * @property {string[]} inputs Files and folders whose change makes the step stale.
 * @property {string[]} outputs
 * @property {boolean} [packageOnly] Needed by the package and the tests, but not by `npm start`.
 * @property {() => Promise<void>} run
 */

/**
 * @param {string[]} paths
 * @returns {string}
 */
function fingerprint(paths) {
  const hash = createHash('sha1');
  for (const file of paths.flatMap(filesBelow)) {
    const { size, mtimeMs } = statSync(join(root, file));
    hash.update(`${file} ${size} ${mtimeMs}\n`);
  }
  return hash.digest('hex');
}

/**
 * Runs the stale build steps, in the order of their file names.
 * @param {{ forPackage: boolean }} options
 */
export async function runStaleSteps({ forPackage }) {
  mkdirSync(join(root, 'build/stamps'), { recursive: true });
  for (const file of filesBelow('scripts/steps')) {
    /** @type {Step} */
    const step = (await import(pathToFileURL(join(root, file)).href)).default;
    if (step.packageOnly && !forPackage) continue;
    const stampFile = join(root, 'build/stamps', step.name);
    const stamp = fingerprint([file, 'package-lock.json', ...step.inputs]);
    const isBuilt = step.outputs.every((output) => existsSync(join(root, output)));
    if (isBuilt && existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp) continue;
    console.error(`lullwave: building the ${step.name}`);
    // Left uncaught, an error would print megabytes of the AssemblyScript compiler's minified source.
    await step.run().catch((error) => {
      console.error(error instanceof Error ? error.stack : error);
      process.exit(1);
    });
    writeFileSync(stampFile, stamp);
  }
}
