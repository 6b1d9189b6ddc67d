// Each function returns what the test needs, or skips it and returns undefined. Under CI=true a missing need fails.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

export function missing(t, what) {
  if (process.env.CI === 'true') throw new Error(`CI needs ${what}`);
  t.skip(`needs ${what}`);
  return undefined;
}

export function needsData(t, ...parts) {
  const path = join(root, '../shared/data', ...parts);
  return existsSync(path) ? path : missing(t, `the recordings in ${join('../shared/data', ...parts)}`);
}

export function needsTool(t, name) {
  const path = (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
  return path ?? missing(t, `${name} on the PATH`);
}

/** The Python that .ci/run sets up, or the one that LULLWAVE_PYTHON names. */
export function needsPython(t, ...modules) {
  const python = process.env.LULLWAVE_PYTHON ?? join(root, '.cache/python/bin/python');
  const probe = 'import importlib.util, sys; sys.exit(not all(map(importlib.util.find_spec, sys.argv[1:])))';
  const found = spawnSync(python, ['-c', probe, ...modules]).status === 0;
  return found ? python : missing(t, `Python with ${modules.join(', ')} (see .ci/requirements.txt)`);
}
