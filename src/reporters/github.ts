import { resolve } from 'node:path';
import { projectPath } from '../host/paths.ts';
import type { Reporter } from '../protocol/events.ts';
import type { Report, Stream } from '../protocol/results.ts';
import { fileSink, finishWith, streamSink } from './sink.ts';
import { failureLines } from './terminal/failure.ts';
import { problemsOf, type Problem, unexpectedPass } from './terminal/problems.ts';
import { printable, printableLines } from './terminal/text.ts';

export interface GithubOptions {
  path?: string | null;
  stream?: Stream;
  /** The project's root; the working directory by default. */
  root?: string;
}

const MAX_MESSAGE_LINES = 60;

type Properties = Record<string, string | number | undefined>;

function command(name: 'error' | 'warning', properties: Properties, message: string): string {
  const pairs = Object.entries(properties)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`);
  return `::${name} ${pairs.join(',')}::${message.replace(/[%\r\n]/g, encodeURIComponent)}\n`;
}

function* annotate(problem: Problem, level: 'error' | 'warning', pathOf: (file: string) => string): Iterable<string> {
  const title = printable(level === 'warning' ? `flaky: ${problem.label}` : problem.label);
  const file = problem.file === null ? undefined : pathOf(problem.file);
  if (problem.failures.length === 0) yield command(level, { file, title }, printable(unexpectedPass(problem.test)));
  for (const failure of problem.failures) {
    const { location } = failure;
    const place = location ? { file: pathOf(location.file), line: location.line, col: location.column } : { file };
    const lines = failureLines(failure, { traceback: 'short', fullTrace: false, width: 80 }).map(({ text }) => text);
    if (lines.length > MAX_MESSAGE_LINES) lines.splice(MAX_MESSAGE_LINES, Infinity, '... the rest is in the log');
    yield command(level, { ...place, title }, lines.join('\n').trim());
  }
}

function* annotations(report: Report, root: string): Iterable<string> {
  // GitHub wants paths from the top of the repository, of which the project may be one package.
  const workspace = process.env.GITHUB_WORKSPACE || root;
  const pathOf = (file: string): string => projectPath(workspace, resolve(root, file));
  const { errors, failures, flaky } = problemsOf(report);
  for (const problem of [...errors, ...failures]) yield* annotate(problem, 'error', pathOf);
  for (const problem of flaky) yield* annotate(problem, 'warning', pathOf);
  if (report.stop && report.stop.cause !== 'maxfail') {
    yield command('error', { title: 'The run did not finish' }, printableLines(report.stop.message).join('\n'));
  }
}

/** Writes each failure as a GitHub Actions annotation on the line that failed. */
export function githubReporter({ path, stream = 'stdout', root = process.cwd() }: GithubOptions = {}): Reporter {
  return { onEnd: (report) => finishWith(path ? fileSink(path) : streamSink(stream), annotations(report, root)) };
}
