import { missingPath } from '../../config/missing-path.ts';
import type { RunConfig, SuiteConfig } from '../../config/run-config.ts';
import type { Entry, GroupConfig } from '../../config/search.ts';
import { projectPath } from '../../host/paths.ts';
import { UsageError } from '../../protocol/errors.ts';
import type { Group, Target } from '../../protocol/selection.ts';
import { isInside } from './containment.ts';
import { readTarget } from './target.ts';
import { type TestFiles, testFiles } from './test-files.ts';
import type { Walk } from './walk.ts';

/** Files, each with the tests chosen in it; null for all of them. */
export type Chosen = Map<string, Target[] | null>;

export function choose(chosen: Chosen, path: string, target: Target | null): void {
  const earlier = chosen.get(path);
  chosen.set(path, target === null || earlier === null ? null : [...(earlier ?? []), target]);
}

export interface SuiteFiles {
  suite: SuiteConfig;
  files: TestFiles;
  /** Every file of the suite, with the groups that take it; null where the suite has no groups. */
  members(): Map<string, Group[] | null>;
}

function resolveEntries(entries: Entry[], required: boolean, dir: string, files: TestFiles, root: string): Chosen {
  const chosen: Chosen = new Map();
  for (const { text, place } of entries) {
    const named = readTarget(text, [dir], root);
    if (named.kind === 'file') {
      const complaint = (): string => `${place()}: "${text}" matches no test. "evergreen list" prints the ids.`;
      choose(chosen, named.path, named.target && required ? { ...named.target, complaint: complaint() } : named.target);
      continue;
    }
    const paths =
      named.kind === 'folder' ? files.inFolder(named.path) : named.kind === 'glob' ? files.byGlob(text, dir) : [];
    for (const path of paths) choose(chosen, path, null);
    if (paths.length > 0 || !required) continue;
    const problem =
      named.kind === 'folder' || named.kind === 'glob'
        ? `"${text}" matches no test file in ${projectPath(root, dir) || 'the project'}.`
        : missingPath(named.kind === 'missing' ? named.name : text, dir, files.all());
    throw new UsageError(`${place()}: ${problem}`);
  }
  return chosen;
}

function groupMembers(groups: GroupConfig[], dir: string, files: TestFiles, root: string): Map<string, Group[]> {
  const members = new Map<string, Group[]>();
  for (const { include, exclude, pattern } of groups) {
    const included: Chosen = include
      ? resolveEntries(include, true, dir, files, root)
      : new Map(files.inFolder(dir).map((path) => [path, null]));
    const excluded = resolveEntries(exclude, false, dir, files, root);
    for (const [path, targets] of included) {
      const left = excluded.get(path);
      if (left !== null)
        members.set(path, [...(members.get(path) ?? []), { include: targets, exclude: left ?? [], pattern }]);
    }
  }
  return members;
}

export function suiteFiles(suite: SuiteConfig, config: RunConfig, walk: Walk): SuiteFiles {
  const { scope, includePlace, include } = suite.search;
  const files = testFiles(suite.search, walk);

  function findMembers(): Map<string, Group[] | null> {
    if (scope?.groups) return groupMembers(scope.groups, scope.dir, files, config.root);
    const paths = scope ? files.inFolder(scope.dir) : files.all();
    if (paths.length === 0 && !config.passWithNoTests && config.targets.length === 0) {
      if (scope)
        throw new UsageError(
          `${scope.place()}: there is no test file in ${projectPath(config.root, scope.dir) || 'the project'}.`,
        );
      if (includePlace && config.suites.length === 1) {
        throw new UsageError(
          `${includePlace()}: ${JSON.stringify(include)} matches no test file. Patterns start at the project's root.`,
        );
      }
    }
    return new Map(paths.map((path) => [path, null]));
  }

  let members: Map<string, Group[] | null> | undefined;
  return { suite, files, members: () => (members ??= findMembers()) };
}

/** The suite for a file that is named outright and that no suite takes: the one whose folder is nearest above it. */
export function homeOf(path: string, suites: SuiteFiles[]): SuiteFiles {
  const depth = ({ suite: { search } }: SuiteFiles): number => {
    const dir = search.scope?.dir ?? search.base;
    return isInside(path, dir) ? dir.length : 0;
  };
  return suites.reduce((best, next) => (depth(next) > depth(best) ? next : best));
}
