import { nearest, plain } from '../host/suggest.ts';

/** Like `nearest`, and also takes a name that is only the start or the end of the other: `max_workers` for `max`. */
export function likelyMeant(word: string, candidates: readonly string[]): string | undefined {
  const typed = plain(word);
  const overlapping = (sides: (long: string, short: string) => boolean): string | undefined =>
    candidates.find((candidate) => {
      const [short, long] = [typed, plain(candidate)].toSorted((a, b) => a.length - b.length) as [string, string];
      return short.length >= 3 && sides(long, short);
    });
  return (
    nearest(word, candidates) ??
    overlapping((long, short) => long.startsWith(short)) ??
    overlapping((long, short) => long.endsWith(short))
  );
}

export function listChoices(choices: readonly string[]): string {
  return choices.length < 2 ? choices.join('') : `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`;
}

/** The sentence that follows a wrong name: the likely one, or else all that are allowed. */
export function advise(word: string, choices: readonly string[]): string {
  const meant = likelyMeant(word, choices);
  return meant === undefined ? `Use ${listChoices(choices)}.` : `Did you mean "${meant}"?`;
}
