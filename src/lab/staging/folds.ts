/** Deals the people, in order of name, into at most `count` folds. */
export function foldsOf(nights: readonly { readonly person: string }[], count: number): Set<string>[] {
  const people = [...new Set(nights.map(({ person }) => person))].sort();
  const folds = Math.min(count, people.length);
  return Array.from({ length: folds }, (_, fold) => new Set(people.filter((_person, i) => i % folds === fold)));
}
