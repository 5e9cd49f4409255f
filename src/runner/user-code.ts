// Runs the user's code in the main process (global set-up, plugins) so that it cannot end or stall the run unseen.
import { clearTimeout, setTimeout } from '../host/originals.ts';
import { createLoader, type Loader } from '../modules/loader.ts';
import type { RunConfig, SuiteConfig } from '../config/run-config.ts';
import { defineConfig } from '../config/define-config.ts';
import { MisuseError, TimeoutError, UsageError } from '../protocol/errors.ts';
import type { RunError } from '../protocol/results.ts';
import { runError } from './file-ledger.ts';

const RUNNER_MODULES = new Set(['evergreen-test', 'vitest', 'vitest/node', 'vitest/config']);

const FOR_TESTS = 'assert check expect mock step cases inject describe it test vi'.split(' ');
/** How long a set-up may go on after a stop: only one that ends can be torn down. */
const STOPPED_MS = 2000;
/** The least time that a teardown gets. */
const TEARDOWN_MS = 30_000;

/** A caller of the API may have several runs under way, and they may end in any order. */
const exitRecorders = new Set<(error: Error) => void>();
let ownExit = process.exit;

function refuseExit(code?: number | string | null): never {
  const error = new Error(`process.exit(${code ?? ''}) was called, which would have ended the run early`);
  for (const record of exitRecorders) record(error);
  throw error;
}

function refusing(name: string): unknown {
  const refuse = (): never => {
    throw new MisuseError(`${name} works only in tests, not in global set-up or a plugin. To assert, use node:assert.`);
  };
  return new Proxy(refuse, { get: () => refusing(name) });
}

const API = { defineConfig, ...Object.fromEntries(FOR_TESTS.map((name) => [name, refusing(name)])) };

function withoutStack(message: string): Error {
  return Object.assign(new TimeoutError(message), { stack: `TimeoutError: ${message}` });
}

export class UserCode {
  /** Those that no report has taken yet. */
  readonly errors: RunError[] = [];
  readonly loader: Loader;
  readonly #config: RunConfig;
  readonly #seen = new Set<unknown>();
  /** Suites run side by side, and so may their hooks. */
  readonly #underWay = new Set<{ id: string; during: string; giveUp(thrown: unknown): void }>();
  #lastId = 'run';

  constructor(config: RunConfig) {
    this.#config = config;
    const { modules } = (config.suites[0] as SuiteConfig).settings;
    const settings = { ...modules, explain: false, locals: false, record: false, automock: false };
    const provide = (specifier: string): object | undefined => (RUNNER_MODULES.has(specifier) ? API : undefined);
    this.loader = createLoader(settings, { provide });
    process.on('uncaughtException', this.#onUncaught);
    if (exitRecorders.size === 0) [ownExit, process.exit] = [process.exit, refuseExit];
    exitRecorders.add(this.#onUncaught);
  }

  readonly #onUncaught = (thrown: unknown): void => {
    const latest = [...this.#underWay].at(-1);
    this.#record(thrown, latest?.id ?? this.#lastId, latest?.during ?? 'work left running');
    latest?.giveUp(thrown);
  };

  #record(thrown: unknown, id: string, during: string): void {
    if (this.#seen.has(thrown)) return;
    if (Object(thrown) === thrown) this.#seen.add(thrown);
    const { describeFailure } = require('../failures/describe.ts') as typeof import('../failures/describe.ts');
    const { root, terminal } = this.#config;
    const failure = describeFailure(thrown, { root, full: false, fullTrace: terminal.fullTrace });
    this.errors.push(runError(failure, id, during));
  }

  /** Resolves to whether the work came to its end. A `UsageError` goes through. */
  async attempt(id: string, during: string, work: () => unknown, signal?: AbortSignal): Promise<boolean> {
    if (signal?.aborted) return false;
    this.#lastId = id;
    let giveUp!: (thrown: unknown) => void;
    const givenUp = new Promise((_, reject) => (giveUp = reject));
    const call = { id, during, giveUp };
    this.#underWay.add(call);
    const onIdle = (): void =>
      giveUp(withoutStack(`${during} never finished: it awaits a promise that nothing will settle`));
    let grace: NodeJS.Timeout | undefined;
    const onAbort = (): void => {
      const ms = during.startsWith('before') ? 0 : STOPPED_MS;
      grace = setTimeout(giveUp, ms, withoutStack(`${during} had not finished when the run was stopped`));
    };
    process.on('beforeExit', onIdle);
    signal?.addEventListener('abort', onAbort);
    try {
      await Promise.race([givenUp, (async () => work())()]);
      return true;
    } catch (thrown) {
      if (thrown instanceof UsageError) throw thrown;
      this.#record(thrown, id, during);
      return false;
    } finally {
      clearTimeout(grace);
      this.#underWay.delete(call);
      process.off('beforeExit', onIdle);
      signal?.removeEventListener('abort', onAbort);
    }
  }

  /** For what must run even after a stop, and so has a time limit in place of a signal. */
  conclude(id: string, during: string, work: () => unknown): Promise<boolean> {
    const { hookTimeout } = (this.#config.suites[0] as SuiteConfig).settings;
    if (hookTimeout === 0) return this.attempt(id, during, work);
    const limit = Math.max(hookTimeout, TEARDOWN_MS);
    let timer: NodeJS.Timeout;
    const expiry = new Promise((_, reject) => {
      const message = `${during} timed out after ${limit} ms; a higher hookTimeout gives it longer`;
      timer = setTimeout(() => reject(withoutStack(message)), limit).unref();
    });
    return this.attempt(id, during, () => Promise.race([expiry, work()])).finally(() => clearTimeout(timer));
  }

  close(): void {
    process.off('uncaughtException', this.#onUncaught);
    if (exitRecorders.delete(this.#onUncaught) && exitRecorders.size === 0) process.exit = ownExit;
  }
}
