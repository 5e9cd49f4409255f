import { currentAttempt } from '../tree/current.ts';
import { file, tallyOf } from './state.ts';

/** Libraries made for Jest, and its own `expect` package, look for its state on this global. */
export function installJestRegistry(): void {
  const state = {
    suppressedErrors: [],
    numPassingAsserts: 0,
    get assertionCalls(): number {
      const attempt = currentAttempt();
      return attempt ? tallyOf(attempt).calls : 0;
    },
    set assertionCalls(calls: number) {
      const attempt = currentAttempt();
      if (attempt) tallyOf(attempt).calls = calls;
    },
  };
  const value = { state, matchers: Object.create(null), customEqualityTesters: file.testers };
  Reflect.defineProperty(globalThis, Symbol.for('$$jest-matchers-object'), { value, configurable: true });
}
