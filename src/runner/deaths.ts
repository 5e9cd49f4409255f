// Says why a worker died, as a failure.
import { DIST_DIR } from '../host/installation.ts';
import { TimeoutError } from '../protocol/errors.ts';
import type { Failure, FailureKind } from '../protocol/failure.ts';
import type { Settings } from '../protocol/settings.ts';
import type { Death } from './worker-process.ts';

const LAST_WORDS = 10;

/** A failure that no code threw. */
export function plainFailure(kind: FailureKind, name: string, message: string, hints: string[] = []): Failure {
  const lines = hints.map((text) => ({ text, role: 'hint' as const }));
  const explanation = [{ text: `${name}: ${message}`, role: 'text' as const }, ...lines];
  return { kind, name, message, location: null, explanation, frames: [] };
}

function spin({ stderr }: Death, what: string, settings: Settings): Failure {
  const message = `${what} never yielded, so its worker was stopped. Is there an endless loop?`;
  const frames = stderr.split('\n').filter((line) => /^\s+at /.test(line) && !line.includes(DIST_DIR));
  if (frames.length === 0) {
    const hint = 'Node could not say where: it may be endless microtasks, or a call that blocks.';
    return plainFailure('timeout', 'TimeoutError', message, [hint]);
  }
  const { mapStack } = require('../compile/source-maps.ts') as typeof import('../compile/source-maps.ts');
  const { describeFailure } = require('../failures/describe.ts') as typeof import('../failures/describe.ts');
  const error = new TimeoutError(message);
  error.stack = mapStack([`TimeoutError: ${message}`, ...frames].join('\n'), settings.modules);
  return describeFailure(error, { root: settings.root, full: false, fullTrace: settings.fullTrace });
}

/** `what` was running: `the test`, `beforeAll`, `the file`. */
export function failureOfDeath(death: Death, what: string, settings: Settings): Failure {
  if (death.cause === 'silent') return spin(death, what, settings);
  const { code, signal, stderr } = death;
  if (/heap out of memory|Allocation failed/.test(stderr)) {
    return plainFailure('crash', 'WorkerCrash', `the worker ran out of memory during ${what}`);
  }
  const how = signal ? `was killed by ${signal}` : `exited with code ${code}`;
  const lastWords = stderr.split('\n').filter(Boolean).slice(-LAST_WORDS);
  return plainFailure(
    'crash',
    'WorkerCrash',
    `the worker ${how} during ${what}`,
    lastWords.map((line) => line.slice(0, 300)),
  );
}
