// Keys and images for every test of updates.
import { generateSigningKey } from '../../../../hosts/node/update/keys.js';
import { wrapPayload } from '../../../../src/client/update/pack.js';
import { makeSampleApplication, VIRTUAL_BOARD } from '../../../../src/client/update/esp-image.js';

export const owner = generateSigningKey();

/** Options are those of `makeSampleApplication`, and `key`. */
export function imageOf(version, { key = owner, ...options } = {}) {
  const application = makeSampleApplication({ version, bytes: 6000, ...options });
  return wrapPayload(application, key, { version, board: options.board ?? VIRTUAL_BOARD });
}
