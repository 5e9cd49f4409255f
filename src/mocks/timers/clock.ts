import type { Clock } from '@sinonjs/fake-timers';
import { RealDate } from '../../host/originals.ts';
import { state } from '../state.ts';
import type { FakeTimerOptions } from '../types.ts';
import type { Installation } from './install.ts';

/** `date` is `setSystemTime` without fake timers. */
let installed: (Installation & { scope: 'timers' | 'date' }) | undefined;

const realNow = RealDate.now;

function install(scope: 'timers' | 'date', options: FakeTimerOptions): void {
  const { installClock } = require('./install.ts') as typeof import('./install.ts');
  useRealTimers();
  installed = { ...installClock(options), scope };
}

export function runningClock(): Clock | undefined {
  return installed?.scope === 'timers' ? installed.clock : undefined;
}

/** The clock for a method that needs one. Without fake timers, Jest only warns. */
export function clockFor(method: string): Clock | undefined {
  const clock = runningClock();
  if (clock) return clock;
  const message = `${method} was called, but timers are not faked. Call useFakeTimers() first.`;
  if (state.rules.fakeTimers !== 'jest') throw new Error(message);
  console.warn(message);
  return undefined;
}

export function useFakeTimers(given: FakeTimerOptions | 'modern' | 'legacy' = {}): void {
  const options = typeof given === 'string' ? { legacyFakeTimers: given === 'legacy' } : given;
  // Vitest goes on from the faked time, and Jest starts again from the real one.
  if (state.rules.fakeTimers === 'jest') useRealTimers();
  const merged: FakeTimerOptions = { ...state.settings?.fakeTimers, ...options };
  install('timers', { ...merged, now: merged.now ?? Date.now() });
}

export function useRealTimers(): void {
  installed?.uninstall();
  installed = undefined;
}

export function setSystemTime(time: number | string | Date = realNow()): void {
  const now = new RealDate(time).getTime();
  if (Number.isNaN(now)) throw new TypeError(`setSystemTime needs a date, but got ${String(time)}`);
  if (installed) installed.clock.setSystemTime(now);
  else if (state.rules.fakeTimers === 'jest') clockFor('setSystemTime');
  else install('date', { now, toFake: ['Date'] });
}

export function getMockedSystemTime(): Date | null {
  return installed ? new RealDate(installed.clock.now) : null;
}

export function getRealSystemTime(): number {
  return realNow();
}
