import type { Family } from './family.js';
import { MR60BHA2 } from './mr60bha2.js';

/** The first that fits a table is used. */
export const FAMILIES: readonly Family[] = [MR60BHA2];
