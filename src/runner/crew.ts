// A session's workers: each is prepared for the suite that it is about to serve, and closed in the end.
import type { RunConfig, SuiteConfig } from '../config/run-config.ts';
import type { Preparation } from '../protocol/messages.ts';
import type { Settings } from '../protocol/settings.ts';
import { failureOfDeath } from './deaths.ts';
import { runError, type RunBook } from './file-ledger.ts';
import { Follower } from './follower.ts';
import { Pool } from './pool.ts';
import type { WorkerProcess } from './worker-process.ts';

/** How long a worker that has said `done` gets for its `exit` listeners. */
const EXIT_MS = 2000;

export interface Briefing extends Pick<Preparation, 'plugins' | 'provided'> {
  updateSnapshots: boolean;
}

function changesSince(start: NodeJS.ProcessEnv, env: NodeJS.ProcessEnv): Preparation['env'] {
  const names = Object.keys({ ...start, ...env }).filter((name) => start[name] !== env[name]);
  return Object.fromEntries(names.map((name) => [name, env[name] ?? null]));
}

export class Crew {
  readonly #pool: Pool;
  readonly #settingsOf = new WeakMap<WorkerProcess, Settings>();
  #briefing: Briefing = { plugins: [], provided: null, updateSnapshots: false };
  #env: NodeJS.ProcessEnv = {};
  #round = 0;

  constructor({ nodeArguments, inspect }: RunConfig) {
    this.#pool = new Pool(inspect === null ? nodeArguments : [...nodeArguments, `--inspect-wait=${inspect}`]);
  }

  /** Holds for the orders that follow, as does the environment as it is now. */
  brief(briefing: Briefing): void {
    this.#briefing = briefing;
    this.#env = { ...process.env };
    this.#round++;
  }

  start(count: number): void {
    for (let id = 1; id <= count; id++) this.#pool.worker(id);
  }

  worker(id: number, suite: SuiteConfig): WorkerProcess {
    const worker = this.#pool.worker(id);
    const key = `${this.#round} ${suite.name}`;
    if (worker.preparedWith !== key) {
      const { plugins, provided, updateSnapshots } = this.#briefing;
      const snapshots = { ...suite.settings.snapshots, update: 'all' as const };
      const settings = updateSnapshots ? { ...suite.settings, snapshots } : suite.settings;
      const env = changesSince(worker.startEnv, this.#env);
      worker.send({ type: 'prepare', preparation: { settings, plugins, provided, env } });
      worker.preparedWith = key;
      this.#settingsOf.set(worker, settings);
    }
    return worker;
  }

  living(): WorkerProcess[] {
    return this.#pool.living();
  }

  /** Lets the worker tear its fixtures down, and waits until it has gone. */
  async retire(worker: WorkerProcess, book: RunBook): Promise<void> {
    const settings = this.#settingsOf.get(worker);
    if (!settings || worker.death) return void (await worker.kill());
    const ending = await worker.ask({ type: 'close' }, new Follower([], settings, book));
    if (ending.type === 'death') {
      const failure = failureOfDeath(ending.death, 'its own ending', settings);
      return book.emit({ type: 'error', error: runError(failure, 'worker fixtures', 'teardown') });
    }
    const timer = setTimeout(() => void worker.kill(), EXIT_MS);
    await worker.exited;
    clearTimeout(timer);
  }
}
