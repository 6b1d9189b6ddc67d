import type { KernelModule } from './module.js';

export type Sound = KernelModule<'sound'>;
