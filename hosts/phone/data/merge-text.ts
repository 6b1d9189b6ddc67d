/** An edit as one replaced stretch of the original. */
interface Splice {
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

/** Works in whole words, so that two edits of one word never mix their letters. */
const wordsOf = (text: string): string[] => text.match(/\s+|\S+/g) ?? [];

function spliceOf(original: readonly string[], edited: readonly string[]): Splice {
  const most = Math.min(original.length, edited.length);
  let [from, kept] = [0, 0];
  while (from < most && original[from] === edited[from]) from++;
  while (from + kept < most && original.at(-1 - kept) === edited.at(-1 - kept)) kept++;
  return { from, to: original.length - kept, text: edited.slice(from, edited.length - kept).join('') };
}

/** Keeps both texts, unless one already holds the other. */
export function keepBoth(first: string, second: string, separator = '\n\n'): string {
  if (first.includes(second)) return first;
  return second.includes(first) ? second : `${first}${separator}${second}`;
}

/** Applies two edits of one text. Where both changed the same words, both versions of those words stay. */
export function mergeEdits(original: string, stored: string, wanted: string): string {
  if (stored === original || stored === wanted) return wanted;
  if (wanted === original) return stored;
  const words = wordsOf(original);
  const part = (from: number, to?: number): string => words.slice(from, to).join('');
  const splices = [stored, wanted].map((text) => spliceOf(words, wordsOf(text)));
  const [first, second] = splices.toSorted((a, b) => a.from - b.from);
  if (first.to < second.from)
    return part(0, first.from) + first.text + part(first.to, second.from) + second.text + part(second.to);
  const [from, to] = [first.from, Math.max(first.to, second.to)];
  const [theirs, ours] = splices.map((splice) => part(from, splice.from) + splice.text + part(splice.to, to));
  return part(0, from) + keepBoth(theirs, ours, '\n') + part(to);
}
