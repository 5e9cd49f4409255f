// What is remembered between runs: failures for `--lf`, `--ff` and `--stepwise`, and how long each file took.
import { join } from 'node:path';
import type { Job, RunConfig } from '../config/run-config.ts';
import { readBytes, writeAtomic } from '../host/files.ts';
import { keyOf } from '../protocol/ids.ts';
import { failsRun, type Report } from '../protocol/results.ts';

interface FileFailures {
  ids: string[];
  /** It would not load, or a hook of it failed, so only the whole file can clear it. */
  whole: boolean;
}

export interface History {
  durations: Record<string, number>;
  failures: Record<string, FileFailures>;
  /** Where `--stepwise` stopped, and the tests of that file that it had got past. */
  step: { key: string; passed: string[] } | null;
}

const VERSION = 1;

function pathOf({ cacheDir }: RunConfig): string {
  return join(cacheDir, 'history.json');
}

function isStrings(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}

export function readHistory(config: RunConfig): History {
  try {
    const { version, durations, failures, step } = JSON.parse(readBytes(pathOf(config)).toString()) as History & {
      version: number;
    };
    const isSound =
      version === VERSION &&
      Object.values(durations).every(Number.isFinite) &&
      Object.values(failures).every(({ ids }) => isStrings(ids)) &&
      (step === null || isStrings(step.passed));
    if (isSound) return { durations, failures, step };
  } catch {
    // Missing or damaged: everything runs.
  }
  return { durations: {}, failures: {}, step: null };
}

function keyOfJob({ suite, file }: Job): string {
  return keyOf(suite.name, file);
}

function narrowed(job: Job, more: Job['selection']): Job {
  return { ...job, selection: { ...job.selection, ...more } };
}

/** Null when the history has nothing to say, and the jobs run as usual. */
export function applyHistory(
  jobs: Job[],
  mode: RunConfig['history'],
  history: History,
): { jobs?: Job[]; note?: string } {
  if (mode === null) return {};
  const { failures, step } = history;
  if (mode === 'stepwise') {
    const at = jobs.findIndex((job) => keyOfJob(job) === step?.key);
    if (!step || at < 0) return { jobs, note: 'stepwise: starting from the first test' };
    const resumed = narrowed(jobs[at] as Job, { exceptIds: step.passed });
    return { jobs: [resumed, ...jobs.slice(at + 1)], note: 'stepwise: going on from the last failure' };
  }
  const failed = jobs.filter((job) => Object.hasOwn(failures, keyOfJob(job)));
  if (failed.length === 0) return { note: 'no failures are remembered, so all tests run' };
  const of = (job: Job): FileFailures => failures[keyOfJob(job)] as FileFailures;
  const count = failed.reduce((sum, job) => sum + Math.max(1, of(job).ids.length), 0);
  const note = `running the ${count} that failed last time`;
  if (mode === 'last-failed') {
    return { jobs: failed.map((job) => (of(job).whole ? job : narrowed(job, { onlyIds: of(job).ids }))), note };
  }
  const others = jobs.filter((job) => !Object.hasOwn(failures, keyOfJob(job)));
  return { jobs: [...failed.map((job) => narrowed(job, { firstIds: of(job).ids })), ...others], note: `${note} first` };
}

function nextStep(report: Report, earlier: History['step']): History['step'] {
  const failed = report.tests.find(({ status }) => failsRun(status)) ?? report.errors.find(({ file }) => file !== null);
  if (!failed) return report.stop ? earlier : null;
  const key = keyOf(failed.suite, failed.file as string);
  const passed = report.tests.filter((test) => keyOf(test.suite, test.file) === key && !failsRun(test.status));
  return { key, passed: [...(earlier?.key === key ? earlier.passed : []), ...passed.map(({ id }) => id)] };
}

export function saveHistory(config: RunConfig, report: Report): void {
  // Read again, since another run may have written meanwhile.
  const { durations, failures, step } = readHistory(config);
  const open = new Map<string, { ids: Set<string>; whole: boolean }>();
  for (const { suite, file, durationMs, complete, deselected } of report.files) {
    const key = keyOf(suite, file);
    const ranAll = complete && deselected === 0;
    if (ranAll) durations[key] = Math.round(durationMs);
    const earlier = ranAll || !Object.hasOwn(failures, key) ? undefined : failures[key];
    open.set(key, { ids: new Set(earlier?.ids), whole: earlier?.whole ?? false });
  }
  for (const { suite, file, id, status } of report.tests) {
    open.get(keyOf(suite, file))?.ids[failsRun(status) ? 'add' : 'delete'](id);
  }
  for (const { suite, file, blockedTests } of report.errors) {
    const entry = file === null || blockedTests > 0 ? undefined : open.get(keyOf(suite, file));
    if (entry) entry.whole = true;
  }
  for (const [key, { ids, whole }] of open) {
    if (whole || ids.size > 0) failures[key] = { ids: [...ids], whole };
    else delete failures[key];
  }
  const kept = {
    version: VERSION,
    durations,
    failures,
    step: config.history === 'stepwise' ? nextStep(report, step) : step,
  };
  try {
    writeAtomic(pathOf(config), JSON.stringify(kept));
  } catch {
    // A cache that cannot be written changes no verdict.
  }
}
