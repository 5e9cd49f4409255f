// How the arguments of `run` choose and order the files of a watch.
import type { Job, RunConfig } from '../config/run-config.ts';
import { discover } from '../runner/discover.ts';
import { applyHistory, readHistory } from '../runner/history.ts';
import { schedule } from '../runner/schedule.ts';
import { type Entry, isFailing } from './board.ts';
import { jobKey } from './verdicts.ts';

export async function findJobs(config: RunConfig): Promise<Job[]> {
  const jobs = await discover(config);
  return config.shard ? (await import('../runner/shard.ts')).takeShard(jobs, config).jobs : jobs;
}

/** `--affected`, `--changed`, `--lf` and `--stepwise` choose the files that a watch begins with. */
export async function firstChoice(entries: Entry[], config: RunConfig): Promise<{ chosen: Entry[]; notes: string[] }> {
  let choice = { jobs: entries.map(({ job }) => job), notes: [] as string[] };
  if (config.affected || config.changed !== null) {
    const { selectAffected, selectChanged } = await import('./affected.ts');
    choice = await (config.affected ? selectAffected : selectChanged)(choice.jobs, config);
  }
  const keys = new Set(
    (applyHistory(choice.jobs, config.history, readHistory(config)).jobs ?? choice.jobs).map(jobKey),
  );
  return { chosen: entries.filter(({ job }) => keys.has(jobKey(job))), notes: choice.notes };
}

/** Files that failed last come first, unless the order is part of what they do. */
export function inRunningOrder(entries: Entry[], config: RunConfig): Job[] {
  const jobs = entries.map(({ job }) => job);
  if (jobs.length < 2) return jobs;
  const { durations, failures } = readHistory(config);
  const ordered = schedule(jobs, config, durations);
  if (config.serial || config.seed !== null) return ordered;
  const failedLast = (entry: Entry): boolean => isFailing(entry) || Object.hasOwn(failures, jobKey(entry.job));
  const failed = new Set(entries.filter(failedLast).map(({ job }) => job));
  return [...failed, ...ordered.filter((job) => !failed.has(job))];
}
