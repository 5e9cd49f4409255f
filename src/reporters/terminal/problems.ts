import type { Failure } from '../../protocol/failure.ts';
import type { CapturedOutput, Report, RunError, TestResult } from '../../protocol/results.ts';
import { byFile } from '../results.ts';
import { labelOf } from './text.ts';

/** One block of the report: a test that went wrong, or an error of no one test. */
export interface Problem {
  heading: string;
  /** The id, after the suite's name if there is one. */
  label: string;
  file: string | null;
  suite: string | null;
  failures: Failure[];
  captured: CapturedOutput[];
  test: TestResult | null;
  blockedTests: number;
}

export function unexpectedPass(test: TestResult | null): string {
  return `expected to fail, but passed${test?.reason ? `: ${test.reason}` : ''}`;
}

function ofRunError(error: RunError): Problem {
  const { id, file, suite, titlePath, during, blockedTests, captured = [] } = error;
  const scope = titlePath.length > 0 ? titlePath.join(' > ') : id;
  const where = during === 'loading' ? `loading ${scope}` : `in ${during}${id === 'run' ? '' : ` of ${scope}`}`;
  const heading = labelOf(suite, `ERROR ${where}`);
  return { heading, label: labelOf(suite, id), file, suite, failures: [error], captured, test: null, blockedTests };
}

export function ofTest(test: TestResult, failures: Failure[]): Problem {
  const { id, file, suite, titlePath, status, output } = test;
  const during = failures[0]?.during;
  const prefix = status === 'error' ? `ERROR in ${during ? `${during} of ` : ''}` : '';
  const heading = labelOf(suite, prefix + titlePath.join(' > '));
  const captured = test.captured ?? (output ? [{ phase: 'call', stream: 'stdout', text: output }] : []);
  return { heading, label: labelOf(suite, id), file, suite, failures, captured, test, blockedTests: 0 };
}

/** What there is to show, in source order. A test that an error kept from running is covered by that error. */
export function problemsOf(report: Report): Record<'errors' | 'failures' | 'flaky', Problem[]> {
  const errors = report.errors.map(ofRunError);
  const failures: Problem[] = [];
  const flaky: Problem[] = [];
  const causes = new Set(report.errors.map(({ id }) => id));
  for (const test of report.tests) {
    if (test.status === 'failed' || test.status === 'xpassed') failures.push(ofTest(test, test.errors));
    else if (test.status === 'error') {
      const own = test.errors.filter(({ causedBy }) => causedBy === undefined || !causes.has(causedBy));
      if (own.length > 0) errors.push(ofTest(test, own));
    } else if (test.flaky && test.retries?.[0]?.length) flaky.push(ofTest(test, test.retries[0]));
  }
  return { errors: errors.sort(byFile), failures, flaky };
}
