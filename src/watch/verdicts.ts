import type { Job } from '../config/run-config.ts';
import { keyOf } from '../protocol/ids.ts';
import type { Recording } from '../protocol/recording.ts';
import { failsRun, type RunError, type TestResult } from '../protocol/results.ts';
import type { RunOutcome } from '../runner/session.ts';

/** What one run showed of one file that it finished. */
export interface Verdict {
  job: Job;
  tests: TestResult[];
  errors: RunError[];
  passed: boolean;
  /** Some snapshot failed or is obsolete. */
  snapshotsDiffer: boolean;
  /** Null when its worker died. */
  recording: Recording | null;
}

export function jobKey({ suite, file }: Job): string {
  return keyOf(suite.name, file);
}

/** Files that share a process and its state depend on each other, and are only ever run together. */
export function sharesState({ suite }: Job): boolean {
  return suite.settings.isolate === 'none';
}

export function withCompanions(chosen: Job[], all: Job[]): Job[] {
  const suites = new Set(chosen.filter(sharesState).map(({ suite }) => suite));
  const wanted = new Set(chosen);
  return all.filter((job) => wanted.has(job) || suites.has(job.suite));
}

function byFile<T extends { suite: string | null; file: string | null }>(items: T[]): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item.suite, item.file ?? '');
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

export function verdictsOf(jobs: Job[], { report, records }: RunOutcome): Verdict[] {
  const [testsOf, errorsOf, files] = [byFile(report.tests), byFile(report.errors), byFile(report.files)];
  const recordings = new Map([...records].map(([job, recording]) => [jobKey(job), recording as Recording | undefined]));
  return jobs.flatMap((job): Verdict[] => {
    const key = jobKey(job);
    const [result] = files.get(key) ?? [];
    if (!result?.complete) return [];
    const [tests, errors] = [testsOf.get(key) ?? [], errorsOf.get(key) ?? []];
    const crashed = [...errors, ...tests.flatMap((test) => test.errors)].some(({ kind }) => kind === 'crash');
    const recording = (!crashed && recordings.get(key)) || null;
    // Without its record, a file of a run that was stopped may have been cut off in its teardown.
    if (!recording && report.interrupted) return [];
    const passed = errors.length === 0 && !tests.some(({ status }) => failsRun(status));
    const snapshotsDiffer = Boolean(result.snapshots?.failed || result.snapshots?.obsolete.length);
    return [{ job, tests, errors, passed, snapshotsDiffer, recording }];
  });
}
