import type { Method } from '../epoch.js';
import type { Core } from '../kernels/core.js';
import type { SignalSpec } from '../signals.js';
import { RulesStager } from './rules.js';
import type { Stager } from './stager.js';

export interface StagerChoice {
  /** Without it, the model's method, or else the best one for the signals. */
  readonly method?: Method;
  /** A model file's bytes. Without it, the built-in model. */
  readonly model?: Uint8Array;
}

export function chooseStager(core: Core, _signals: readonly SignalSpec[], { method = 'rules' }: StagerChoice): Stager {
  if (method !== 'rules') throw new RangeError(`the method "${method}" is not available`);
  return new RulesStager(core);
}
