import { type GraphNode, importGraph } from '../compile/import-graph.ts';
import type { Job } from '../config/run-config.ts';
import { bySuite } from '../runner/schedule.ts';

export interface Reachable {
  paths: string[];
  /** One of them has an import that cannot be followed. */
  doubtful: boolean;
}

function reachableFrom(entries: string[], graph: Map<string, GraphNode>): Reachable {
  const paths = new Set(entries);
  for (const path of paths) for (const next of graph.get(path)?.imports ?? []) paths.add(next);
  return { paths: [...paths], doubtful: [...paths].some((path) => graph.get(path)?.doubtful) };
}

/** The project's modules that each file, with its set-up files, may load. Nothing is run. */
export function reachableModules(jobs: Job[]): Map<Job, Reachable> {
  const found = new Map<Job, Reachable>();
  for (const [{ settings }, own] of bySuite(jobs)) {
    const environment = /^(?:node|jsdom|happy-dom)$/.test(settings.environment) ? [] : [settings.environment];
    const shared = [
      ...settings.earlySetupFiles,
      ...settings.setupFiles,
      ...settings.snapshots.serializers,
      ...environment,
    ];
    const graph = importGraph([...shared, ...own.map(({ path }) => path)], settings.modules);
    for (const job of own) found.set(job, reachableFrom([...shared, job.path], graph));
  }
  return found;
}
