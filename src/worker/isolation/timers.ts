// Node has no list of its timers, and an async hook would tax every promise, so they are noted as they are made.
import timers from 'node:timers';
import { clearTimeout, setTimeout } from '../../host/originals.ts';
import { isLasting } from '../../tree/current.ts';
import { afterCall, aroundCall } from './intercept.ts';
import { captureOrigin, type Leak, leakAt, type Origin } from './origin.ts';
import { append, each, filter, getPrototypeOf, realGlobal } from './primordials.ts';

/** The fields that Node's timers have had since version 11. An immediate has only the first. */
interface Timer {
  _destroyed: boolean;
  _idleStart: number;
  _idleTimeout?: number;
  _idlePrev: Timer;
  _repeat: number | null;
  _onTimeout?: { name: string };
  hasRef(): boolean;
}

const { clearImmediate } = timers;
const LONGEST_DELAY = 2 ** 31 - 1;
const FIRST_SWEEP = 1024;
let made: { timer: Timer; origin: Origin }[] = [];
let sweepAt = FIRST_SWEEP;

function pending(): typeof made {
  return filter(made, ({ timer }) => !timer._destroyed);
}

function track(timer: Timer): void {
  if (isLasting()) return;
  append(made, { timer, origin: captureOrigin() });
  if (made.length < sweepAt) return;
  made = pending();
  sweepAt = FIRST_SWEEP + made.length * 2;
}

function startProbe(delay: number): Timer {
  return setTimeout(() => {}, delay) as unknown as Timer;
}

function clear(timer: Timer): void {
  if (timer._idleTimeout === undefined) clearImmediate(timer as unknown as NodeJS.Immediate);
  else clearTimeout(timer as unknown as NodeJS.Timeout);
}

/** For calls that keep their timer to themselves. Timers of one delay form a list, so it lands next to a probe. */
function trackHidden(call: () => unknown, args: unknown[]): unknown {
  const delay = args[0];
  const probe = startProbe(typeof delay === 'number' && delay >= 1 && delay <= LONGEST_DELAY ? delay : 1);
  try {
    const result = call();
    if (getPrototypeOf(probe._idlePrev) === getPrototypeOf(probe)) track(probe._idlePrev);
    return result;
  } finally {
    clear(probe);
  }
}

export function trackTimers(): void {
  for (const key of ['setTimeout', 'setInterval', 'setImmediate'] as const) {
    afterCall(timers, key, track);
    realGlobal[key] = timers[key];
  }
}

export function trackPromisedTimers(promises: object): void {
  aroundCall(promises, 'setTimeout', trackHidden);
  aroundCall(getPrototypeOf((promises as { scheduler: object }).scheduler) as object, 'wait', trackHidden);
  // The interval starts when the first value is asked for.
  afterCall<object>(promises, 'setInterval', (ticks, args) =>
    aroundCall(ticks, 'next', (call) => trackHidden(call, args)),
  );
}

export function trackSignalTimers(signalClass: object): void {
  aroundCall(signalClass, 'timeout', trackHidden);
}

/** How long until the last timer that is due within `limit` milliseconds; -1 when there is none. */
export function lastDueWithin(limit: number, options: { intervals: boolean }): number {
  const waiting = pending();
  if (waiting.length === 0) return -1;
  const probe = startProbe(1);
  const loopTime = probe._idleStart;
  clear(probe);
  let last = -1;
  each(waiting, ({ timer }) => {
    if (timer._repeat && !options.intervals) return;
    const left = timer._idleTimeout === undefined ? 0 : timer._idleStart + timer._idleTimeout - loopTime;
    const due = left < 0 ? 0 : left;
    if (due <= limit && due > last) last = due;
  });
  return last;
}

/** Node's `fetch` drives all its time limits from one timer, which it makes once with the global `setTimeout`. */
function isFetchClock(timer: Timer): boolean {
  return !timer.hasRef() && timer._onTimeout?.name === 'onTick' && (timer._idleTimeout as number) <= 1000;
}

function describe(timer: Timer): string {
  if (timer._idleTimeout === undefined) return 'an immediate';
  return `${timer._repeat ? 'an interval' : 'a timer'} of ${timer._idleTimeout} ms`;
}

/** Those that would keep a process alive. */
export function timerLeaks(): Leak[] {
  return pending()
    .filter(({ timer }) => timer.hasRef())
    .map(({ timer, origin }) => leakAt(describe(timer), origin));
}

export function forgetTimers(): void {
  made = [];
  sweepAt = FIRST_SWEEP;
}

export function clearTimers(): void {
  for (const { timer } of pending()) if (!isFetchClock(timer)) clear(timer);
  forgetTimers();
}
