import type { TerminalOptions } from '../../config/run-config.ts';
import { keyOf } from '../../protocol/ids.ts';
import type { CapturedOutput, Report } from '../../protocol/results.ts';
import { blockLines } from './block.ts';
import { failureLines, type FailureStyle, placedHeadline } from './failure.ts';
import { type Line, line } from './line.ts';
import { paint, type Palette } from './palette.ts';
import { type Problem, problemsOf, unexpectedPass } from './problems.ts';
import { type Folding, foldRepeats, unfolded } from './repeats.ts';
import { coverageLines, durationLines, passLines, snapshotLines, warningLines } from './sections.ts';
import { entryText, summaryEntries, summaryLetters } from './short-summary.ts';
import { closingLine } from './summary.ts';
import { cut, printable, rule } from './text.ts';

/** Gives what a file printed outside its tests to the first of its problems that asks. */
function fileOutputs({ files }: Report): (problem: Problem) => CapturedOutput[] {
  const unshown = new Map(files.map(({ suite, file, captured }) => [keyOf(suite, file), captured]));
  return ({ suite, file }) => {
    const key = keyOf(suite, file ?? '');
    const captured = unshown.get(key) ?? [];
    unshown.delete(key);
    return captured;
  };
}

function* problemLines(
  title: string,
  { shown }: Folding,
  outputOf: (problem: Problem) => CapturedOutput[],
  style: FailureStyle,
): Iterable<Line> {
  if (shown.length === 0 || style.traceback === 'no') return;
  yield line('section', rule('=', title, style.width));
  for (const { problem, brief, repeat } of shown) {
    if (style.traceback === 'line') {
      if (problem.failures.length === 0)
        yield line('plain', printable(`${problem.label}: ${unexpectedPass(problem.test)}`));
      for (const failure of problem.failures) yield* failureLines(failure, style);
      continue;
    }
    yield* blockLines(problem, outputOf(problem), brief ? { ...style, traceback: 'short' } : style);
    if (repeat) yield line('note', `${repeat.hidden} more failed in the same way; --tb=long shows each of them.`);
  }
}

/** All that follows the progress lines, one line at a time. */
export function* ending(report: Report, options: TerminalOptions, width: number, palette: Palette): Iterable<string> {
  const { verbosity, traceback, fullTrace, durations } = options;
  const style = { traceback, fullTrace, width };
  const problems = problemsOf(report);
  const letters = summaryLetters(options.summary);
  const fold = (traceback === 'auto' || traceback === 'short') && verbosity < 2 ? foldRepeats : unfolded;
  const errors = fold(problems.errors);
  const failures = fold(problems.failures);
  const outputOf = fileOutputs(report);

  const sections = [
    problemLines('ERRORS', errors, outputOf, style),
    problemLines('FAILURES', failures, outputOf, style),
    problemLines('FLAKY', fold(problems.flaky), () => [], style),
    warningLines(report.warnings, width, verbosity > 0),
    letters.has('P') ? passLines(report.tests, width) : [],
    snapshotLines(report, width, verbosity > 0),
    coverageLines(report, width),
    durations === null ? [] : durationLines(report.tests, durations, width),
  ];
  for (const section of sections) for (const next of section) yield paint(next, palette);

  const entries = summaryEntries(report, problems, letters);
  const isCI = !['', '0', 'false'].includes(process.env.CI ?? '');
  if (entries.length > 0) yield palette.bold(palette.cyan(rule('=', 'short test summary info', width)));
  for (const entry of entries) yield entryText(entry, verbosity >= 2 || isCI ? null : width, palette);
  // After hundreds of ids, the cause itself has left the screen.
  for (const { count, failure } of [...errors.repeats, ...failures.repeats]) {
    yield palette.yellow(cut(`${count} have one cause: ${placedHeadline(failure)}`, width * 2));
  }
  if (report.stop) yield palette.red(rule('!', printable(report.stop.message), width));
  if (verbosity > -2) yield closingLine(report, verbosity < 0 ? null : width, palette);
}
