import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './project.js';

/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'));

/** @returns {boolean} */
function isInstalled() {
  const { packages } = readJson('package-lock.json');
  return Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies }).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    return existsSync(join(root, manifest)) && readJson(manifest).version === packages[`node_modules/${name}`].version;
  });
}

/** Installs the locked dependencies if any is missing. Stdout stays free for `--json`. */
export function installMissing() {
  if (isInstalled()) return;
  console.error('lullwave: installing dependencies');
  // Use the npm that started this script, because a dependency puts a much older one first on the PATH.
  const [command, ...npm] = process.env.npm_execpath ? [process.execPath, process.env.npm_execpath] : ['npm'];
  const args = [...npm, 'ci', '--no-global', '--no-dry-run', '--ignore-scripts', '--include=dev', '--loglevel=warn'];
  const { status } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2] });
  if (status !== 0) throw new Error('npm ci failed; its messages are above');
}
