// `aroundEach` and `aroundAll`: hooks that are handed the work that they surround.
import { AsyncLocalStorage } from 'node:async_hooks';
import { MisuseError } from '../protocol/errors.ts';
import { fixturesReady } from './call.ts';
import { contextOf } from './context.ts';
import { runAs } from './current.ts';
import type { FixtureStore } from './fixtures.ts';
import type { Callable } from './nodes.ts';
import { taskOf } from './task.ts';
import type { Trial, Work } from './trial.ts';

const NativePromise = Promise;

export interface Opened {
  /** Runs work in the asynchronous context from which the hook called back. */
  inside(work: () => Promise<void>): Promise<void>;
  /** The rest of the hook, last, after the teardowns of the fixtures that it asked for. */
  teardowns: Work[];
}

/** Runs the hook until it calls back. Resolves to null when it fails or ends first. */
export async function openAround(hook: Callable, trial: Trial, store: FixtureStore): Promise<Opened | null> {
  const { node, host } = trial;
  const [during, callback] = node.kind === 'test' ? ['aroundEach', 'runTest'] : ['aroundAll', 'runSuite'];
  // The callback stands where a row does, before the argument that names the fixtures.
  if (!(await fixturesReady({ ...hook, row: { form: 'whole', values: [] } }, trial, store))) return null;
  const timeout = hook.timeout ?? hook.defaults?.hookTimeout ?? host.settings.hookTimeout;
  const work = { during, timeout, site: hook.site };
  let enter: ReturnType<typeof AsyncLocalStorage.snapshot> | undefined;
  let release!: () => void;
  let whole!: Promise<unknown>;
  const start = (called: () => void, fail: (thrown: unknown) => void): void => {
    const callBack = (): Promise<void> => {
      if (enter) throw new MisuseError(`${during}() called ${callback}() twice. Call it once.`);
      enter = AsyncLocalStorage.snapshot();
      called();
      return new NativePromise((resolve) => (release = resolve));
    };
    const args = [callBack, contextOf(trial), taskOf(node.kind === 'test' ? node.parent : node)];
    whole = (async () => Reflect.apply(hook.fn, undefined, args))();
    whole.then(() => fail(new MisuseError(`${during}() ended without calling ${callback}(). Await it.`)), fail);
  };
  if (!(await trial.perform({ ...work, run: () => new NativePromise<void>(start) }))) return null;
  return {
    inside: (inner) => (enter as NonNullable<typeof enter>)(() => runAs({ attempt: undefined, lasting: false }, inner)),
    teardowns: [...trial.teardowns.splice(0), { ...work, run: () => (release(), whole) }],
  };
}
