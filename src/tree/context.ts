// The argument of tests and hooks.
import { MisuseError } from '../protocol/errors.ts';
import type { AttachmentSource } from '../protocol/plugins.ts';
import { currentAttempt, originAttempt } from './current.ts';
import { siteOf, type UserFunction } from './nodes.ts';
import { showInTask, taskOf } from './task.ts';
import { SKIPPED, trialOf, type Trial, type Work } from './trial.ts';

export type Context = Record<string, unknown>;

export function assertionError(message: string, above: UserFunction): Error {
  const error = Object.assign(new Error(message), { name: 'AssertionError', showDiff: false });
  Error.captureStackTrace(error, above);
  return error;
}

export function skipTrial(trial: Trial, reason?: string): never {
  trial.cutShort ??= { by: 'skip', reason: reason ?? null };
  throw SKIPPED;
}

export function runningTrial(what: string): Trial {
  const trial = trialOf(currentAttempt());
  if (!trial) throw new MisuseError(`${what} can only be called inside a test or a hook.`);
  return trial;
}

export function onFinished(trial: Trial, callback: (context: Context) => unknown, timeout?: number): void {
  if (typeof callback !== 'function') throw new MisuseError('onFinished() takes a function.');
  trial.teardowns.push({
    during: 'onFinished',
    timeout: timeout ?? trial.host.settings.hookTimeout,
    site: siteOf(onFinished),
    run: () => callback(contextOf(trial)),
  });
}

export function onFailed(trial: Trial, callback: (context: Context) => unknown, timeout?: number): void {
  onFinished(trial, (context) => (trial.failures.length > 0 ? callback(context) : undefined), timeout);
  (trial.teardowns.at(-1) as Work).during = 'onTestFailed';
}

export function attach(trial: Trial, name: string, source: AttachmentSource, contentType?: string): void {
  trial.attachments.push(trial.host.attachment(name, source, contentType));
}

function temporaryFolder(trial: Trial): string {
  const { path, remove } = trial.host.makeTemporaryFolder();
  // It goes last, after every fixture that may still hold a file in it.
  trial.teardowns.unshift({ during: 'fixture tmpDir', timeout: 0, site: trial.node.site, run: remove });
  return path;
}

export function setMember(context: object, name: string, value: unknown): void {
  Object.defineProperty(context, name, { value, writable: true, enumerable: true, configurable: true });
}

/** A member that is made when it is first read. */
export function setLazyMember(context: object, name: string, make: () => unknown, enumerable = false): void {
  const keep = (value: unknown): unknown => (setMember(context, name, value), value);
  Object.defineProperty(context, name, { get: () => keep(make()), set: keep, enumerable, configurable: true });
}

function createContext(trial: Trial): Context {
  const { node, host } = trial;
  const context = (): never => {
    throw new MisuseError(
      host.rules.doneCallback === 'named'
        ? "The test's argument is not a callback. Name the parameter `done` to get one, or return a promise."
        : "The test's argument is not a callback. Return a promise instead.",
    );
  };
  const fail = (message: unknown = 'fail() was called'): never => {
    const error = assertionError(String(message), fail);
    // Recorded first, so that a `catch` in the test cannot turn it into a pass.
    (originAttempt() ?? trial.attempt).record(error);
    throw error;
  };
  const error = (message: unknown): void =>
    (originAttempt() ?? trial.attempt).record(assertionError(String(message), error));
  const skip = (first?: unknown, reason?: string): void => {
    if (first !== false) skipTrial(trial, typeof first === 'string' ? first : reason);
  };
  Object.assign(context, {
    skip,
    fail,
    error,
    attach: attach.bind(null, trial),
    async annotate(message: string, given?: unknown): Promise<object> {
      const annotation = { message, type: typeof given === 'string' ? given : 'notice' };
      attach(trial, annotation.type, message);
      taskOf(node).annotations.push(annotation);
      return annotation;
    },
    onFinished: onFinished.bind(null, trial),
    onTestFinished: onFinished.bind(null, trial),
    onTestFailed: onFailed.bind(null, trial),
    shared: node.kind === 'test' ? node.parent.shared : node.shared,
  });
  setLazyMember(context, 'signal', () => trial.signal, true);
  setLazyMember(context, 'expect', () => host.expectFor(trial.attempt));
  setLazyMember(context, 'tmpDir', () => temporaryFolder(trial));
  setLazyMember(context, 'task', () => taskOf(node), true);
  showInTask(trial, context);
  return context as unknown as Context;
}

export function contextOf(trial: Trial): Context {
  return (trial.context ??= createContext(trial));
}
