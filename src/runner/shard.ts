import { createHash } from 'node:crypto';
import type { Job, RunConfig } from '../config/run-config.ts';
import { keyOf } from '../protocol/ids.ts';
import type { Shard } from '../protocol/results.ts';

/** Whole milliseconds, so that no sum depends on rounding. */
function readTimings(path: string, cwd: string): Map<string, number> {
  const { readSavedReport } = require('../reporters/saved-report.ts') as typeof import('../reporters/saved-report.ts');
  const files = readSavedReport(path, cwd).files.filter((file) => file.complete);
  return new Map(files.map((file) => [keyOf(file.suite, file.file), Math.max(1, Math.round(file.durationMs))]));
}

/**
 * Gives each key a shard, from 1: the longest file first, to the shard with the least work so far. A file with no
 * timing counts as an average one. Nothing here depends on the order of the keys, the locale or the machine.
 */
export function splitIntoShards(keys: string[], count: number, timings: Map<string, number>): Map<string, number> {
  const known = keys.flatMap((key) => timings.get(key) ?? []);
  const average = known.length === 0 ? 1 : Math.round(known.reduce((sum, ms) => sum + ms, 0) / known.length);
  const weigh = (key: string): number => timings.get(key) ?? average;
  const shards = Array.from({ length: Math.min(count, keys.length) }, (_, at) => ({ index: at + 1, load: 0 }));
  const split = new Map<string, number>();
  for (const key of keys.toSorted().toSorted((a, b) => weigh(b) - weigh(a))) {
    const lightest = shards.reduce((best, shard) => (shard.load < best.load ? shard : best));
    lightest.load += weigh(key);
    split.set(key, lightest.index);
  }
  return split;
}

/** This machine's share of the jobs, in the order given. */
export function takeShard(jobs: Job[], config: RunConfig): { jobs: Job[]; shard: Shard } {
  const { index, count, timings } = config.shard ?? { index: 1, count: 1, timings: null };
  const keyOfJob = (job: Job): string => keyOf(job.suite.name, job.file);
  const split = splitIntoShards(jobs.map(keyOfJob), count, timings ? readTimings(timings, config.cwd) : new Map());
  const assignments = [...split].map((assignment) => JSON.stringify(assignment)).toSorted();
  const digest = createHash('sha256').update(assignments.join('\n')).digest('hex').slice(0, 16);
  return { jobs: jobs.filter((job) => split.get(keyOfJob(job)) === index), shard: { index, count, digest } };
}
