// Turns what would end the process into a failure of whoever caused it.
import { mendBuiltIns } from '../host/built-ins.ts';
import { currentOwner, originAttempt } from '../tree/current.ts';
import { turn } from '../tree/pace.ts';
import { RUNNER_LISTENER } from '../tree/runner-listener.ts';
import { trialOf } from '../tree/trial.ts';

type Emit = (this: unknown, event: string | symbol, ...args: unknown[]) => boolean;

const NativePromise = Promise;
const { NODE_OPTIONS } = process.env;
const escaped = new Map<unknown, string>();
let guardedEmit: Emit | undefined;
let onMarker: (() => void) | undefined;
const MARKER = new Error('marks the end of the unhandled rejections');

/** Node reports them in order, so one of our own comes last, and no turn of the event loop is needed. */
export function rejectionsReported(): Promise<void> {
  const isWatched = process.emit === guardedEmit && !/unhandled.rejections/.test(`${process.execArgv} ${NODE_OPTIONS}`);
  if (!isWatched) return turn();
  return new NativePromise((resolve) => {
    onMarker = resolve;
    void NativePromise.reject(MARKER);
  });
}

/** How the value got here, if nothing caught it. */
export function takeEscapeRoute(thrown: unknown): string | undefined {
  const route = escaped.get(thrown);
  escaped.clear();
  return route;
}

export function installGuards(outsideTests: (thrown: unknown, during: string) => void): void {
  const emit = process.emit as Emit;
  const listeners = process.listeners.bind(process) as (event: string) => unknown[];
  const listenerCount = (event: string): number => listeners(event).filter((one) => one !== RUNNER_LISTENER).length;

  const blame = (thrown: unknown, route: string): true => {
    const attempt = currentOwner()?.attempt;
    const trial = trialOf(attempt);
    escaped.set(thrown, route);
    if (trial?.host.rules.uncaughtError === 'warn' && !(thrown instanceof ExitError)) {
      const { name, message } = trial.host.describe(thrown, trial.node.site);
      attempt?.warn(`${route}, which the config lets pass: ${name}: ${message}`);
    } else if (attempt) trial?.interrupt(attempt, thrown);
    else outsideTests(thrown, route);
    escaped.clear();
    return true;
  };

  // No listener is added: a test can neither see nor remove this, and one of its own takes the error instead.
  guardedEmit = function (event, ...args) {
    if (args[0] === MARKER) {
      onMarker?.();
      return true;
    }
    if (event === 'uncaughtException' || event === 'unhandledRejection') mendBuiltIns();
    if (event === 'uncaughtException' && listenerCount(event) === 0) return blame(args[0], 'an uncaught exception');
    if (event === 'unhandledRejection' && listenerCount(event) + listenerCount('uncaughtException') === 0) {
      return blame(args[0], 'an unhandled rejection');
    }
    return event === 'rejectionHandled' ? emit.call(this, event, ...args) || true : emit.call(this, event, ...args);
  };
  Object.defineProperty(process, 'emit', { value: guardedEmit, writable: true, configurable: true });

  process.exit = function exit(code?: number | string | null): never {
    const error = new ExitError(`process.exit(${code ?? ''}) was called, which would have ended the run early`);
    Error.captureStackTrace(error, exit);
    // Recorded as well as thrown, so that a `catch` cannot hide it.
    const attempt = originAttempt();
    if (attempt) attempt.record(error);
    else outsideTests(error, 'process.exit');
    throw error;
  };
}

export class ExitError extends Error {
  override name = 'ExitError';
}
