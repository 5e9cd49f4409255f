// Runs the user's code in the main process (global set-up, plugins) so that it cannot end or stall the run unseen.
import { createLoader, type Loader } from '../modules/loader.ts';
import type { RunConfig, SuiteConfig } from '../config/run-config.ts';
import { defineConfig } from '../config/define-config.ts';
import { TimeoutError, UsageError } from '../protocol/errors.ts';
import type { RunError } from '../protocol/results.ts';
import { runError } from './file-ledger.ts';

const RUNNER_MODULES = new Set(['evergreen-test', 'vitest', 'vitest/node', 'vitest/config']);

function withoutStack(message: string): Error {
  return Object.assign(new TimeoutError(message), { stack: `TimeoutError: ${message}` });
}

export class UserCode {
  /** Those that no report has taken yet. */
  readonly errors: RunError[] = [];
  readonly loader: Loader;
  readonly #config: RunConfig;
  readonly #exit = process.exit;
  readonly #seen = new Set<unknown>();
  #current = { id: 'run', during: 'work left running' };
  #giveUp: ((thrown: unknown) => void) | null = null;

  constructor(config: RunConfig) {
    this.#config = config;
    const { modules } = (config.suites[0] as SuiteConfig).settings;
    const settings = { ...modules, explain: false, locals: false, record: false, automock: false };
    const provide = (specifier: string): object | undefined =>
      RUNNER_MODULES.has(specifier) ? { defineConfig } : undefined;
    this.loader = createLoader(settings, { provide });
    process.on('uncaughtException', this.#onUncaught);
    process.exit = (code): never => {
      const error = new Error(`process.exit(${code ?? ''}) was called, which would have ended the run early`);
      this.#record(error);
      throw error;
    };
  }

  readonly #onUncaught = (thrown: unknown): void => {
    this.#record(thrown);
    this.#giveUp?.(thrown);
  };

  #record(thrown: unknown): void {
    if (this.#seen.has(thrown)) return;
    if (Object(thrown) === thrown) this.#seen.add(thrown);
    const { describeFailure } = require('../failures/describe.ts') as typeof import('../failures/describe.ts');
    const { root, terminal } = this.#config;
    const failure = describeFailure(thrown, { root, full: false, fullTrace: terminal.fullTrace });
    this.errors.push(runError(failure, this.#current.id, this.#current.during));
  }

  /** Resolves to whether the work came to its end. A `UsageError` goes through. */
  async attempt(id: string, during: string, work: () => unknown, signal?: AbortSignal): Promise<boolean> {
    this.#current = { id, during };
    let giveUp!: (thrown: unknown) => void;
    const givenUp = new Promise((_, reject) => (this.#giveUp = giveUp = reject));
    const onIdle = (): void =>
      giveUp(withoutStack(`${during} never finished: it awaits a promise that nothing will settle`));
    const onAbort = (): void => giveUp(withoutStack(`${during} had not finished when the run was stopped`));
    process.on('beforeExit', onIdle);
    signal?.addEventListener('abort', onAbort);
    try {
      await Promise.race([givenUp, (async () => work())()]);
      return true;
    } catch (thrown) {
      if (thrown instanceof UsageError) throw thrown;
      this.#record(thrown);
      return false;
    } finally {
      this.#giveUp = null;
      this.#current = { id, during: 'work left running' };
      process.off('beforeExit', onIdle);
      signal?.removeEventListener('abort', onAbort);
    }
  }

  close(): void {
    process.off('uncaughtException', this.#onUncaught);
    process.exit = this.#exit;
  }
}
