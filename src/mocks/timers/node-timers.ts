// The functions that Node's own modules, and libraries that want real time, schedule their work with.
import timers from 'node:timers';
import timerPromises from 'node:timers/promises';
import { isDependency } from '../../host/paths.ts';
import { exportChanged } from '../../modules/namespace.ts';
import { state } from '../state.ts';
import type { Procedure } from '../types.ts';

type Functions = Record<string, Procedure>;

export const TIMERS = ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'setImmediate', 'clearImmediate'];

const SHARED = [
  [process, ['nextTick']],
  [globalThis, ['queueMicrotask']],
  [timers, TIMERS],
  [timerPromises, ['setTimeout', 'setInterval', 'setImmediate']],
] as unknown as [Functions, string[]][];

function callerOf(callee: Procedure): string {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: string } = {};
  // The nearest frame may be a built-in with no file, as in `new Promise(setImmediate)`.
  Error.stackTraceLimit = 2;
  Error.prepareStackTrace = (_, sites) => sites[0]?.getFileName() ?? sites[1]?.getFileName();
  try {
    Error.captureStackTrace(holder, callee);
    return holder.stack ?? '';
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

/** A sleep that ends when either fake or real time has passed. */
function onBothClocks(fakeSleep: Procedure, realTimeout: Procedure): Procedure {
  return (delay, value, options) =>
    new Promise((resolve, reject) => {
      const timer: NodeJS.Timeout = realTimeout(resolve, delay, value);
      if (options?.ref === false) timer.unref();
      fakeSleep(delay, value, options)
        .then(resolve, reject)
        .finally(() => timer.close());
    });
}

/** Runs `install`, then gives real time back to the callers that need it. Returns what to call after uninstalling. */
export function keepingNodeReal(install: () => void): () => void {
  const realTimeout = timers.setTimeout as Procedure;
  const before = SHARED.flatMap(([holder, keys]) =>
    keys.map((key) => ({ holder, key, real: holder[key] as Procedure })),
  );
  install();
  const faked = before.filter(({ holder, key, real }) => holder[key] !== real);
  // Jest and Vitest fake neither module, and suites written for them use both to wait in real time.
  const expectsReal = state.rules.face === 'jest' || state.rules.face === 'vitest';
  let isInstalled = true;

  for (const { holder, key, real } of faked) {
    const isModule = (holder as object) === timers || (holder as object) === timerPromises;
    const isImmediate = isModule && key.endsWith('Immediate');
    const isSleep = (holder as object) === timerPromises && key === 'setTimeout';
    const installed = holder[key] as Procedure;
    const fake = expectsReal && isSleep ? onBothClocks(installed, realTimeout) : installed;
    // React's `act`, for one, takes `setImmediate` from the module to get past fake timers.
    const sparesDependencies = isImmediate || (isModule && expectsReal);

    // A module that keeps this function gets real time back with everyone else.
    function schedule(this: unknown, ...args: unknown[]): unknown {
      const caller = isInstalled ? callerOf(schedule) : 'node:';
      const isReal = caller.startsWith('node:') || (sparesDependencies && isDependency(caller));
      return Reflect.apply(isReal ? real : fake, this, args);
    }
    holder[key] = expectsReal && isImmediate ? real : Object.assign(schedule, installed);
    exportChanged(holder, key);
  }

  return () => {
    isInstalled = false;
    for (const { holder, key } of faked) exportChanged(holder, key);
  };
}
