import { dirname, resolve } from 'node:path';
import type { RunConfig } from '../config/run-config.ts';
import { isDependency } from '../host/paths.ts';
import type { Reporter } from '../protocol/events.ts';
import type { Report, RunError } from '../protocol/results.ts';
import { createReporters } from '../reporters/create.ts';
import { openSession, type RunRequest, type Session } from '../runner/session.ts';
import { Board, type Entry, isFailing } from './board.ts';
import type { Cause } from './causes.ts';
import { type Filters, withTitleFilter } from './filters.ts';
import { foundationOf, isFoundational, moduleSettingsOf, pathsOf } from './foundation.ts';
import { causesFor, harmlessCauses } from './impact.ts';
import type { OwnWrites } from './own-writes.ts';
import { isScratch, type ProjectFiles } from './project-files.ts';
import { reachableModules } from './reachable.ts';
import { type FileRecord, modulesOf, RecordPool, staticRecord } from './records.ts';
import { passOf, writeRecords } from './saved-records.ts';
import { observeSetup } from './setup-files.ts';
import { createCheck } from './staleness.ts';
import type { SortedChange } from './triage.ts';
import { jobKey, sharesState, verdictsOf, withCompanions } from './verdicts.ts';
import { precompile, Versions } from './versions.ts';
import { findJobs, inRunningOrder } from './watch-jobs.ts';

export type Impact =
  /** The config must be loaded again, and everything run. */
  | { kind: 'everything'; causes: Cause[] }
  /** With no file affected, the causes say what changed all the same. */
  | { kind: 'files'; causes: Cause[]; affected: Entry[] };

interface Parts {
  versions: Versions;
  foundation: FileRecord;
  reporters: Reporter[];
  writes: OwnWrites;
  session: Session;
}

/** The suite under one config: its warm session, and the result and the record of each file. */
export class WatchedSuite {
  readonly config: RunConfig;
  readonly board = new Board();
  readonly #session: Session;
  readonly #reporters: Reporter[];
  readonly #writes: OwnWrites;
  readonly #setup = observeSetup((path, type) => this.#writes.announce({ type, path }));
  readonly #versions: Versions;
  readonly #pool = new RecordPool();
  readonly #foundation: FileRecord;
  /** Each path that a record names, and whether as a module. */
  readonly #known = new Map<string, boolean>();
  /** What the living workers hold on to. */
  readonly #held = new Set<string>();
  #workersAreStale = false;

  static async open(config: RunConfig, files: ProjectFiles, writes: OwnWrites): Promise<WatchedSuite> {
    for (const { settings } of config.suites) settings.writeJournal = writes.journal;
    const versions = new Versions();
    const foundation = foundationOf(config, files.list(), versions);
    const jobs = await findJobs(config);
    const reporters = await createReporters(config.reporters, config);
    const session = await openSession(config);
    const suite = new WatchedSuite(config, { versions, foundation, reporters, writes, session });
    suite.board.setJobs(jobs);
    return suite;
  }

  private constructor(config: RunConfig, parts: Parts) {
    this.config = config;
    this.#versions = parts.versions;
    this.#foundation = parts.foundation;
    this.#reporters = parts.reporters;
    this.#writes = parts.writes;
    this.#session = parts.session;
    this.#learn([this.#foundation]);
  }

  isKnown = (path: string): boolean => this.#known.has(path);
  isModule = (path: string): boolean => this.#known.get(path) ?? false;

  /** The paths to follow, wherever they are. */
  paths(): Iterable<string> {
    return this.#known.keys();
  }

  /** Until such a file has run, the import graph stands in for its record. */
  leaveOut(entries: Entry[]): void {
    const reachable = reachableModules(entries.map(({ job }) => job));
    for (const entry of entries) {
      const { paths = [], doubtful = true } = reachable.get(entry.job) ?? {};
      Object.assign(entry, { freshness: 'unrun', opaque: doubtful, record: staticRecord(paths, this.#versions) });
    }
    this.#learn(this.board.records);
  }

  /** Workers hear of every change, whoever made it. */
  invalidate(paths: string[]): void {
    const relevant = paths.filter((path) => !isScratch(path) || this.isKnown(path));
    if (relevant.length > 0) this.#session.invalidate(relevant);
  }

  /** Marks the files that these changes may affect. Throws `UsageError` when the arguments no longer name any. */
  async absorb(changes: SortedChange[]): Promise<Impact> {
    const { config, board } = this;
    const previous = changes.flatMap(({ path }) => this.#versions.forget(path) ?? []);
    const check = createCheck(this.#versions, changes);
    const reshaped = changes.filter(({ kind }) => kind !== 'changed');
    const foundation = this.#wholeFoundation();
    const general = [
      ...check(foundation, 'code', moduleSettingsOf(config)),
      ...reshaped.filter(
        ({ path, inProject }) => inProject && isFoundational(path, config.root) && !pathsOf(foundation).includes(path),
      ),
    ];
    if (general.length > 0) return { kind: 'everything', causes: general };

    const mayBeTests = reshaped.length > 0 || changes.some(({ path }) => path.endsWith('.gitignore'));
    const { added, removed } = mayBeTests ? board.setJobs(await findJobs(config)) : { added: [], removed: [] };
    const causes = [
      ...added.map(({ job }): Cause => ({ path: job.path, kind: 'created' })),
      ...removed.map(({ job }): Cause => ({ path: job.path, kind: 'deleted' })),
    ];
    const direct = board.entries.filter((entry) => {
      const own = added.includes(entry) ? null : causesFor(entry, changes, check);
      causes.push(...(own ?? []));
      return own?.length !== 0;
    });
    const affected = this.outdate([...direct, ...removed], 'stale');
    if (affected[0])
      precompile(
        previous.map(({ path }) => path),
        affected[0].job.suite.settings.modules,
      );
    this.#workersAreStale ||= changes.some(({ path }) => this.#held.has(path) || this.#held.has(dirname(path)));
    return {
      kind: 'files',
      affected,
      causes: causes.length > 0 ? causes : harmlessCauses(previous, this.#versions, moduleSettingsOf(config)),
    };
  }

  /** Marks these files, and any that share their state, as due to run. */
  outdate(entries: Entry[], why: 'stale' | 'asked'): Entry[] {
    const all = this.board.entries;
    const jobs = new Set(
      withCompanions(
        entries.map(({ job }) => job),
        all.map(({ job }) => job),
      ),
    );
    const outdated = all.filter(({ job }) => jobs.has(job));
    for (const entry of outdated)
      entry.freshness = entry.freshness === 'fresh' || entry.freshness === 'asked' ? why : 'stale';
    return outdated;
  }

  async run(
    entries: Entry[],
    filters: Filters,
    request: Pick<RunRequest, 'signal' | 'cancel' | 'updateSnapshots' | 'notes'>,
  ): Promise<Report> {
    const jobs = inRunningOrder(entries, this.config).map((job) => withTitleFilter(job, filters));
    if (this.#workersAreStale || jobs.some(sharesState)) {
      await this.#session.restartWorkers();
      this.#workersAreStale = false;
      this.#held.clear();
    }
    const { aroundStart } = this.#setup;
    const outcome = await this.#session.run({
      ...request,
      jobs,
      aroundStart,
      reporters: this.#reporters,
      keepOrder: true,
    });
    const records: FileRecord[] = [];
    for (const verdict of verdictsOf(jobs, outcome)) {
      const record = verdict.recording && this.#pool.add(verdict.recording);
      this.board.update(verdict, record, filters.title !== '');
      if (record) records.push(record);
    }
    // A file that was cut off may have left something in its worker that no record names.
    const keepsModules = this.config.suites.some(({ settings }) => settings.modules.keepLoaded.length > 0);
    if (outcome.report.stop && (keepsModules || this.#writes.has('hold'))) this.#workersAreStale = true;
    this.#versions.capture(modulesOf(records));
    this.#learn([...records, this.#wholeFoundation()]);
    return outcome.report;
  }

  /** Lets go of old versions, so that memory stays level. */
  tidy(): void {
    const { records } = this.board;
    this.#pool.retain(records);
    this.#versions.retain(modulesOf([...records, this.#foundation]));
  }

  /** Leaves the records for `run --affected`. */
  close(): Promise<RunError[]> {
    const passes = this.board.entries.flatMap((entry) => {
      const { job, record, freshness, opaque } = entry;
      return record && freshness === 'fresh' && !opaque && !isFailing(entry)
        ? [[jobKey(job), passOf(job, record, this.config, null)] as const]
        : [];
    });
    const records = { foundation: this.#foundation, setup: this.#setup.observations() ?? [], passes: new Map(passes) };
    if (passes.length > 0) writeRecords(this.config.cacheDir, records, this.#versions);
    return this.#session.close();
  }

  #wholeFoundation(): FileRecord {
    const { modules, observations } = this.#foundation;
    const unforeseen = this.#session
      .sources()
      .filter((path) => !isDependency(path) && !modules.some((module) => module.path === path));
    modules.push(...staticRecord(unforeseen, this.#versions).modules);
    return { ...this.#foundation, observations: [...observations, ...(this.#setup.observations() ?? [])] };
  }

  #learn(records: FileRecord[]): void {
    for (const { path } of modulesOf(records)) this.#known.set(path, true);
    for (const { observations, resolutions, held } of records) {
      const missing = resolutions.filter(({ to, specifier }) => to === null && specifier.startsWith('.'));
      const paths = [
        ...observations.map(({ path }) => path),
        ...missing.map(({ from, specifier }) => resolve(from, '..', specifier)),
      ];
      for (const path of paths) if (!this.#known.has(path)) this.#known.set(path, false);
      for (const path of held) this.#held.add(path);
    }
  }
}
