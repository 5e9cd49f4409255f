import { MisuseError } from '../protocol/errors.ts';
import type { MockSettings } from '../protocol/settings.ts';
import { setFileDefaults } from '../tree/collect.ts';
import { fn, isMockFunction } from './function.ts';
import { clearAllMocks, resetAllMocks, restoreAllMocks } from './every-mock.ts';
import { moduleMocks } from './modules.ts';
import { replaceProperty, spyOn } from './spy.ts';
import { state } from './state.ts';
import { stubEnv, stubGlobal, unstubAllEnvs, unstubAllGlobals } from './stubs.ts';
import * as time from './timers/clock.ts';
import { asyncTimerControls, timerControls } from './timers/controls.ts';
import type { MockApi, RuntimeConfig } from './api.ts';
import { waitFor, waitUntil } from './wait.ts';
import { warn } from './warn.ts';

const MOCK_OPTIONS = {
  clearMocks: 'clear',
  mockReset: 'reset',
  restoreMocks: 'restore',
  unstubEnvs: 'unstubEnvs',
  unstubGlobals: 'unstubGlobals',
  fakeTimers: 'fakeTimers',
} satisfies Record<string, keyof MockSettings>;

function setConfig({ testTimeout, hookTimeout, ...rest }: RuntimeConfig): void {
  if (testTimeout !== undefined) setFileDefaults({ timeout: testTimeout });
  if (hookTimeout !== undefined) setFileDefaults({ hookTimeout });
  for (const [option, value] of Object.entries(rest)) {
    const key = MOCK_OPTIONS[option as keyof typeof MOCK_OPTIONS] as string | undefined;
    if (key === undefined) warn(`setConfig cannot change ${option}, which keeps its value from the config.`);
    else if (state.file) state.settings = { ...(state.settings as MockSettings), [key]: value };
  }
}

function resetConfig(): void {
  if (!state.file) return;
  state.settings = state.file.mocks;
  setFileDefaults({ timeout: state.file.timeout, hookTimeout: state.file.hookTimeout });
}

function wholeNumber(method: string, value: number): number {
  if (Number(value) >= 0) return Number(value);
  throw new MisuseError(`${method} needs a number that is not negative, but got ${String(value)}.`);
}

/** Makes each method give `mock` back, so that calls can be chained. */
function chained<T extends Record<string, (...args: never[]) => unknown>>(methods: T): object {
  const entries = Object.entries(methods).map(([name, method]) => [
    name,
    (...args: never[]) => {
      const result = method(...args);
      return result instanceof Promise ? result.then(() => mock) : mock;
    },
  ]);
  return Object.fromEntries(entries);
}

/** Functions, spies, modules and timers. `vi` and `jest` are this same object. */
export const mock = {
  ...moduleMocks,
  fn,
  spyOn,
  replaceProperty,
  isMockFunction,
  mocked: (value: unknown) => value,
  defineHelper: (helper: unknown) => helper,
  waitFor,
  waitUntil,
  isFakeTimers: () => time.runningClock() !== undefined,
  getTimerCount: () => time.clockFor('getTimerCount')?.countTimers() ?? 0,
  getMockedSystemTime: time.getMockedSystemTime,
  getRealSystemTime: time.getRealSystemTime,
  now: () => time.runningClock()?.now ?? Date.now(),
  getSeed: () => state.file?.seed ?? 0,
  isEnvironmentTornDown: () => state.file === undefined,
  ...chained({
    ...timerControls,
    ...asyncTimerControls,
    useFakeTimers: time.useFakeTimers,
    useRealTimers: time.useRealTimers,
    setSystemTime: time.setSystemTime,
    clearAllMocks,
    resetAllMocks,
    restoreAllMocks,
    stubEnv,
    stubGlobal,
    unstubAllEnvs,
    unstubAllGlobals,
    setConfig,
    resetConfig,
    setTimeout(ms: number) {
      const timeout = wholeNumber('setTimeout', ms);
      setFileDefaults({ timeout, hookTimeout: timeout });
    },
    retryTimes(count: number, options?: { waitBeforeRetry?: number }) {
      if (options?.waitBeforeRetry) warn('waitBeforeRetry is not supported: a test is retried at once.');
      setFileDefaults({ retry: wholeNumber('retryTimes', count) });
    },
  }),
} as unknown as MockApi;
