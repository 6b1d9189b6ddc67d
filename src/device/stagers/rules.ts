import type { StageCode } from '../../../asm/interface/layout.js';
import type { Verdict } from '../../protocol/epoch.js';
import type { Core } from '../kernels/core.js';
import { toVerdict, wakeOrSleep, type NextBeginning, type NightRows, type Stager } from './stager.js';
import { endsSlice, type Slices } from '../slices.js';

/** Stages by movement, and by the stability and variability of breathing. It needs no model. */
export class RulesStager implements Stager {
  readonly method = 'rules';
  readonly #core: Core;
  readonly #nextBeginning: NextBeginning;
  readonly #probabilities = new Float32Array(4);
  #beginning = 0;

  constructor(core: Core, nextBeginning: NextBeginning) {
    this.#core = core;
    this.#nextBeginning = nextBeginning;
  }

  beginNight(): void {
    this.#beginning = this.#nextBeginning();
    this.#core.exports.beginLiveRules(this.#beginning);
  }

  live(): Verdict {
    const stage = this.#core.exports.stageLiveByRules();
    return this.#verdict(stage, this.#core.exports.isEvenByRules(true) !== 0);
  }

  *revise(rows: NightRows, emit: (offset: number, verdict: Verdict) => void): Slices {
    const kernels = this.#core.exports;
    kernels.beginNightRules(this.#beginning);
    for (let offset = 0; offset < rows.count; offset++) {
      rows.load(offset);
      kernels.collectForRules();
      if (endsSlice(offset)) yield;
    }
    for (let offset = 0; offset < rows.count && !kernels.areOnsetsDecided(); offset++) {
      rows.load(offset);
      kernels.weighOnset(offset, NaN, false);
      if (endsSlice(offset)) yield;
    }
    kernels.reviseByRules();
    const isEven = kernels.isEvenByRules(false) !== 0;
    for (let offset = 0; offset < rows.count; offset++) {
      emit(offset, this.#verdict(kernels.revisedRulesStage(offset), isEven));
      if (endsSlice(offset)) yield;
    }
  }

  #verdict(stage: StageCode, isEven: boolean): Verdict {
    if (isEven) return wakeOrSleep(stage);
    this.#core.read(this.#core.exports.rulesProbabilitiesAddress(), this.#probabilities);
    return toVerdict(stage, this.#probabilities);
  }
}
