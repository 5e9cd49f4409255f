import { isAbsolute, resolve, sep } from 'node:path';
import glob from 'fast-glob';
import picomatch from 'picomatch';
import { kindOf } from '../../config/project.ts';
import { isScript, TEST_FILES, type TestSearch } from '../../config/search.ts';
import { projectPath } from '../../host/paths.ts';
import { readText } from '../../host/text.ts';
import type { Pattern } from '../../protocol/selection.ts';
import { isInside } from './containment.ts';
import type { Walk } from './walk.ts';

/** The test files of one search, as absolute paths. */
export interface TestFiles {
  all(): string[];
  inFolder(dir: string): string[];
  /** The test files that a glob matches; where there is none, every script that it matches. */
  byGlob(pattern: string, from: string): string[];
  has(path: string): boolean;
}

const DECLARATION = /\.d\.[cm]?ts$/;

/** Files that a wide glob such as `test/**` takes in, and that no runner could load as tests. */
const DATA = /\.(snap|json|ya?ml|md|txt|html|css|map|csv|xml|svg|png|jpe?g)$|[\\/][^.\\/]*$/;

function anyOf(patterns: Pattern[]): (path: string) => boolean {
  const expressions = patterns.map(({ source, flags }) => new RegExp(source, flags));
  return (path) => expressions.some((expression) => expression.test(path.replaceAll(sep, '/')));
}

function holdsTests(path: string): boolean {
  return isScript(path) && kindOf(path) === 'file' && readText(path).includes('import.meta.vitest');
}

/** Folder by folder, as a walk meets them. */
function sortPaths(paths: string[]): string[] {
  return paths
    .map((path) => path.replaceAll(sep, '\0'))
    .toSorted()
    .map((key) => key.replaceAll('\0', sep));
}

/** A path that exists is taken as it is, brackets and all; a folder stands for `inside` it. */
function toGlobs(entry: string, base: string, inside: string[]): string[] {
  const path = resolve(base, entry);
  const kind = kindOf(path);
  if (!kind) return [(isAbsolute(entry) ? projectPath(base, entry) : entry).replace(/^(\.\/)+/, '')];
  if (path === base) return inside;
  const literal = glob.escapePath(projectPath(base, path));
  return kind === 'file' ? [literal] : inside.map((pattern) => `${literal}/${pattern}`);
}

export function testFiles(search: TestSearch, walk: Walk): TestFiles {
  const { base, roots, inFolder } = search;
  const isNegated = (entry: string): boolean => /^!(?!\()/.test(entry);
  const entries = search.include.filter((entry) => !isNegated(entry));
  const includes = entries.map((entry) => toGlobs(entry, base, inFolder ?? TEST_FILES));
  const excludes = [
    ...search.exclude,
    ...search.alsoExclude,
    ...search.include.filter(isNegated).map((entry) => entry.slice(1)),
  ]
    .flatMap((entry) => toGlobs(entry, base, ['**']))
    .flatMap((pattern) => (pattern.endsWith('*') ? [pattern] : [pattern, `${pattern.replace(/\/$/, '')}/**`]));
  const matcher = (globs: string[]): ((path: string) => boolean) => {
    let matches: picomatch.Matcher | undefined;
    return (path) => (matches ??= picomatch(globs, { dot: true }))(projectPath(base, path));
  };
  const [included, excluded] = [matcher(includes.flat()), matcher(excludes)];
  const inSource = matcher(search.inSource ?? []);
  const [matching, ignoring] = [anyOf(search.matching), anyOf(search.ignoring)];

  const allowed = (path: string): boolean =>
    !DECLARATION.test(path) && !DATA.test(path) && !excluded(path) && !ignoring(path);
  const passes = (path: string): boolean =>
    allowed(path) &&
    (search.matching.length === 0 || matching(path)) &&
    (roots.length === 0 || roots.some((dir) => isInside(path, dir)));
  const has = (path: string): boolean =>
    (roots.length > 0 || included(path) || (search.inSource !== undefined && inSource(path) && holdsTests(path))) &&
    passes(path);

  function findAll(): string[] {
    if (roots.length > 0) return sortPaths(roots.flatMap((dir) => walk(['**'], dir, search)).filter(has));
    if (search.order === 'path') return sortPaths(walk(includes.flat(), base, search, excludes).filter(passes));
    // Mocha lists a folder in plain order, and sorts what a glob matches as a dictionary would.
    return includes.flatMap((patterns, index) => {
      const paths = walk(patterns, base, search, excludes).filter(passes);
      return kindOf(resolve(base, entries[index] as string))
        ? sortPaths(paths)
        : paths.toSorted((a, b) => a.localeCompare(b, 'en'));
    });
  }

  const withTestsInside = (): string[] =>
    search.inSource
      ? walk(search.inSource, base, search, excludes).filter((path) => passes(path) && holdsTests(path))
      : [];

  let found: string[] | undefined;
  const all = (): string[] => (found ??= [...new Set([...findAll(), ...withTestsInside()])]);
  return {
    all,
    has,
    inFolder(dir) {
      if (dir === base) return all();
      const tests = inFolder
        ? all().filter((path) => isInside(path, dir))
        : sortPaths(walk(['**'], dir, search).filter(has));
      return tests.length > 0 || !inFolder ? tests : sortPaths(walk(inFolder, dir, search).filter(allowed));
    },
    byGlob(pattern, from) {
      const matched = sortPaths(walk([pattern], from, search).filter(allowed));
      const tests = inFolder ? [] : matched.filter(has);
      return tests.length > 0 ? tests : matched.filter((path) => isScript(path) || has(path));
    },
  };
}
