import type { Job, RunConfig, SuiteConfig } from '../config/run-config.ts';
import { isScript } from '../config/search.ts';
import { projectPath } from '../host/paths.ts';
import type { Selection } from '../protocol/selection.ts';
import type { Find } from './discovery/search-project.ts';
import { type Named, readTarget } from './discovery/target.ts';

function readArgument(text: string, { cwd, root }: RunConfig): Named {
  const named = readTarget(text, [cwd, root], root);
  if (named.kind !== 'file' || !named.target) return named;
  const complaint = `"${text}" matches no test. "evergreen list ${projectPath(cwd, named.path)}" prints the ids.`;
  return { ...named, target: { ...named.target, complaint } };
}

async function find(config: RunConfig): Promise<Find[]> {
  const targets = config.targets.map((text) => ({ text, named: readArgument(text, config) }));
  const suite = config.suites[0] as SuiteConfig;
  const scripts = targets.flatMap(({ named }) =>
    named.kind === 'file' && isScript(named.path)
      ? [{ suite, path: named.path, target: named.target, groups: null }]
      : [],
  );
  // Named files need no walk, and none of the libraries for one, unless they must be placed in suites.
  if (suite.name === null && targets.length > 0 && scripts.length === targets.length) return scripts;
  return (await import('./discovery/search-project.ts')).searchProject(config, targets);
}

function selectionOf(finds: Find[], config: RunConfig): Selection {
  const targets = finds.flatMap(({ target }) => target ?? []);
  const { groups } = finds[0] as Find;
  const { keyword, tags, namePattern, fullName } = config;
  return {
    ...(targets.length === finds.length && { targets }),
    ...(groups && { groups }),
    ...(keyword && { keyword }),
    ...(tags && { tags }),
    ...(namePattern && { namePattern }),
    ...(fullName && { fullName }),
  };
}

/** One job for each file of each suite, in path order; in the order found where files run one after another. */
export async function discover(config: RunConfig): Promise<Job[]> {
  const byJob = new Map<string, Find[]>();
  for (const one of await find(config)) {
    const key = `${config.suites.indexOf(one.suite)}\n${one.path}`;
    if (!byJob.get(key)?.push(one)) byJob.set(key, [one]);
  }
  const jobs = [...byJob.values()].map((finds): Job => {
    const { path, suite } = finds[0] as Find;
    return { path, file: projectPath(config.root, path), suite, selection: selectionOf(finds, config) };
  });
  return config.serial ? jobs : jobs.toSorted((a, b) => (a.file < b.file ? -1 : Number(a.file > b.file)));
}
