import type { RunEvent } from '../protocol/events.ts';
import { keyOf } from '../protocol/ids.ts';
import type { FileResult, Report, RunError, TestResult } from '../protocol/results.ts';

interface FileRecord {
  file: string;
  suite: string | null;
  tests: TestResult[];
  errors: RunError[];
  result?: FileResult;
}

function recordsByFile(report: Report): Iterable<FileRecord> {
  const records = new Map<string, FileRecord>();
  function recordOf(file: string, suite: string | null): FileRecord {
    const key = keyOf(suite, file);
    if (!records.has(key)) records.set(key, { file, suite, tests: [], errors: [] });
    return records.get(key) as FileRecord;
  }
  for (const result of report.files) recordOf(result.file, result.suite).result = result;
  for (const test of report.tests) recordOf(test.file, test.suite).tests.push(test);
  for (const error of report.errors) if (error.file !== null) recordOf(error.file, error.suite).errors.push(error);
  return records.values();
}

/** The events of a run, one file after another, that add up to `report` again. */
export function* replay(report: Report): Iterable<RunEvent> {
  yield { type: 'run-start', version: report.version, run: report.run };
  for (const warning of report.warnings) yield { type: 'warning', warning };
  for (const { file, suite, tests, errors, result } of recordsByFile(report)) {
    yield { type: 'file-start', file, suite };
    for (const error of errors) yield { type: 'error', error };
    for (const test of tests) {
      yield { type: 'test-start', id: test.id, file, suite };
      yield { type: 'test-end', test };
    }
    if (result) yield { type: 'file-end', result };
  }
  for (const error of report.errors) if (error.file === null) yield { type: 'error', error };
  const { summary, stop, exitCode, coverage, coverageText } = report;
  yield {
    type: 'run-end',
    durationMs: summary.durationMs,
    stop,
    exitCode,
    ...(coverage && { coverage, coverageText }),
  };
}
