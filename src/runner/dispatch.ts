// Hands a run's files to the workers until all are done or the run is stopped.
import type { Job, RunConfig, SuiteConfig } from '../config/run-config.ts';
import { now } from '../host/originals.ts';
import type { RunEvent } from '../protocol/events.ts';
import { failsRun, type Stop, type TestResult } from '../protocol/results.ts';
import type { Broadcast } from './broadcast.ts';
import type { Crew } from './crew.ts';
import { endOverdue, Errand } from './errand.ts';
import type { Extensions } from './extensions.ts';
import { FileLedger, type RunBook } from './file-ledger.ts';
import { bySuite } from './schedule.ts';
import type { Done } from './worker-process.ts';

/** Once time is up, files that never started are still loaded for this long, so that their tests can be named. */
const NAMING_MS = 3000;

interface SuiteState {
  /** Batches that have not ended. */
  left: number;
  running: number;
  opening: Promise<boolean> | null;
  overdue: { stop: Stop; at: number } | null;
  timer?: NodeJS.Timeout;
}

export interface DispatchParts {
  config: RunConfig;
  crew: Crew;
  broadcast: Broadcast;
  extensions: Extensions | null;
  /** The workers are closed when they have nothing more to do. */
  isFinal: boolean;
  mode: 'run' | 'list';
  /** `jobs` are those that ran to their end. */
  onDone(jobs: Job[], done: Done): void;
}

export class Dispatch implements RunBook {
  readonly ledgers: FileLedger[];
  stop: Stop | null = null;
  passingOutput = 0;
  hasFault = false;

  readonly #parts: DispatchParts;
  readonly #queue: FileLedger[][];
  readonly #suites = new Map<SuiteConfig, SuiteState>();
  readonly #errands = new Set<Errand>();
  #failures = 0;

  constructor(jobs: Job[], parts: DispatchParts) {
    this.#parts = parts;
    const batches = parts.config.serial ? [...bySuite(jobs).values()] : jobs.map((job) => [job]);
    this.#queue = batches.map((batch) => batch.map((job) => new FileLedger(job, this)));
    this.ledgers = this.#queue.flat();
    for (const [suite, own] of bySuite(jobs)) {
      this.#suites.set(suite, { left: parts.config.serial ? 1 : own.length, running: 0, opening: null, overdue: null });
    }
  }

  get workers(): number {
    return Math.min(this.#parts.config.workers, this.#queue.length);
  }

  emit(event: RunEvent): void {
    const { broadcast, config } = this.#parts;
    broadcast.emit(event);
    if (event.type === 'output') {
      const backlog = broadcast.backlog();
      if (backlog) for (const errand of this.#errands) errand.worker?.waitFor(backlog);
    }
    const isResult = event.type === 'test-end' || (event.type === 'test-amended' && event.test.errors.length === 1);
    const isFailure = isResult
      ? failsRun(event.test.status) && !event.test.errors[0]?.causedBy
      : event.type === 'error';
    if (isFailure && ++this.#failures === config.maxFail && !this.stop) {
      const count = `${this.#failures} failure${this.#failures === 1 ? '' : 's'}`;
      this.halt({ cause: 'maxfail', message: `stopping after ${count}` });
    }
  }

  halt(stop: Stop, isCancel = false): void {
    if (this.stop?.cause !== 'interrupted') this.stop = stop;
    if (stop.cause === 'timeout') for (const suite of this.#suites.keys()) this.#expire(suite, stop);
    else for (const errand of this.#errands) errand.halt(stop, isCancel);
  }

  #expire(suite: SuiteConfig, stop: Stop): void {
    (this.#suites.get(suite) as SuiteState).overdue ??= { stop, at: now() };
    for (const errand of this.#errands) if (errand.suite === suite && !errand.stop) errand.halt(stop);
  }

  #open(suite: SuiteConfig, state: SuiteState): Promise<boolean> {
    const { name, timeoutTotal } = suite;
    if (timeoutTotal !== null && this.#parts.mode === 'run') {
      const message = `suite ${name} ran out of its timeoutTotal of ${timeoutTotal} ms`;
      state.timer = setTimeout(() => this.#expire(suite, { cause: 'timeout', message }), timeoutTotal);
    }
    return this.#parts.extensions?.call('beforeSuite', { name }) ?? Promise.resolve(true);
  }

  async #close(suite: SuiteConfig, state: SuiteState): Promise<void> {
    const { extensions } = this.#parts;
    clearTimeout(state.timer);
    const wasOpen = state.opening !== null;
    state.opening = null;
    if (!wasOpen || !extensions) return;
    const own = this.ledgers.filter(({ job }) => job.suite === suite);
    const tests: TestResult[] = own.flatMap(({ results }) => [...results.values()]);
    await extensions.call('afterSuite', { name: suite.name, tests });
  }

  #take(): FileLedger[] | undefined {
    if (this.stop && this.stop.cause !== 'timeout') return undefined;
    const at = this.#queue.findIndex(([first]) => {
      const { suite } = (first as FileLedger).job;
      return (this.#suites.get(suite) as SuiteState).running < (suite.maxFiles ?? Infinity);
    });
    return at < 0 ? undefined : this.#queue.splice(at, 1)[0];
  }

  async #runBatch(id: number, ledgers: FileLedger[], state: SuiteState): Promise<void> {
    const { config, crew, isFinal, mode, onDone } = this.#parts;
    const errand: Errand = new Errand(ledgers, {
      book: this,
      worker: () => crew.worker(id, errand.suite),
      retire: (worker) => crew.retire(worker, this),
      failuresLeft: () => (config.maxFail === null ? null : Math.max(0, config.maxFail - this.#failures)),
      isLast: () => isFinal && this.#queue.length === 0,
      onFault: () => (this.hasFault = true),
    });
    const { overdue } = state;
    this.#errands.add(errand);
    if (overdue) {
      const left = NAMING_MS - (now() - overdue.at);
      const timer = setTimeout(() => errand.halt(overdue.stop, true), left);
      if (left > 0) await errand.run('list');
      clearTimeout(timer);
      for (const ledger of ledgers) {
        endOverdue(ledger, overdue.stop.message);
        ledger.end();
      }
    } else {
      const done = await errand.run(mode);
      if (done) onDone(errand.stop ? [] : ledgers.map(({ job }) => job), done);
    }
    this.#errands.delete(errand);
  }

  async #serve(id: number): Promise<void> {
    const { crew, isFinal } = this.#parts;
    for (let ledgers = this.#take(); ledgers; ledgers = this.#take()) {
      const { suite } = (ledgers[0] as FileLedger).job;
      const state = this.#suites.get(suite) as SuiteState;
      state.running++;
      const isOpen = await (state.opening ??= this.#open(suite, state));
      if ((isOpen || state.overdue) && (!this.stop || this.stop.cause === 'timeout'))
        await this.#runBatch(id, ledgers, state);
      state.running--;
      if (--state.left === 0) await this.#close(suite, state);
    }
    const worker = isFinal ? crew.living().find((living) => living.id === id) : undefined;
    if (worker) await crew.retire(worker, this);
  }

  async run(): Promise<void> {
    await Promise.all(Array.from({ length: this.workers }, (_, index) => this.#serve(index + 1)));
    for (const [suite, state] of this.#suites) await this.#close(suite, state);
  }
}
