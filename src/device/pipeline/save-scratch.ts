import { ModelLimit } from '../../../asm/interface/model.js';
import type { Core } from '../kernels/core.js';
import type { Stager } from '../stagers/stager.js';

/** Copies out what a final pass keeps in the kernels' scratch space. Returns the function that puts it back. */
export function saveScratch(core: Core, { finalModel }: Stager): () => void {
  const address = core.exports.scratchAddress();
  const modelBytes = finalModel ? ModelLimit.PassBytes : 0;
  const state = new Uint8Array(core.exports.scratchBytes() - modelBytes);
  core.read(address + modelBytes, state);
  return () => {
    if (finalModel) core.write(address, finalModel);
    core.write(address + modelBytes, state);
  };
}
