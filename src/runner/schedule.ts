// The order in which files are handed to workers.
import type { Job, RunConfig, SuiteConfig } from '../config/run-config.ts';
import { fs } from '../host/originals.ts';
import { keyOf } from '../protocol/ids.ts';
import { shuffled } from '../protocol/shuffle.ts';

/** Until a file has been timed, its size stands in. */
const MS_PER_BYTE = 0.005;

function longestFirst(jobs: Job[], durations: Record<string, number>): Job[] {
  const weigh = ({ suite, file, path }: Job): number =>
    durations[keyOf(suite.name, file)] ?? (fs.statSync(path, { throwIfNoEntry: false })?.size ?? 0) * MS_PER_BYTE;
  const weights = new Map(jobs.map((job) => [job, weigh(job)]));
  return jobs.toSorted((one, other) => (weights.get(other) as number) - (weights.get(one) as number));
}

export function bySuite(jobs: Job[]): Map<SuiteConfig, Job[]> {
  const suites = new Map<SuiteConfig, Job[]>();
  for (const job of jobs) {
    const own = suites.get(job.suite);
    if (own) own.push(job);
    else suites.set(job.suite, [job]);
  }
  return suites;
}

/** One of each suite in turn, so that they run side by side. */
function interleaved(jobs: Job[]): Job[] {
  const ranked = [...bySuite(jobs).values()].flatMap((own) => own.map((job, rank) => ({ job, rank })));
  return ranked.toSorted((one, other) => one.rank - other.rank).map(({ job }) => job);
}

export function schedule(jobs: Job[], config: RunConfig, durations: Record<string, number>): Job[] {
  if (config.seed !== null) return shuffled(jobs, String(config.seed));
  if (config.workers === 1 || jobs.length <= config.workers || config.maxFail !== null) return jobs;
  return interleaved(longestFirst(jobs, durations));
}
