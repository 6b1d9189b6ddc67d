import type { BreathingEvent } from '../protocol/epoch.js';
import { endOf, type Span } from '../simulator/options.js';

export function isApneaOrHypopnea({ type }: BreathingEvent): boolean {
  return type === 'apnea' || type === 'hypopnea';
}

export function overlaps(a: Span, b: Span): boolean {
  return a.startS < endOf(b) && b.startS < endOf(a);
}

/** Pairs events that overlap, each at most once. */
export function matchEvents<Scored extends Span>(
  scored: readonly Scored[],
  found: readonly BreathingEvent[],
): [Scored, BreathingEvent][] {
  const free = new Set(found);
  return scored.flatMap((event): [Scored, BreathingEvent][] => {
    const match = found.find((candidate) => free.has(candidate) && overlaps(event, candidate));
    if (!match) return [];
    free.delete(match);
    return [[event, match]];
  });
}
