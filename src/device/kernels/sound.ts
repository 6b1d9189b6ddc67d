import type { Status } from '../../../asm/interface/layout.js';
import type { KernelModule } from './module.js';

/** asm/modules/sound.ts */
interface SoundExports {
  inputAddress(): number;
  reportAddress(): number;
  startSound(): void;
  pushSound(count: number): number;
  closeSound(epoch: number): Status;
  reportSnores(epoch: number): void;

  candidateAddress(): number;
  mixturesAddress(): number;
  lastEnergy(): number;
  snoreScore(traitsAddress: number): number;
}

export type Sound = KernelModule<SoundExports>;
