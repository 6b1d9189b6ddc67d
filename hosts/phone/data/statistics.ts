import { mean } from '../../node/charts/geometry.js';

/** Each value becomes the mean of its neighbourhood. A gap stays a gap. */
export function smoothed(values: readonly (number | null)[], radius: number): (number | null)[] {
  return values.map((value, i) => (value === null ? null : mean(values.slice(Math.max(0, i - radius), i + radius + 1))));
}
