import type { Settings } from '../protocol/settings.ts';
import { moduleMocks } from './modules.ts';
import { restoreSpies } from './spy.ts';
import { state } from './state.ts';
import { unstubAllEnvs, unstubAllGlobals } from './stubs.ts';
import { mockStyle } from './styles.ts';
import { useFakeTimers, useRealTimers } from './timers/clock.ts';

export function clearAllMocks(): void {
  for (const mock of state.mocks) mock.mockClear();
}

export function resetAllMocks(): void {
  for (const mock of state.mocks) mock.mockReset();
}

export function restoreAllMocks(): void {
  restoreSpies();
  if (mockStyle().restoresEvery) for (const mock of state.mocks) mock.mockRestore();
}

export function beginMocks(file: Settings): void {
  Object.assign(state, { file, rules: file.rules, settings: file.mocks });
  if (file.mocks.fakeTimers.enableGlobally) useFakeTimers();
}

export function beforeTestMocks(): void {
  const { settings } = state;
  if (!settings) return;
  if (settings.resetModules) moduleMocks.resetModules();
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
  Object.assign(state, { file: undefined, mocks: new Set(), calls: 0 });
}
