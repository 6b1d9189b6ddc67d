import type { Stage, Verdict } from '../../protocol/epoch.js';
import type { Core } from '../kernels/core.js';
import type { NightRows, Stager } from './stager.js';
import { endsSlice, type Slices } from '../night/slices.js';

const STAGE_OF: readonly Stage[] = Object.freeze(['wake', 'sleep', 'unknown'] as const);

/** Wake or sleep, by limits on movement. An epoch's row already holds its neighbours' windows. */
export class ActigraphyStager implements Stager {
  readonly method = 'actigraphy';
  readonly #core: Core;
  readonly #limits: Uint8Array;

  constructor(core: Core, limits: Uint8Array) {
    this.#core = core;
    this.#limits = limits;
  }

  beginNight(): void {}

  live(): Verdict {
    this.#core.write(this.#core.exports.passAddress(), this.#limits);
    return { stage: STAGE_OF[this.#core.exports.judgeActigraphy()], probabilities: null };
  }

  *revise(rows: NightRows, emit: (offset: number, verdict: Verdict) => void): Slices {
    for (let offset = 0; offset < rows.count; offset++) {
      rows.load(offset);
      emit(offset, this.live());
      if (endsSlice(offset)) yield;
    }
  }
}
