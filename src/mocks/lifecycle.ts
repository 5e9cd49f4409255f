import type { Settings } from '../protocol/settings.ts';
import { clearAllMocks, resetAllMocks, restoreAllMocks } from './every-mock.ts';
import { mock } from './mock.ts';
import { pristine } from './pristine.ts';
import { restoreSpies } from './spy.ts';
import { state } from './state.ts';
import { unstubAllEnvs, unstubAllGlobals } from './stubs.ts';
import { useFakeTimers, useRealTimers } from './timers/clock.ts';

const resetMockApi = pristine(mock);

export function beginMocks(file: Settings): void {
  Object.assign(state, { file, rules: file.rules, settings: file.mocks });
  if (file.mocks.fakeTimers.enableGlobally) useFakeTimers();
}

export function beforeTestMocks(): void {
  const { settings } = state;
  if (!settings) return;
  if (settings.resetModules) mock.resetModules();
  if (settings.restore) restoreAllMocks();
  if (settings.reset) resetAllMocks();
  if (settings.clear) clearAllMocks();
  if (settings.unstubEnvs) unstubAllEnvs();
  if (settings.unstubGlobals) unstubAllGlobals();
}

export function endMocks(): void {
  restoreSpies();
  unstubAllGlobals();
  unstubAllEnvs();
  useRealTimers();
  resetMockApi();
  Object.assign(state, { file: undefined, mocks: new Set(), calls: 0 });
}
