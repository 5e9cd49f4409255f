import type { Attachment, CapturedOutput, Step } from '../../protocol/results.ts';
import { failureLines, type FailureStyle } from './failure.ts';
import { type Line, line } from './line.ts';
import { type Problem, unexpectedPass } from './problems.ts';
import { plural, printable, printableLines, rule, seconds } from './text.ts';

const PHASES = ['setup', 'call', 'teardown'] as const;
const STREAMS = ['stdout', 'stderr'] as const;
/** A test's further failures go without listings, which would repeat the same function. */
const MAX_LISTINGS = 3;

function* part(title: string, texts: Iterable<string>, width: number): Iterable<Line> {
  yield line('plain', rule('-', title, width));
  for (const text of texts) yield line('plain', text);
}

function* streamLines(captured: CapturedOutput[], when: string, width: number): Iterable<Line> {
  for (const stream of STREAMS) {
    const text = captured.map((output) => (output.stream === stream ? output.text : '')).join('');
    if (text !== '') yield* part(`Captured ${stream} ${when}`, printableLines(text.replace(/\r?\n$/, '')), width);
  }
}

export function* capturedLines(captured: CapturedOutput[], width: number): Iterable<Line> {
  for (const phase of PHASES)
    yield* streamLines(
      captured.filter((output) => output.phase === phase),
      phase,
      width,
    );
}

function* stepTexts(steps: Step[], indent = ''): Iterable<string> {
  for (const { title, status, durationMs, steps: inner } of steps) {
    yield `${status === 'failed' ? 'FAILED' : 'passed'} ${indent}${printable(title)} (${seconds(durationMs)})`;
    yield* stepTexts(inner, `${indent}  `);
  }
}

function attachmentText({ name, contentType, encoding, body }: Attachment): string {
  const bytes = Buffer.byteLength(body, encoding);
  const size = bytes < 1024 ? plural(bytes, 'byte') : `${(bytes / 1024).toFixed(1)} KB`;
  const isOneLine = encoding === 'utf8' && /^.{1,200}$/.test(body);
  return printable(isOneLine ? `${name}: ${body}` : `${name} (${contentType}, ${size})`);
}

function* failuresOf({ failures, test }: Problem, style: FailureStyle): Iterable<Line> {
  if (failures.length === 0) yield line('error', printable(`E   ${unexpectedPass(test)}`));
  for (const [at, failure] of failures.entries()) {
    // The heading of an error already says what the first one happened in.
    const during = test && failure.during && (at > 0 || test.status !== 'error') ? `in ${failure.during}` : '';
    const number = failures.length > 1 ? `failure ${at + 1} of ${failures.length}` : '';
    const title = [number, during].filter(Boolean).join(', ');
    if (title !== '') yield line('note', rule('-', printable(title), style.width));
    const isBrief = at >= MAX_LISTINGS && style.traceback === 'auto';
    yield* failureLines(failure, isBrief ? { ...style, traceback: 'short' } : style);
  }
}

function* notes({ blockedTests, test }: Problem): Iterable<Line> {
  if (blockedTests > 0) yield line('note', `${plural(blockedTests, 'test')} did not run because of this.`);
  const attempts = (test?.retries?.length ?? 0) + 1;
  if (attempts === 1) return;
  const story = test?.flaky ? `Passed on attempt ${attempts}; this is its first failure.` : undefined;
  yield line('note', story ?? `This is the last of ${attempts} attempts.`);
}

/** A problem under its heading. `fileOutput` is what its file printed outside any test. */
export function* blockLines(problem: Problem, fileOutput: CapturedOutput[], style: FailureStyle): Iterable<Line> {
  const { test, captured } = problem;
  const { width } = style;
  yield line(test?.flaky ? 'note' : 'heading', rule('_', problem.heading, width));
  yield* failuresOf(problem, style);
  yield* notes(problem);
  // An error's own output is the part of its file's that led up to it.
  if (!test) return yield* capturedLines(captured.length > 0 ? captured : fileOutput, width);
  if (test.steps.length > 0 && !test.flaky) yield* part('Steps', stepTexts(test.steps), width);
  yield* streamLines(fileOutput, 'outside any test', width);
  yield* capturedLines(captured, width);
  if (test.attachments.length > 0) yield* part('Attachments', test.attachments.map(attachmentText), width);
}
