// Turns what would end the process into a failure of whoever caused it.
import { currentOwner, originAttempt } from '../tree/current.ts';
import { trialOf } from '../tree/trial.ts';

type Emit = (this: unknown, event: string | symbol, ...args: unknown[]) => boolean;

const escaped = new Map<unknown, string>();

/** How the value got here, if nothing caught it. */
export function takeEscapeRoute(thrown: unknown): string | undefined {
  const route = escaped.get(thrown);
  escaped.clear();
  return route;
}

export function installGuards(outsideTests: (thrown: unknown, during: string) => void): void {
  const emit = process.emit as Emit;
  const listenerCount = process.listenerCount.bind(process);

  const blame = (thrown: unknown, route: string): true => {
    const attempt = currentOwner()?.attempt;
    escaped.set(thrown, route);
    if (attempt) trialOf(attempt)?.interrupt(attempt, thrown);
    else outsideTests(thrown, route);
    escaped.clear();
    return true;
  };

  // No listener is added: a test can neither see nor remove this, and one of its own takes the error instead.
  const guardedEmit: Emit = function (event, ...args) {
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
