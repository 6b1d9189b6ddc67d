import { ModelLimit } from '../../../asm/interface/model.js';
import type { Core } from '../kernels/core.js';
import type { NextBeginning, NightRows } from './stager.js';
import { endsSlice, type Slices } from '../slices.js';

/** Has the kernels learn the sleeper, and keep the epochs around the one in hand. The stagers and the trainer go through it. */
export class Context {
  readonly #core: Core;
  readonly #nextBeginning: NextBeginning;
  #beginning = 0;

  constructor(core: Core, nextBeginning: NextBeginning) {
    this.#core = core;
    this.#nextBeginning = nextBeginning;
  }

  /** A pass lies in scratch space, so it lasts only until other kernels run. */
  usePass(pass: Uint8Array): void {
    this.#core.write(this.#core.exports.passAddress(), pass);
  }

  beginNight(): void {
    this.#beginning = this.#nextBeginning();
    this.#core.exports.forgetSleeper(this.#beginning);
    this.#core.exports.clearHistory();
  }

  /** Makes the row in the core the epoch in hand. */
  takeLive(): void {
    const kernels = this.#core.exports;
    kernels.learnFromRow();
    kernels.stepHistory(1);
    kernels.rememberRow(0);
  }

  /** Comes before any sweep. */
  *learnSleeper(rows: NightRows): Slices {
    this.#core.exports.forgetSleeper(this.#beginning);
    for (let offset = 0; offset < rows.count; offset++) {
      rows.load(offset);
      this.#core.exports.learnFromRow();
      if (endsSlice(offset)) yield;
    }
  }

  /** Finds when sleep began after each bedtime. `leadAt` gives a model's lead for wake, or NaN. */
  *findOnsets(rows: NightRows, leadAt: (offset: number) => number): Slices {
    const kernels = this.#core.exports;
    const weigh = (offset: number): void => {
      if (!kernels.isOnsetSought(offset)) return;
      rows.load(offset);
      kernels.weighOnset(offset, leadAt(offset), false);
    };
    const slices = this.sweep(rows, 1, weigh);
    while (!slices.next().done && !kernels.areOnsetsDecided()) yield;
  }

  /** Visits every epoch, forwards (1) or backwards (-1), with its neighbours on both sides in hand. Reads each row once. */
  *sweep(rows: NightRows, direction: 1 | -1, visit: (offset: number) => void): Slices {
    const kernels = this.#core.exports;
    const reach = direction > 0 ? ModelLimit.FutureEpochs : ModelLimit.PastEpochs;
    const offsetAt = (step: number): number => (direction > 0 ? step : rows.count - 1 - step);
    kernels.clearHistory();
    for (let step = -reach; step < rows.count; step++) {
      kernels.stepHistory(direction);
      if (step + reach < rows.count) {
        rows.load(offsetAt(step + reach));
        kernels.rememberRow(direction * reach);
      }
      if (step >= 0) visit(offsetAt(step));
      if (endsSlice(step + reach)) yield;
    }
  }
}
