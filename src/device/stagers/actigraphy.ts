import { PassField } from '../../../asm/interface/model.js';
import type { Stage, Verdict } from '../../protocol/epoch.js';
import type { Core } from '../kernels/core.js';
import type { NextBeginning, NightRows, Stager } from './stager.js';
import { Context } from './context.js';
import type { Slices } from '../slices.js';

const STAGE_OF: readonly Stage[] = Object.freeze(['wake', 'sleep', 'unknown'] as const);

/** Wake or sleep, by limits on the epoch's movement and on how many of its neighbours have some. */
export class ActigraphyStager implements Stager {
  readonly method = 'actigraphy';
  /** A pass without channels, and then the limits. */
  readonly finalModel: Uint8Array;
  readonly #core: Core;
  readonly #context: Context;
  #offset = 0;

  constructor(core: Core, limits: Uint8Array, nextBeginning: NextBeginning) {
    this.#core = core;
    this.#context = new Context(core, nextBeginning);
    this.finalModel = new Uint8Array(PassField.End + limits.length);
    this.finalModel.set(limits, PassField.End);
  }

  beginNight(): void {
    this.#context.beginNight();
    this.#offset = 0;
  }

  live(): Verdict {
    this.#context.usePass(this.finalModel);
    this.#context.takeLive();
    this.#core.exports.weighOnset(this.#offset, NaN, true);
    return this.#judge(this.#offset++);
  }

  *revise(rows: NightRows, emit: (offset: number, verdict: Verdict) => void): Slices {
    this.#context.usePass(this.finalModel);
    yield* this.#context.learnSleeper(rows);
    yield* this.#context.findOnsets(rows, () => NaN);
    yield* this.#context.sweep(rows, 1, (offset) => {
      rows.load(offset);
      emit(offset, this.#judge(offset));
    });
  }

  #judge(offset: number): Verdict {
    return { stage: STAGE_OF[this.#core.exports.judgeActigraphy(offset)], probabilities: null };
  }
}
