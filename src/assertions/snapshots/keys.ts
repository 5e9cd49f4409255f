import { makeId } from '../../protocol/ids.ts';
import type { Attempt } from '../../tree/current.ts';
import type { Style } from './snap-file.ts';

function joined(titles: readonly string[], style: Style): string {
  return titles.join(style === 'jest' ? ' ' : ' > ');
}

/** A key without its number. */
export function snapshotName(attempt: Attempt, hint: string | undefined, style: Style): string {
  let name = joined(attempt.titlePath, style);
  if (style === 'evergreen' && attempt.kind === 'test') {
    // The other runners number such snapshots through, so their keys depend on which tests run, and in what order.
    const natural = makeId('', attempt.titlePath);
    if (!attempt.id.endsWith(natural)) name += attempt.id.slice(attempt.id.lastIndexOf(natural) + natural.length);
  }
  return hint ? `${name}${style === 'jest' ? ': ' : ' > '}${hint}` : name;
}

/** The key to write, and then the forms in which other versions of a runner have written it. */
export function spellings(key: string, style: Style): string[] {
  if (!/[\r\n]/.test(key)) return [key];
  const all = [key, key.replace(/\r\n?/g, '\n')];
  return style === 'jest' ? [key.replaceAll('\r', '\\r').replaceAll('\n', '\\n'), ...all] : all;
}

/** Tells whether a key may belong to one of these tests, or to a hook around one. */
export function belongsTo(titlePaths: string[][], style: Style): (key: string) => boolean {
  const names = (paths: string[][]): Set<string> =>
    new Set(paths.flatMap((path) => spellings(joined(path, style), style)));
  const tests = names(titlePaths);
  const scopes = names(titlePaths.flatMap((path) => path.map((_, depth) => path.slice(0, depth))));
  return (key) => {
    const name = key.replace(/ \d+$/, '');
    const ends = [...name.matchAll(style === 'jest' ? /: |$/g : / > |#\d+|$/g)];
    return scopes.has(name) || ends.some(({ index }) => tests.has(name.slice(0, index)));
  };
}
