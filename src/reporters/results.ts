import type { RunEvent } from '../protocol/events.ts';
import { EXIT } from '../protocol/exit-codes.ts';
import { REPORT_VERSION, STATUSES } from '../protocol/results.ts';
import type { FileResult, Report, RunError, RunInfo, Summary, TestResult, Warning } from '../protocol/results.ts';

export interface Results {
  add(event: RunEvent): void;
  /** What the events so far add up to. Until `run-end` has come, the exit code is not that of a passing run. */
  report(): Report;
}

function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

/** Path order that is the same in every locale. What belongs to no file comes first. */
export function byFile(a: Pick<RunError, 'file' | 'suite'>, b: Pick<RunError, 'file' | 'suite'>): number {
  return compareText(a.file ?? '', b.file ?? '') || compareText(a.suite ?? '', b.suite ?? '');
}

export function summarize(tests: Iterable<Pick<TestResult, 'status'>>, durationMs: number): Summary {
  const summary = { ...Object.fromEntries(STATUSES.map((status) => [status, 0])), durationMs } as Summary;
  for (const { status } of tests) summary[status]++;
  return summary;
}

/** Puts `test` in the place of its earlier result. */
export function amend(tests: TestResult[], test: TestResult): void {
  const at = tests.findLastIndex(({ id, suite }) => id === test.id && suite === test.suite);
  tests[at === -1 ? tests.length : at] = test;
}

/** Adds events up. The order in which the workers finished leaves no trace in the report. */
export function createResults(): Results {
  const tests: TestResult[] = [];
  const errors: RunError[] = [];
  const files: FileResult[] = [];
  const warnings = new Map<string, Warning>();
  let run: RunInfo | undefined;
  let end: Extract<RunEvent, { type: 'run-end' }> | undefined;

  function add(event: RunEvent): void {
    if (event.type === 'test-end') tests.push(event.test);
    else if (event.type === 'test-amended') amend(tests, event.test);
    else if (event.type === 'error') errors.push(event.error);
    else if (event.type === 'warning') warnings.set(`${event.warning.id}\n${event.warning.message}`, event.warning);
    else if (event.type === 'file-end') files.push(event.result);
    else if (event.type === 'run-start') run = event.run;
    else if (event.type === 'run-end') end = event;
  }

  function report(): Report {
    if (!run) throw new Error('there is no report before the run-start event');
    const stop = end?.stop ?? null;
    return {
      version: REPORT_VERSION,
      summary: summarize(tests, end?.durationMs ?? 0),
      tests: tests.toSorted((a, b) => byFile(a, b) || a.index - b.index),
      errors: errors.toSorted(byFile),
      warnings: [...warnings.values()].sort((a, b) => compareText(a.id ?? '', b.id ?? '')),
      files: files.toSorted(byFile),
      run,
      interrupted: stop?.cause === 'interrupted',
      stop,
      exitCode: end?.exitCode ?? EXIT.internal,
      ...(end?.coverage && { coverage: end.coverage, coverageText: end.coverageText }),
    };
  }

  return { add, report };
}
