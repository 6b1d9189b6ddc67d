import type { Family } from './family.js';

/** The first that fits a table is used. */
export const FAMILIES: readonly Family[] = [];
