import { basename, dirname, join } from 'node:path';
import type { Job, RunConfig } from '../config/run-config.ts';
import { MISSING, pathState } from '../host/path-state.ts';
import { isDependency } from '../host/paths.ts';
import { isInside } from '../runner/discovery/containment.ts';
import { type Cause, causesText, reasonLine } from './causes.ts';
import { foundationOf, isFoundational, isManifest, pathsOf } from './foundation.ts';
import { changedSince } from './git.ts';
import { projectFiles } from './project-files.ts';
import { reachableModules } from './reachable.ts';
import { withCompanions } from './verdicts.ts';
import { Versions } from './versions.ts';

/** Code that can depend on a file without importing it. */
const READS_FILES =
  /['"](?:node:)?(?:fs|fs\/promises|child_process|worker_threads|fs-extra|execa)['"]|\btoMatchFileSnapshot\b/;

const stemOf = (path: string): string => path.replace(/\.[^.\\/]*$/, '').replace(/[\\/]index$/, '');

/** `run --changed`: the files that can reach what differs from a git ref. */
export async function selectChanged(jobs: Job[], config: RunConfig): Promise<{ jobs: Job[]; notes: string[] }> {
  const { root } = config;
  const ref = config.changed as string;
  const files = projectFiles(config);
  const versions = new Versions();
  const changed = changedSince(ref, root).filter((path) => !files.isOutput(path) && !isDependency(path));
  const note = (paths: Iterable<string>, chosen: Job[]): { jobs: Job[]; notes: string[] } => {
    const causes = [...paths].map((path): Cause => ({
      path,
      kind: pathState(path, 'presence') === MISSING ? 'deleted' : 'changed',
    }));
    const reason = causesText(causes, root) || 'no change that a test can reach';
    return { jobs: chosen, notes: [reasonLine(`since ${ref}: ${reason}`, chosen.length, jobs.length)] };
  };
  if (changed.length === 0) return note([], []);

  const foundation = new Set(pathsOf(foundationOf(config, files.list(), versions)));
  const general = changed.filter(
    (path) => foundation.has(path) || (isInside(path, root) && isFoundational(path, root)),
  );
  if (general.length > 0) return note(general, jobs);

  const reachable = reachableModules(jobs);
  const isChanged = new Set(changed);
  // A deleted file may have hidden another that the same import now leads to.
  const deletedStems = new Map(
    changed.filter((path) => versions.current(path) === null).map((path) => [stemOf(path), path]),
  );
  // A submodule, or a linked package whose manifest changed, counts as a whole.
  const wholes = changed.flatMap((path) =>
    isManifest(path) ? dirname(path) : pathState(path, 'presence') === 'folder' ? path : [],
  );
  const imported = new Set([...reachable.values()].flatMap(({ paths }) => paths));
  const isSnapshot = (path: string): boolean => basename(dirname(path)) === '__snapshots__' && path.endsWith('.snap');
  const inProject = changed.filter((path) => isInside(path, root));
  const data = inProject.filter((path) => !imported.has(path) && !isSnapshot(path));
  const readers = new Set(
    [...imported].filter((path) => READS_FILES.test(versions.texts.get(versions.current(path) ?? '') ?? '')),
  );

  const causes = new Set<string>();
  const chosen = [...reachable].filter(([job, { paths, doubtful }]) => {
    const snapshot = join(dirname(job.path), '__snapshots__', `${basename(job.path)}.snap`);
    const own = [
      ...[...paths, snapshot].filter((path) => isChanged.has(path) || wholes.some((folder) => isInside(path, folder))),
      ...paths.flatMap((path) => deletedStems.get(stemOf(path)) ?? []),
      ...(doubtful ? changed : paths.some((path) => readers.has(path)) ? data : []),
    ];
    for (const path of own) causes.add(path);
    return own.length > 0;
  });
  return note(
    causes,
    withCompanions(
      chosen.map(([job]) => job),
      jobs,
    ),
  );
}
