/** Of the values that were measured; null if none was. */
export function mean(values: readonly (number | null)[]): number | null {
  const known = values.filter((value) => value !== null);
  return known.length === 0 ? null : known.reduce((sum, value) => sum + value, 0) / known.length;
}

/** Each value becomes the mean of its neighbourhood. A gap stays a gap. */
export function smoothed(values: readonly (number | null)[], radius: number): (number | null)[] {
  return values.map((value, i) => (value === null ? null : mean(values.slice(Math.max(0, i - radius), i + radius + 1))));
}
