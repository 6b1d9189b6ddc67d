import type { Verdict } from '../epoch.js';
import type { Core } from '../kernels/core.js';
import type { NightRows, Stager } from './stager.js';

export class RulesStager implements Stager {
  readonly method = 'rules';

  constructor(_core: Core) {}

  beginNight(): void {}

  live(): Verdict {
    return { stage: 'unknown', probabilities: null };
  }

  revise(rows: NightRows, emit: (offset: number, verdict: Verdict) => void): void {
    for (let offset = 0; offset < rows.count; offset++) emit(offset, this.live());
  }
}
