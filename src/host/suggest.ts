export function plain(word: string): string {
  return word.toLowerCase().replace(/[-_\s]/g, '');
}

function sorted(word: string): string {
  return [...word].toSorted().join('');
}

/** The candidate that `word` is most likely a slip for, if any is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const { distance } = require('fastest-levenshtein') as typeof import('fastest-levenshtein');
  const typed = plain(word.slice(0, 500));
  let best: string | undefined;
  let least = Math.min(3, Math.max(1, Math.floor(typed.length / 3))) + 1;
  for (const candidate of candidates) {
    const known = plain(candidate);
    const edits = distance(typed, known);
    // Two letters in the wrong order are one slip, not two.
    const slips = edits === 2 && sorted(typed) === sorted(known) ? 1 : edits;
    if (slips < least && slips < known.length) [best, least] = [candidate, slips];
  }
  return best;
}
