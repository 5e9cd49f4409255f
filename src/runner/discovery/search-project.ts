import { missingPath } from '../../config/missing-path.ts';
import type { RunConfig, SuiteConfig } from '../../config/run-config.ts';
import { isScript } from '../../config/search.ts';
import { projectPath } from '../../host/paths.ts';
import { UsageError } from '../../protocol/errors.ts';
import type { Group, Target } from '../../protocol/selection.ts';
import { homeOf, type SuiteFiles, suiteFiles } from './suite-files.ts';
import type { Named } from './target.ts';
import { createWalk } from './walk.ts';

/** One reason to run a file in a suite. A null target takes all its tests. */
export interface Find {
  suite: SuiteConfig;
  path: string;
  target: Target | null;
  groups: Group[] | null;
}

function membersOf(suites: SuiteFiles[], wanted: (path: string) => boolean): Find[] {
  return suites.flatMap(({ suite, members }) =>
    [...members()].filter(([path]) => wanted(path)).map(([path, groups]) => ({ suite, path, groups, target: null })),
  );
}

function place(path: string, target: Target | null, suites: SuiteFiles[]): Find[] {
  const holders = suites.filter(({ members }) => members().has(path));
  if (holders.length === 0) return [{ suite: homeOf(path, suites).suite, path, target, groups: null }];
  return holders.map(({ suite, members }) => ({ suite, path, target, groups: members().get(path) ?? null }));
}

/** Where the project has named suites, a folder or a glob narrows them; otherwise it may reach files they pass over. */
function placeAll(find: (suite: SuiteFiles) => string[], suites: SuiteFiles[]): Find[] {
  return suites.flatMap((one) => {
    const paths = find(one);
    if (one.suite.name === null) return paths.map((path) => ({ suite: one.suite, path, target: null, groups: null }));
    const found = new Set(paths);
    return membersOf([one], (path) => found.has(path));
  });
}

function findNamed(text: string, named: Named, suites: SuiteFiles[], config: RunConfig): Find[] {
  const missing = (name: string): UsageError =>
    new UsageError(
      missingPath(
        name,
        config.cwd,
        suites.flatMap(({ members }) => [...members().keys()]),
      ),
    );
  switch (named.kind) {
    case 'missing':
      throw missing(named.name);
    case 'file':
      if (isScript(named.path) || suites.some(({ files }) => files.has(named.path)))
        return place(named.path, named.target, suites);
      throw new UsageError(`"${text}" is not a JavaScript or TypeScript file.`);
    case 'folder':
      return placeAll(({ files }) => files.inFolder(named.path), suites);
    case 'glob': {
      const finds = placeAll(({ files }) => files.byGlob(text, config.cwd), suites);
      if (finds.length > 0 || config.passWithNoTests) return finds;
      throw new UsageError(`"${text}" matches no test file.`);
    }
    case 'word': {
      const word = text.replaceAll('\\', '/').normalize().toLowerCase();
      const finds = membersOf(suites, (path) =>
        projectPath(config.root, path).normalize().toLowerCase().includes(word),
      );
      if (finds.length === 0 && word.includes('/')) throw missing(text);
      return finds;
    }
  }
}

/** Everything that needs a walk of the project's folders. */
export function searchProject(config: RunConfig, targets: { text: string; named: Named }[]): Find[] {
  const walk = createWalk(config.root);
  const suites = config.suites.map((suite) => suiteFiles(suite, config, walk));
  if (targets.length === 0) return membersOf(suites, () => true);
  return targets.flatMap(({ text, named }) => {
    const finds = findNamed(text, named, suites, config);
    const warning = `"${text}" matches no test file.`;
    if (finds.length === 0 && !config.warnings.includes(warning)) config.warnings.push(warning);
    return finds;
  });
}
