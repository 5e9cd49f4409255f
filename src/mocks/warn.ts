import { openCollection } from '../tree/collect.ts';
import { currentAttempt } from '../tree/current.ts';

/** Puts a warning in the report, under the test that is running or the file that is loading. */
export function warn(message: string): void {
  const attempt = currentAttempt();
  if (attempt) return attempt.warn(message);
  try {
    openCollection('A warning').warnings.push(message);
  } catch {
    // Neither is under way.
    console.warn(message);
  }
}
