import { AsyncLocalStorage } from 'node:async_hooks';
import type { Stream } from '../protocol/results.ts';

/** One go at one test, or one run of a `beforeAll` or `afterAll`: what assertions and output are counted towards. */
export interface Attempt {
  readonly kind: 'test' | 'hook';
  readonly id: string;
  readonly titlePath: readonly string[];
  /** 0 for the first go, 1 for the first retry. */
  readonly number: number;
  /** The test is expected to fail, so it must not write snapshots. */
  readonly expectsFailure: boolean;
  /** `abandoned` follows a timeout: its code may still be running, and counts towards nothing. */
  readonly state: 'running' | 'finished' | 'abandoned';
  /** Where the assertions keep their count. */
  tally?: object;
  /** Records a failure and lets the test go on. After the end, it amends the result. */
  record(thrown: unknown): void;
  warn(message: string): void;
  write(stream: Stream, text: string): void;
}

/** What a piece of asynchronous work belongs to. */
export interface Owner {
  attempt: Attempt | undefined;
  /** Started by a worker's fixture or a module that stays loaded, so the clean-up between files leaves it alone. */
  lasting: boolean;
  /** The open step, for `step` to nest under. */
  step?: unknown;
}

const storage = new AsyncLocalStorage<Owner>();
const running = new Set<Attempt>();

export function runAs<T>(owner: Owner, work: () => T): T {
  return storage.run(owner, work);
}

export function currentOwner(): Owner | undefined {
  return storage.getStore();
}

/** Runs work whose timers, handles and listeners must outlast the file. */
export function runLasting<T>(work: () => T): T {
  return storage.run({ attempt: undefined, lasting: true }, work);
}

export function isLasting(): boolean {
  return storage.getStore()?.lasting === true;
}

export function setRunning(attempt: Attempt, isRunning: boolean): void {
  if (isRunning) running.add(attempt);
  else running.delete(attempt);
}

function soleRunning(): Attempt | undefined {
  return running.size === 1 ? running.values().next().value : undefined;
}

/**
 * The attempt that an assertion counts towards. A callback of something made earlier, such as a server from
 * `beforeAll`, works for whichever test runs now; what a timed-out test left behind never does.
 */
export function currentAttempt(): Attempt | undefined {
  const attempt = storage.getStore()?.attempt;
  return attempt !== undefined && attempt.state !== 'finished' ? attempt : soleRunning();
}

/** The attempt to blame for a failure or to credit with output: the test that started the work, even if it is over. */
export function originAttempt(): Attempt | undefined {
  const attempt = storage.getStore()?.attempt;
  return attempt?.kind === 'test' ? attempt : currentAttempt();
}
