import type { TickMode } from '../api.ts';
import { clockFor, runningClock } from './clock.ts';

/** The methods that move fake time. */
export const timerControls = {
  runAllTimers: (): void => void clockFor('runAllTimers')?.runAll(),
  runOnlyPendingTimers: (): void => void clockFor('runOnlyPendingTimers')?.runToLast(),
  runAllTicks: (): void => clockFor('runAllTicks')?.runMicrotasks(),
  runAllImmediates: (): void => void clockFor('runAllImmediates')?.tick(0),
  advanceTimersByTime: (ms: number): void => void clockFor('advanceTimersByTime')?.tick(ms),
  advanceTimersToNextFrame: (): void => void clockFor('advanceTimersToNextFrame')?.runToFrame(),
  advanceTimersToNextTimer(steps: number = 1): void {
    const clock = clockFor('advanceTimersToNextTimer');
    for (let step = 0; clock && step < steps && clock.countTimers() > 0; step++) {
      clock.next();
      // Others that are due at the same moment.
      clock.tick(0);
    }
  },
  clearAllTimers(): void {
    runningClock()?.reset();
  },
  /** Takes Vitest's `(mode, interval)` or Jest's `({ mode, delta })`. */
  setTimerTickMode(given: TickMode | { mode: TickMode; delta?: number }, interval?: number): void {
    const { mode, delta } = typeof given === 'string' ? { mode: given, delta: interval } : given;
    if (!['manual', 'nextTimerAsync', 'nextAsync', 'interval'].includes(mode)) {
      throw new TypeError(`The tick mode must be manual, nextTimerAsync or interval, not ${mode}`);
    }
    clockFor('setTimerTickMode')?.setTickMode({ mode: mode === 'nextTimerAsync' ? 'nextAsync' : mode, delta });
  },
};

/** The same, letting promises settle between timers. */
export const asyncTimerControls = {
  runAllTimersAsync: async (): Promise<void> => void (await clockFor('runAllTimersAsync')?.runAllAsync()),
  runOnlyPendingTimersAsync: async (): Promise<void> =>
    void (await clockFor('runOnlyPendingTimersAsync')?.runToLastAsync()),
  advanceTimersByTimeAsync: async (ms: number): Promise<void> =>
    void (await clockFor('advanceTimersByTimeAsync')?.tickAsync(ms)),
  async advanceTimersToNextTimerAsync(steps: number = 1): Promise<void> {
    const clock = clockFor('advanceTimersToNextTimerAsync');
    for (let step = 0; clock && step < steps; step++) {
      await clock.nextAsync();
      await clock.tickAsync(0);
      if (clock.countTimers() === 0) break;
    }
  },
};
