import { existsSync } from 'node:fs';
import type { Job, RunConfig } from '../config/run-config.ts';
import { digestOf, pathState } from '../host/path-state.ts';
import type { RunOutcome } from '../runner/session.ts';
import { type Cause, causesText, reasonLine } from './causes.ts';
import { foundationOf, moduleSettingsOf, pathsOf } from './foundation.ts';
import { isUntouched, projectFiles } from './project-files.ts';
import { type FileRecord, RecordPool } from './records.ts';
import { type Pass, passOf, readRecords, type SavedRecords, standsFor, writeRecords } from './saved-records.ts';
import { observeSetup, type SetupFiles } from './setup-files.ts';
import { type Check, createCheck } from './staleness.ts';
import { jobKey, verdictsOf, withCompanions } from './verdicts.ts';
import { Versions } from './versions.ts';

export { selectChanged } from './changed.ts';

export interface AffectedChoice extends Pick<SetupFiles, 'aroundStart'> {
  jobs: Job[];
  notes: string[];
  save(outcome: RunOutcome): void;
}

function foundationCauses(saved: SavedRecords, now: FileRecord, check: Check, config: RunConfig): Cause[] {
  const old = { ...saved.foundation, observations: [...saved.foundation.observations, ...saved.setup] };
  const known = new Set(pathsOf(old));
  const added = pathsOf(now).filter((path) => !known.has(path));
  return [...check(old, 'code', moduleSettingsOf(config)), ...added.map((path): Cause => ({ path, kind: 'created' }))];
}

function projectDigest(files: string[]): string {
  return digestOf(files.map((path) => `${path}\0${pathState(path, 'content')}`).join('\0'));
}

/** `run --affected`: the files that something has happened to since they last passed. */
export async function selectAffected(jobs: Job[], config: RunConfig): Promise<AffectedChoice> {
  const saved = readRecords(config.cacheDir);
  const versions = new Versions(saved?.texts);
  const check = createCheck(versions);
  const files = projectFiles(config).list();
  const foundation = foundationOf(config, files, versions);
  const causes = saved ? foundationCauses(saved, foundation, check, config) : [];
  const passes = saved && causes.length === 0 ? saved.passes : new Map<string, Pass>();
  const hasSpawner = [...passes.values()].some(({ record }) => record.spawned);
  const project = hasSpawner ? projectDigest(files) : null;
  const otherReasons = new Set<string>();

  function isAffected(job: Job): boolean {
    const pass = passes.get(jobKey(job));
    if (!pass || !standsFor(pass, job, config)) {
      otherReasons.add('no earlier pass');
      return true;
    }
    const own = check(pass.record, pass.record.spawned ? 'text' : 'executed', job.suite.settings.modules);
    causes.push(...own);
    if (own.length > 0 || !pass.record.spawned || pass.project === project) return own.length > 0;
    otherReasons.add('a child process may use what changed');
    return true;
  }

  const chosen = withCompanions(jobs.filter(isAffected), jobs);
  const reasons = [causesText(causes, config.root), ...(passes.size === 0 && causes.length > 0 ? [] : otherReasons)];
  const reason = reasons.filter(Boolean).join('; ') || 'no change affects a test';
  const setup = observeSetup();
  const startedAt = Date.now();

  function save(outcome: RunOutcome): void {
    const pool = new RecordPool();
    for (const job of chosen) passes.delete(jobKey(job));
    for (const [key, { path }] of passes) if (!existsSync(path)) passes.delete(key);
    // A failed global teardown fails the run, and would not be tried again if every file counted as passed.
    const verdicts = outcome.report.errors.some(({ file }) => file === null)
      ? []
      : verdictsOf([...outcome.records.keys()], outcome);
    const spawned = verdicts.some(({ recording }) => recording?.spawned);
    const before = project ?? (spawned && isUntouched(files, startedAt) ? projectDigest(files) : null);
    for (const { job, passed, recording } of verdicts) {
      if (!passed || !recording || (recording.spawned && before === null)) continue;
      const record = pool.add(recording);
      versions.capture(record.modules);
      passes.set(jobKey(job), passOf(job, record, config, before));
    }
    writeRecords(config.cacheDir, { foundation, setup: setup.observations() ?? saved?.setup ?? [], passes }, versions);
  }

  return {
    jobs: chosen,
    notes: [reasonLine(reason, chosen.length, jobs.length)],
    save,
    aroundStart: setup.aroundStart,
  };
}
