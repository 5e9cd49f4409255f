import type { Failure } from '../protocol/failure.ts';
import { keyOf, makeId } from '../protocol/ids.ts';
import type { CapturedOutput, Report, RunError, Summary, TestResult } from '../protocol/results.ts';
import { summarize } from './results.ts';
import { failureLines } from './terminal/failure.ts';
import type { Line } from './terminal/line.ts';

/** A test, or a stand-in for an error of no one test, so that a document which lists only tests still shows it. */
export interface Case extends TestResult {
  /** The last title, with what tells it from others of the same title. */
  title: string;
  /** Its own failures, without those that only point to a cause. */
  errors: Failure[];
  /** The errors of a file or a describe that it stands for, or that kept it from running. */
  causes: RunError[];
  standIn: boolean;
}

export interface CaseFile {
  /** `(run)` for the errors of no file. */
  file: string;
  suite: string | null;
  summary: Summary;
  tests: Case[];
  /** What it printed outside any test. */
  captured: CapturedOutput[];
}

export const NO_FILE = '(run)';

function caseOf(test: TestResult, blockers: Map<string, RunError>): Case {
  const causeOf = ({ causedBy }: Failure): RunError | undefined =>
    causedBy === undefined ? undefined : (blockers.get(keyOf(test.suite, causedBy)) ?? blockers.get(causedBy));
  const plainId = makeId(test.file, test.titlePath);
  return {
    ...test,
    title: (test.titlePath.at(-1) ?? '') + (test.id.startsWith(plainId) ? test.id.slice(plainId.length) : ''),
    errors: test.errors.filter((failure) => causeOf(failure) === undefined),
    causes: test.errors.flatMap((failure) => causeOf(failure) ?? []),
    standIn: false,
  };
}

function standInFor(error: RunError, taken: Map<string, number>): Case {
  const key = keyOf(error.suite, `${error.id}\n${error.during}`);
  const nth = (taken.get(key) ?? 0) + 1;
  taken.set(key, nth);
  const title = `(error in ${error.during}${nth > 1 ? `, ${nth}` : ''})`;
  return {
    id: makeId(error.id, [title]),
    file: error.file ?? NO_FILE,
    suite: error.suite,
    titlePath: [...error.titlePath, title],
    title,
    index: 0,
    status: 'error',
    durationMs: 0,
    reason: null,
    errors: [],
    causes: [error],
    standIn: true,
    output: '',
    steps: [],
    attachments: [],
  };
}

/** Every result of the run, by file. */
export function casesByFile(report: Report): CaseFile[] {
  const blocking = report.errors.filter((error) => error.blockedTests > 0).toReversed();
  const blockers = new Map(blocking.map((error) => [keyOf(error.suite, error.id), error]));
  const tests = report.tests.map((test) => caseOf(test, blockers));
  const shown = new Set(tests.flatMap((test) => test.causes));
  const taken = new Map<string, number>();
  const standIns = report.errors.filter((error) => !shown.has(error)).map((error) => standInFor(error, taken));

  const groups = new Map<string, Case[]>(report.files.map(({ suite, file }) => [keyOf(suite, file), []]));
  for (const test of [...tests, ...standIns]) {
    const key = keyOf(test.suite, test.file);
    if (groups.has(key)) groups.get(key)?.push(test);
    else groups.set(key, [test]);
  }
  const results = new Map(report.files.map((result) => [keyOf(result.suite, result.file), result]));
  return [...groups].flatMap(([key, members]) => {
    const [first] = members;
    if (!first) return [];
    const { durationMs = 0, captured = [] } = results.get(key) ?? {};
    return { file: first.file, suite: first.suite, summary: summarize(members, durationMs), tests: members, captured };
  });
}

/** A failure as the terminal shows it. */
export function linesOf(failure: Failure): Line[] {
  const lines = failureLines(failure, { traceback: 'auto', fullTrace: false, width: 80 });
  return lines[0]?.text === '' ? lines.slice(1) : lines;
}

export function failureText(failure: Failure): string {
  return linesOf(failure)
    .map((line) => line.text)
    .join('\n');
}

/** Why a run is red although none of its results is. Null when there is no such reason. */
export function runProblem({ stop, exitCode }: Report, files: CaseFile[]): string | null {
  if (stop !== null) return `the run stopped early: ${stop.message}`;
  if (exitCode === 0 || files.some(({ summary }) => summary.failed + summary.error + summary.xpassed > 0)) return null;
  return files.length === 0 ? 'no tests ran' : `the run ended with exit code ${exitCode}`;
}
