// Asynchronous assertions, and the check that somebody waited for each.
import { setImmediate } from '../host/originals.ts';
import { type Attempt, currentAttempt, originAttempt } from '../tree/current.ts';
import { AssertionError, placeAt } from './expectation-error.ts';
import { file, tallyOf } from './state.ts';
import type { Subject } from './verdict.ts';

export interface PendingAssertion {
  /** As it was written: `expect(…).resolves.toBe(…)`. */
  text: string;
  site: Error;
  awaited: boolean;
  outcome: 'open' | 'passed' | { thrown: unknown };
  /** Never rejects. */
  done: Promise<void>;
}

/** `await` calls the `then` of a subclass, which is how this knows. */
class WatchedPromise extends Promise<void> {
  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  onAwaited: (() => void) | undefined;

  override then<A = void, B = never>(
    onPassed?: ((value: void) => A | PromiseLike<A>) | null,
    onFailed?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.onAwaited?.();
    return super.then(onPassed, onFailed);
  }
}

/** Records a soft failure; anything else is thrown. */
export function raise(subject: Subject, thrown: unknown): void {
  const attempt = subject.isSoft ? (subject.attempt ?? originAttempt()) : undefined;
  if (attempt === undefined) throw thrown;
  attempt.record(thrown);
}

function textOf({ polling, isSoft, promise, isNot }: Subject, name: string): string {
  const start = polling ? 'expect.poll(…)' : isSoft ? 'expect.soft(…)' : 'expect(…)';
  return [start, promise, isNot && 'not', `${name}(…)`].filter(Boolean).join('.');
}

/** The promise that an asynchronous assertion returns. */
export function watch(subject: Subject, name: string, work: Promise<unknown>): Promise<void> {
  const site = (subject.site ??= new Error());
  const result = work.then(
    () => {},
    (thrown: unknown) => raise(subject, thrown instanceof AssertionError ? placeAt(thrown, site) : thrown),
  );
  const attempt = subject.attempt ?? currentAttempt();
  const tally = attempt && tallyOf(attempt);
  // With no body left to check it, a failure that nobody waits for is an unhandled rejection.
  if (tally === undefined || tally.settled) return result;

  const all = (tally.pending ??= new Set());
  const update = (change: Partial<PendingAssertion>): void => {
    Object.assign(pending, change);
    if (pending.awaited && pending.outcome !== 'open') all.delete(pending);
  };
  const done = result.then(
    () => update({ outcome: 'passed' }),
    (thrown: unknown) => update({ outcome: { thrown } }),
  );
  const pending: PendingAssertion = { text: textOf(subject, name), site, awaited: false, outcome: 'open', done };
  all.add(pending);
  const watched = new WatchedPromise((resolve) => resolve(result));
  watched.catch(() => {});
  watched.onAwaited = () => update({ awaited: true });
  return watched;
}

/** Reports the assertions that a finished body left behind. */
export async function reportUnawaited(attempt: Attempt, all: PendingAssertion[]): Promise<void> {
  const severity = file.settings?.rules.unawaitedAssertion ?? 'fail';
  const complaint = ({ text }: PendingAssertion): string =>
    `${text} was not awaited, so the test could end without its result. Put \`await\` before it.`;
  if (severity === 'warn') for (const pending of all) attempt.warn(complaint(pending));
  // Vitest waits for them, within the test's timeout, and its tests may rely on that.
  if (severity === 'warn' && file.equality !== 'jest') await Promise.all(all.map(({ done }) => done));
  else await new Promise((resolve) => setImmediate(resolve));

  for (const pending of all) {
    const { site, outcome, awaited } = pending;
    if (typeof outcome === 'object' && !awaited) attempt.record(outcome.thrown);
    if (severity === 'fail') attempt.record(placeAt(new AssertionError(complaint(pending)), site));
    else if (outcome === 'open') void pending.done.then(() => warnOfLateFailure(attempt, pending));
  }
}

function warnOfLateFailure(attempt: Attempt, { text, outcome }: PendingAssertion): void {
  if (typeof outcome !== 'object') return;
  attempt.warn(`${text} failed after the test had ended: ${(outcome.thrown as Error | undefined)?.message}`);
}
