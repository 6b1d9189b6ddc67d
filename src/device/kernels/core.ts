import type { KernelModule } from './module.js';

export type Core = KernelModule<'core'>;
