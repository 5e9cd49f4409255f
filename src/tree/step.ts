import { inspect } from 'node:util';
import { now } from '../host/originals.ts';
import { MisuseError } from '../protocol/errors.ts';
import type { Step } from '../protocol/results.ts';
import { assertionError, runningTrial } from './context.ts';
import { currentOwner, runAs } from './current.ts';
import { SKIPPED, type OpenStep } from './trial.ts';

/** Runs a named, timed part of a test and gives its value. It fails if `expected` rejects that value. */
export async function step<Value>(
  title: string,
  fn: () => Value,
  expected?: (value: Awaited<Value>) => unknown,
): Promise<Awaited<Value>> {
  if (typeof fn !== 'function' || (expected !== undefined && typeof expected !== 'function')) {
    throw new MisuseError("step() takes a title, a function and maybe a predicate: step('log in', () => …, (x) => …).");
  }
  const trial = runningTrial('step()');
  const owner = currentOwner();
  const outer = owner?.step as OpenStep | undefined;
  const record: Step = { title: String(title), status: 'passed', durationMs: 0, steps: [] };
  const open: OpenStep = { step: record, path: [...(outer?.path ?? []), record.title] };
  const isLeftBehind = owner?.attempt?.state === 'abandoned';
  if (!isLeftBehind) (outer?.step.steps ?? trial.steps).push(record);
  trial.openSteps.add(open);
  const started = now();
  try {
    const attempt = isLeftBehind ? owner.attempt : trial.attempt;
    const value = await runAs({ attempt, lasting: false, step: open }, fn);
    if (expected) await judge(expected, value, record.title);
    return value;
  } catch (thrown) {
    if (thrown !== SKIPPED) record.status = 'failed';
    trial.stepOfThrown ??= new Map();
    if (!trial.stepOfThrown.has(thrown)) trial.stepOfThrown.set(thrown, open.path);
    throw thrown;
  } finally {
    record.durationMs = Math.round((now() - started) * 100) / 100;
    trial.openSteps.delete(open);
  }
}

async function judge<Value>(expected: (value: Value) => unknown, value: Value, title: string): Promise<void> {
  if (await expected(value)) return;
  const shown = inspect(value, { breakLength: Infinity, compact: true, maxStringLength: 200, maxArrayLength: 20 });
  throw assertionError(`step "${title}" gave ${shown.slice(0, 1000)}, which its predicate rejected`, judge);
}
