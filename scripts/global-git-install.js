import { lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './project.js';

/**
 * For `npm install -g GIT-URL`, npm prepares its temporary clone with an inner install that is global too. That links
 * the clone to where the package belongs; npm then unpacks through the link and deletes the clone, which leaves nothing.
 * So put a folder back in the place of that link.
 * @param {NodeJS.ProcessEnv} env
 */
export function undoLinkToClone(env) {
  const { npm_config_global: isGlobal, npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: isClone } = env;
  if (isGlobal !== 'true' || !isClone || !prefix) return;
  const place = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules/lullwave');
  if (!lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink() || realpathSync(place) !== realpathSync(root)) return;
  unlinkSync(place);
  mkdirSync(place);
}
