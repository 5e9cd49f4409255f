import { UsageError } from '../protocol/errors.ts';
import type { Reporter } from '../protocol/events.ts';

const METHODS = ['onEvent', 'onEnd'] as const;

/** Refuses what would report nothing, such as another runner's reporter. */
export function checkReporter(value: unknown, name: string): Reporter {
  const reporter = Object(value) as Record<string, unknown>;
  const present = METHODS.filter((method) => reporter[method] !== undefined);
  if (present.length === 0) throw new UsageError(`${name} has neither onEvent(event) nor onEnd(report); give it one`);
  const wrong = present.find((method) => typeof reporter[method] !== 'function');
  if (wrong) throw new UsageError(`${name}: ${wrong} must be a function`);
  return reporter;
}
