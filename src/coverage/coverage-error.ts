import type { RunError } from '../protocol/results.ts';

/** An error of the run as a whole, which fails it. */
export function coverageError(message: string): RunError {
  return {
    kind: 'assertion',
    name: 'CoverageError',
    message,
    location: null,
    explanation: [{ text: message, role: 'text' }],
    frames: [],
    id: 'run',
    file: null,
    suite: null,
    titlePath: [],
    during: 'coverage',
    blockedTests: 0,
  };
}
