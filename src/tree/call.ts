// Calls a test's body or a hook with the arguments that it asks for.
import { MisuseError } from '../protocol/errors.ts';
import { contextOf } from './context.ts';
import type { FixtureSet } from './fixture-definitions.ts';
import { setUpFixtures, type FixtureStore } from './fixtures.ts';
import { scopesOf, type Callable, type HookName } from './nodes.ts';
import { microtaskRounds } from './pace.ts';
import { destructuredKeys, isNamedDone, takesNothing } from './parameters.ts';
import type { Trial } from './trial.ts';

const { apply } = Reflect;
const NativePromise = Promise;

function wantsDone({ fn, row }: Callable, trial: Trial): boolean {
  const position = row?.values.length ?? 0;
  const { doneCallback } = trial.host.rules;
  if (fn.length <= position || doneCallback === 'never' || row?.form === 'whole') return false;
  return doneCallback === 'arity' || isNamedDone(fn, position);
}

function receiverOf({ receiver, row }: Callable, trial: Trial): unknown {
  if (receiver) return receiver(trial.attempt);
  if (!trial.host.rules.testHasThis || row) return undefined;
  return (trial.receiver ??= {});
}

function callWithDone(callable: Callable, trial: Trial): Promise<unknown> {
  const { attempt } = trial;
  const { doneWithPromise, lateDone } = trial.host.rules;
  let calls = 0;
  let isOver = false;
  let done!: (error?: unknown) => void;
  const called = new NativePromise<void>((resolve, reject) => {
    done = (error) => {
      if (++calls === 1) return error ? reject(error) : resolve();
      const message = 'done() was called more than once. Call it once, when all the work is over.';
      if (error) attempt.record(error);
      else if (isOver && lateDone === 'warn') return calls === 2 ? attempt.warn(message) : undefined;
      attempt.record(new MisuseError(message));
    };
  });
  const end = (): boolean => (isOver = true);
  called.then(end, end);
  const values = [...(callable.row?.values ?? []), Object.assign(done, { fail: failWith(done) })];
  const result: unknown = apply(callable.fn, receiverOf(callable, trial), values);
  if (!(result instanceof NativePromise) || (doneWithPromise === 'unless-done' && calls > 0)) return called;
  if (doneWithPromise === 'both') return NativePromise.all([result, called]).then(() => {});
  result.catch(() => {});
  throw new MisuseError('A function cannot both take a done callback and return a promise. Use one or the other.');
}

function failWith(done: (error: unknown) => void): (error?: unknown) => void {
  return (error) => done(error || new Error('done.fail() was called'));
}

/** Jest lets a test be a generator that yields promises, or lists of them. */
async function drive(generator: Generator<unknown, unknown, unknown>): Promise<void> {
  for (let next = generator.next(); !next.done;) {
    next = await (Array.isArray(next.value) ? NativePromise.all(next.value) : NativePromise.resolve(next.value)).then(
      (value) => generator.next(value),
      (error: unknown) => generator.throw(error),
    );
  }
}

function invoke(callable: Callable, trial: Trial): unknown {
  if (wantsDone(callable, trial)) return callWithDone(callable, trial);
  const { fn, row } = callable;
  const values = row?.values ?? [];
  const takesContext = row?.form !== 'spread' && trial.host.rules.doneCallback !== 'arity' && !takesNothing(fn);
  const result: unknown = apply(fn, receiverOf(callable, trial), takesContext ? [...values, contextOf(trial)] : values);
  const form = (fn as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];
  if (form === 'AsyncGeneratorFunction') {
    throw new MisuseError('An async generator would never run. Remove the `*` and use await.');
  }
  return form === 'GeneratorFunction' ? drive(result as Generator) : result;
}

function fixturesFor(callable: Callable, { node }: Trial): FixtureSet | undefined {
  const own = (node.kind === 'test' && node.body?.fixtures) || callable.fixtures;
  if (!own) return undefined;
  const overrides = scopesOf(node).flatMap((scope) => [...(scope.overrides ?? [])]);
  return overrides.length === 0 ? own : new Map([...own, ...overrides]);
}

export function fixturesReady(callable: Callable, trial: Trial, store: FixtureStore): Promise<boolean> | true {
  const fixtures = fixturesFor(callable, trial);
  if (!fixtures) return true;
  const { fn, row } = callable;
  return setUpFixtures(trial, fixtures, row?.form === 'spread' ? [] : destructuredKeys(fn, row ? 1 : 0), store);
}

export function callBody(body: Callable, trial: Trial, timeout: number): Promise<boolean> {
  return trial.perform({ during: null, timeout, site: body.site, run: () => invoke(body, trial) });
}

/** Resolves to whether the hook came to its end. A function that a `before` hook returns may be its teardown. */
export async function callHook(
  name: HookName,
  hook: Callable,
  trial: Trial,
  { store, timeout }: { store: FixtureStore; timeout: number },
): Promise<boolean> {
  if (!(await fixturesReady(hook, trial, store))) return false;
  const work = { during: name, timeout: hook.timeout ?? timeout, site: hook.site };
  const keep = (result: unknown): void => {
    if (typeof result === 'function') trial.teardowns.push({ ...work, run: () => result() });
  };
  const run = (): unknown => {
    const result = invoke(hook, trial) as PromiseLike<unknown> | undefined;
    if (!trial.host.rules.hookTeardowns || !name.startsWith('before')) return result;
    return typeof result?.then === 'function' ? (async () => keep(await result))() : keep(result);
  };
  const isWatched = name === 'afterEach' ? trial.host.rules.unawaitedAssertion === 'fail' : name !== 'beforeEach';
  const settle = isWatched ? trial.host.watchHook(trial.attempt) : undefined;
  const reachedEnd = await trial.perform({ ...work, run });
  if (trial.host.rules.turns === 'never') await microtaskRounds();
  const settling = reachedEnd && settle?.();
  return settling ? trial.perform({ ...work, run: () => settling }) : reachedEnd;
}
