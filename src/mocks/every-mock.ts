import { restoreSpies } from './spy.ts';
import { state } from './state.ts';
import { mockStyle } from './styles.ts';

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
