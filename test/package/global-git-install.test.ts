import assert from 'node:assert/strict';
import { lstatSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { undoLinkToClone } from '../../scripts/global-git-install.js';
import { root } from '../support/needs.js';
import { scratchFolder } from '../support/scratch.js';

function isLinkKept(target, env) {
  const prefix = scratchFolder();
  const place = join(prefix, 'lib/node_modules/lullwave');
  mkdirSync(join(prefix, 'lib/node_modules'), { recursive: true });
  symlinkSync(target, place);
  undoLinkToClone({ npm_config_global: 'true', npm_config_global_prefix: prefix, ...env });
  return lstatSync(place).isSymbolicLink();
}

test("npm's link to its temporary clone becomes a folder again", () => {
  assert.equal(isLinkKept(root, { _PACOTE_NO_PREPARE_: 'git+file:///lullwave' }), false);
});

test("a user's own link stays", () => {
  assert.equal(isLinkKept(root, {}), true);
  assert.equal(isLinkKept(scratchFolder(), { _PACOTE_NO_PREPARE_: 'git+file:///lullwave' }), true);
});
