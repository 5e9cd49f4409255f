import { clearTimeout, setTimeout } from '../host/originals.ts';
import { currentAttempt } from '../tree/current.ts';
import type { Truthy } from './api.ts';
import { runningClock } from './timers/clock.ts';
import type { WaitOptions } from './types.ts';

const DEFAULT_INTERVAL = 50;
const DEFAULT_TIMEOUT = 1000;
/** Thrown to ask for another try without becoming the reason of a timeout. */
const NOT_YET = Symbol('not yet');

/**
 * Calls `work` until it does not throw, in real time; fake timers move on by the interval between tries. When time is
 * up, a try that is under way is either left to `finish` or given up.
 */
export function retryUntil<T>(work: () => T, options: WaitOptions, slowTry: 'finish' | 'give up'): Promise<Awaited<T>> {
  const { interval = DEFAULT_INTERVAL, timeout = DEFAULT_TIMEOUT } = options;
  const attempt = currentAttempt();
  let lastError: unknown = new Error(`Timed out after waiting for ${timeout} ms`);
  let timeIsUp = false;

  return new Promise((resolve, reject) => {
    const deadline = setTimeout(
      () => {
        timeIsUp = true;
        if (slowTry === 'give up') reject(lastError);
      },
      Math.min(timeout, 2 ** 31 - 1),
    );

    async function keepTrying(): Promise<Awaited<T>> {
      for (let isFirst = true; ; isFirst = false) {
        if (!isFirst || slowTry === 'give up') runningClock()?.tick(interval);
        const isLast = timeIsUp;
        try {
          return await work();
        } catch (error) {
          if (error !== NOT_YET) lastError = error;
          if (isLast) throw lastError;
        }
        await new Promise((wake) => setTimeout(wake, Math.min(interval, timeout)));
        // A test that has timed out must not go on moving the next one's clock.
        if (attempt?.state === 'abandoned' || (timeIsUp && slowTry === 'give up')) throw lastError;
      }
    }
    void keepTrying()
      .then(resolve, reject)
      .finally(() => clearTimeout(deadline));
  });
}

function toOptions(options: number | WaitOptions): WaitOptions {
  return typeof options === 'number' ? { timeout: options } : options;
}

export function waitFor<T>(callback: () => T, options: number | WaitOptions = {}): Promise<Awaited<T>> {
  return retryUntil(callback, toOptions(options), 'give up');
}

export async function waitUntil<T>(callback: () => T, options: number | WaitOptions = {}): Promise<Truthy<T>> {
  const outcome = await waitFor(async () => {
    let value: unknown;
    try {
      value = await callback();
    } catch (error) {
      return { error };
    }
    if (!value) throw NOT_YET;
    return { value };
  }, options);
  if ('error' in outcome) throw outcome.error;
  return outcome.value as Truthy<T>;
}
