import type { Writable } from 'node:stream';
import { guard, guardLazily, guardPrototype } from './guard.ts';
import { afterEveryFile, cannotUndo, guardSetting } from './hidden-state.ts';
import { guardListeners } from './listeners.ts';
import { bare, each, enumerableKeys, realProcess } from './primordials.ts';

type Variables = Record<string, string | undefined>;

/** The real one. A test may put a plain object in its place, and only this reaches child processes and the time zone. */
const { env } = realProcess;
let baseline: Variables = {};

function readVariables(): Variables {
  const variables: Variables = bare({});
  each(enumerableKeys(env), (name) => (variables[name] = env[name]));
  return variables;
}

/** Returns a function that accepts the variables changed since this call. */
export function markVariables(): () => void {
  const before = readVariables();
  return () => {
    const after = readVariables();
    each(enumerableKeys({ ...before, ...after }), (name) => {
      if (before[name] !== after[name]) baseline[name] = after[name];
    });
  };
}

function restoreVariables(): void {
  for (const name of Object.getOwnPropertyNames(env)) if (baseline[name] === undefined) delete env[name];
  for (const name in baseline) {
    const value = baseline[name];
    if (value !== undefined && env[name] !== value) env[name] = value;
  }
}

function guardFolder(): void {
  const { chdir, cwd } = realProcess;
  const read = (): string | null => {
    try {
      return cwd();
    } catch {
      // The test moved into a folder and deleted it.
      return null;
    }
  };
  guardSetting(read, (folder) => chdir(folder as string));
}

function guardOutput(name: 'stdout' | 'stderr', stream: Writable): void {
  afterEveryFile(() => {
    while (stream.writableCorked > 0) stream.uncork();
    if (stream.writableEnded || stream.destroyed) cannotUndo(`process.${name} was closed`);
  });
}

function guardLoadedProperty(key: string, value: unknown): void {
  if (key === 'allowedNodeEnvironmentFlags') return;
  guard(value, `process.${key}`, 1);
  if (key === 'stdout' || key === 'stderr') guardOutput(key, value as Writable);
  // What was pushed into it, or read from it, cannot be told apart from real input.
  if (key !== 'stdin') return;
  const stdin = value as NodeJS.ReadStream;
  afterEveryFile(() => {
    if (stdin.readableFlowing !== null || stdin.readableLength > 0 || stdin.readableEncoding || stdin.destroyed) {
      cannotUndo('process.stdin was used');
    }
  });
}

export function guardProcess(): void {
  const { umask, hasUncaughtExceptionCaptureCallback, setUncaughtExceptionCaptureCallback } = realProcess;
  const { getuid, geteuid, getgid, getegid, setSourceMapsEnabled } = realProcess;
  baseline = readVariables();
  afterEveryFile(restoreVariables);
  guardPrototype(Object.getPrototypeOf(env));
  guardFolder();
  guardSetting<number>(umask, umask);
  guardSetting(hasUncaughtExceptionCaptureCallback, () => setUncaughtExceptionCaptureCallback(null));
  guardSetting(() => realProcess.sourceMapsEnabled, setSourceMapsEnabled);
  guardSetting(
    () => realProcess.exitCode,
    (code) => (realProcess.exitCode = code),
  );
  guardSetting(
    () => `${getuid?.()} ${geteuid?.()} ${getgid?.()} ${getegid?.()}`,
    () => cannotUndo('the user or group of the process was changed'),
  );
  const ignored = ['_events', '_eventsCount', 'ppid'];
  const shallow = ['env', 'moduleLoadList', 'mainModule', 'config', 'exitCode', 'sourceMapsEnabled', 'channel'];
  guardLazily(realProcess, 'process', { shallow, ignored, seen: guardLoadedProperty });
  guardListeners(realProcess);
  // The console holds the streams already, so a test can reach them without asking `process`.
  void [realProcess.stdout, realProcess.stderr];
}
