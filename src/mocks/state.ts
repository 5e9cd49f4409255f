import { RULES, type Rules } from '../protocol/dialects.ts';
import type { MockSettings, Settings } from '../protocol/settings.ts';
import type { MockInstance } from './types.ts';

/** What mocks know about the file that is running. */
interface MockState {
  rules: Rules;
  /** Absent between files. */
  file: Settings | undefined;
  /** The file's, with what `setConfig` has changed. */
  settings: MockSettings | undefined;
  mocks: Set<MockInstance>;
  /** Puts back what each spy and `replaceProperty` replaced, oldest first. */
  restorers: Set<() => void>;
  calls: number;
}

export const state: MockState = {
  rules: RULES.evergreen,
  settings: undefined,
  file: undefined,
  mocks: new Set(),
  restorers: new Set(),
  calls: 0,
};
