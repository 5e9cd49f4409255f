// Warm workers, plugins and global set-up, for any number of runs.
import type { Job, RunConfig } from '../config/run-config.ts';
import type { createCoverage } from '../coverage/collector.ts';
import { VERSION } from '../host/installation.ts';
import { now } from '../host/originals.ts';
import type { Reporter } from '../protocol/events.ts';
import type { FileProfile } from '../protocol/messages.ts';
import { REPORT_VERSION, type Report, type RunError, type Shard } from '../protocol/results.ts';
import { Broadcast } from './broadcast.ts';
import { Crew } from './crew.ts';
import { Dispatch } from './dispatch.ts';
import type { Extensions } from './extensions.ts';
import type { RunBook } from './file-ledger.ts';
import { readHistory, saveHistory } from './history.ts';
import { schedule } from './schedule.ts';
import { watchStops } from './stops.ts';
import { complaintErrors, exitCodeOf } from './verdict.ts';

export interface RunRequest {
  jobs: Job[];
  reporters: Reporter[];
  notes?: string[];
  /** Hand the files out as given. */
  keepOrder?: boolean;
  updateSnapshots?: boolean;
  shard?: Shard;
  /** A run with no test is no failure. */
  mayBeEmpty?: boolean;
  /** The session closes with this run, and what fails in closing is part of its report. */
  isFinal?: boolean;
  /** Leaves no trace in the history. */
  isTrial?: boolean;
  /** Wraps the start of the plugins and global set-up. */
  aroundStart?(start: () => Promise<boolean>): Promise<boolean>;
  /** Stops the run; teardowns still run. A reason of `SIGTERM` gives exit code 143. */
  signal?: AbortSignal;
  /** Stops the run at once, and kills a worker that does not. */
  cancel?: AbortSignal;
}

export interface RunOutcome {
  report: Report;
  /** What each file that ran to its end in one worker recorded. */
  records: Map<Job, unknown>;
}

function serialized(values: Record<string, unknown>): string | null {
  if (Object.keys(values).length === 0) return null;
  return (require('node:v8') as typeof import('node:v8')).serialize(values).toString('base64');
}

export class Session {
  readonly #config: RunConfig;
  readonly #crew: Crew;
  readonly #extensions: Extensions | null;
  readonly #isLoaded: boolean;
  #coverage?: ReturnType<typeof createCoverage>;
  /** From workers that were closed between runs. */
  readonly #idleErrors: RunError[] = [];
  readonly #idleBook: RunBook = {
    passingOutput: 0,
    emit: (event) => void (event.type === 'error' && this.#idleErrors.push(event.error)),
  };

  constructor(config: RunConfig, extensions: Extensions | null, isLoaded: boolean) {
    this.#config = config;
    this.#crew = new Crew(config);
    this.#extensions = extensions;
    this.#isLoaded = isLoaded;
  }

  async run(request: RunRequest): Promise<RunOutcome> {
    const config = this.#config;
    const extensions = this.#extensions;
    const { isFinal = false, updateSnapshots = false } = request;
    const startedAt = now();
    const records = new Map<Job, unknown>();
    const profiles: FileProfile[] = [];
    if (config.coverage) this.#coverage ??= (await import('../coverage/collector.ts')).createCoverage(config);
    const coverage = this.#coverage;
    const jobs = request.keepOrder ? request.jobs : schedule(request.jobs, config, readHistory(config).durations);
    const broadcast = new Broadcast(request.reporters);
    const dispatch = new Dispatch(jobs, {
      config,
      crew: this.#crew,
      broadcast,
      extensions,
      isFinal,
      mode: 'run',
      onDone(doneJobs, { record, coverage: counts, profile }) {
        if (record !== undefined) for (const job of doneJobs) records.set(job, record);
        if (counts !== undefined) coverage?.add(counts);
        if (profile) profiles.push(profile);
      },
    });
    const workers = Math.max(1, dispatch.workers);
    this.#crew.start(dispatch.workers);
    const emitErrors = (errors: RunError[]): void =>
      errors.forEach((error) => broadcast.emit({ type: 'error', error }));

    const run = {
      evergreen: VERSION,
      node: process.versions.node,
      startedAt: new Date().toISOString(),
      workers,
      fileCount: jobs.length,
      notes: [...config.notes, ...(request.notes ?? [])],
      seed: config.seed,
      shard: request.shard ?? null,
    };
    broadcast.emit({ type: 'run-start', version: REPORT_VERSION, run });
    for (const message of config.warnings) broadcast.emit({ type: 'warning', warning: { id: null, message } });

    const stops = watchStops(request, config.timeoutTotal, dispatch);
    const { aroundStart = (start): Promise<boolean> => start() } = request;
    const isReady = this.#isLoaded && jobs.length > 0;
    if (isReady && (!extensions || (await aroundStart(() => extensions.start(stops.signal))))) {
      if ((await extensions?.call('beforeRun')) ?? true) {
        const provided = serialized(extensions?.provided ?? config.provide);
        this.#crew.brief({ plugins: extensions?.workerModules ?? [], provided, updateSnapshots });
        await dispatch.run();
      }
      emitErrors(extensions?.takeErrors() ?? []);
      const soFar = extensions && broadcast.results.report();
      const exitCode = soFar ? exitCodeOf(soFar, dispatch, request) : 0;
      if (soFar) {
        const summary = { ...soFar.summary, durationMs: Math.round(now() - startedAt) };
        const interrupted = dispatch.stop?.cause === 'interrupted';
        await extensions.call('afterRun', { ...soFar, summary, stop: dispatch.stop, interrupted, exitCode });
      }
    }
    stops.end();
    const testedAt = now();

    emitErrors([...complaintErrors(dispatch.ledgers), ...(isFinal ? await this.close() : this.#takeErrors())]);
    const covered = await coverage?.finish();
    for (const warning of covered?.warnings ?? []) broadcast.emit({ type: 'warning', warning });
    emitErrors(covered?.errors ?? []);
    await broadcast.emitFaults();
    const { stop } = dispatch;
    const exitCode = exitCodeOf(broadcast.results.report(), dispatch, request);
    const durationMs = Math.round(now() - startedAt);
    broadcast.emit({
      type: 'run-end',
      durationMs,
      stop,
      exitCode,
      coverage: covered?.data,
      coverageText: covered?.text,
    });
    const report = await broadcast.end();
    if (!request.isTrial) saveHistory(config, report);
    if (config.profile) (await import('./profile.ts')).printProfile(profiles, { config, workers, startedAt, testedAt });
    return { report, records };
  }

  /** These files were changed, made or deleted. */
  invalidate(paths: string[] | 'all'): void {
    for (const worker of this.#crew.living()) worker.send({ type: 'invalidate', paths });
  }

  /** The files that global set-up and plugins have loaded. */
  sources(): string[] {
    return this.#extensions?.sources() ?? [];
  }

  /** Closes the warm workers; the next run starts new ones. */
  async restartWorkers(): Promise<void> {
    await Promise.all(this.#crew.living().map((worker) => this.#crew.retire(worker, this.#idleBook)));
  }

  #takeErrors(): RunError[] {
    return [...this.#idleErrors.splice(0), ...(this.#extensions?.takeErrors() ?? [])];
  }

  async close(): Promise<RunError[]> {
    await this.restartWorkers();
    await this.#extensions?.close();
    return this.#takeErrors();
  }
}

/** Throws `UsageError` for a plugin that is wrongly made. */
export async function openSession(config: RunConfig): Promise<Session> {
  if (config.plugins.length + config.globalSetup.length === 0) return new Session(config, null, true);
  const extensions = new (await import('./extensions.ts')).Extensions(config);
  try {
    return new Session(config, extensions, await extensions.load());
  } catch (error) {
    await extensions.close();
    throw error;
  }
}
