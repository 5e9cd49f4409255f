import { align, type Run } from './align.ts';
import { escapeString, shorten, showInvisible, wholeIndex, widthOf } from './characters.ts';
import { folded, row, type Rows } from './rows.ts';

/** Characters kept on each side of a change in a long line. */
const MARGIN = 30;
const MAX_LINE = 100;
/** A block of changed lines is shown this many at a time, so that a cut never leaves only one side. */
const BLOCK = 10;

export interface Surround {
  depth: number;
  before: string;
  after: string;
}

export function commonStart(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a.charCodeAt(length) === b.charCodeAt(length)) length++;
  return wholeIndex(a, length);
}

function commonEnd(a: string, b: string, start: number): number {
  let length = 0;
  const most = Math.min(a.length, b.length) - start;
  while (length < most && a.charCodeAt(a.length - 1 - length) === b.charCodeAt(b.length - 1 - length)) length++;
  return wholeIndex(a, a.length - length) < a.length - length ? length - 1 : length;
}

/** Two lines, one above the other, cut to the part that changed, with `^` under it unless that is all of them. */
export function* changedLine(
  expected: string,
  received: string,
  around: Surround,
  show: (text: string) => string,
): Rows {
  const start = commonStart(expected, received);
  const end = commonEnd(expected, received, start);
  const isLong = Math.max(expected.length, received.length) > MAX_LINE;
  const from = isLong && start > MARGIN + 3 ? wholeIndex(expected, start - MARGIN) : 0;
  const lead = around.before + (from > 0 ? '...' : '') + show(expected.slice(from, start));
  const onlyRemoved = received.length === start + end;
  for (const [sign, text] of [
    ['-', expected],
    ['+', received],
  ] as const) {
    const to = isLong ? wholeIndex(text, Math.min(text.length - end + MARGIN, from + MAX_LINE)) : text.length;
    const changed = show(text.slice(start, Math.min(text.length - end, to)));
    const rest = show(text.slice(text.length - end, to)) + (to < text.length ? '...' : '');
    yield row(sign, around.depth, markTrailing(lead + changed + rest + around.after));
    const pointed = start + end > 0 && sign === (onlyRemoved ? '-' : '+');
    if (pointed) yield row('?', around.depth, ' '.repeat(widthOf(lead)) + '^'.repeat(Math.max(widthOf(changed), 1)));
  }
}

function markTrailing(line: string): string {
  const kept = line.trimEnd();
  return kept + '·'.repeat(line.length - kept.length);
}

function showLine(line: string): string {
  return showInvisible(shorten(line, MAX_LINE));
}

function areAlike(a: string, b: string): boolean {
  const start = commonStart(a, b);
  const indent = Math.min(start, a.length - a.trimStart().length);
  return (start - indent + commonEnd(a, b, start)) * 2 >= Math.min(a.length, b.length) - indent;
}

function* changedBlock(removed: string[], added: string[], depth: number): Rows {
  const paired = removed.length === added.length && removed.every((line, at) => areAlike(line, added[at] ?? ''));
  if (paired || (removed.length === 1 && added.length === 1 && (added[0] ?? '').length > MAX_LINE)) {
    const around = { depth, before: '', after: '' };
    for (const [at, line] of removed.entries()) yield* changedLine(line, added[at] ?? '', around, showInvisible);
    return;
  }
  const whole = (line: string): string => (line === '' ? '(empty line)' : markTrailing(showLine(line)));
  for (const line of removed) yield row('-', depth, whole(line));
  for (const line of added) yield row('+', depth, whole(line));
}

function* changedRun(expected: string[], received: string[], run: Run, depth: number): Rows {
  for (let done = 0; done < Math.max(run.removed, run.added); done += BLOCK) {
    const removed = expected.slice(run.expected + done, run.expected + Math.min(done + BLOCK, run.removed));
    const added = received.slice(run.received + done, run.received + Math.min(done + BLOCK, run.added));
    yield* changedBlock(removed, added, depth);
  }
}

function* diffLines(expectedText: string, receivedText: string, depth: number): Rows {
  const [expected, received] = [expectedText.split('\n'), receivedText.split('\n')];
  if (expected.at(-1) === '' && received.at(-1) === '') for (const lines of [expected, received]) lines.pop();
  const runs = align(expected.length, received.length, (a, b) => expected[a] === received[b]);
  for (const run of runs) {
    const stretch = { length: run.added, first: run === runs[0], last: run === runs.at(-1), depth, noun: 'line' };
    if (run.same) yield* folded(stretch, (index) => showLine(received[run.received + index] ?? ''));
    else yield* changedRun(expected, received, run, depth);
  }
}

export function isMultiLine(expected: string, received: string): boolean {
  return [expected, received].some((text) => text.slice(0, -1).includes('\n'));
}

export function* diffText(expected: string, received: string, { depth, before, after }: Surround): Rows {
  if (!isMultiLine(expected, received)) {
    yield* changedLine(expected, received, { depth, before: `${before}'`, after: `'${after}` }, escapeString);
  } else if (depth === 0) yield* diffLines(expected, received, 0);
  else {
    yield row(' ', depth, `${before}\``);
    yield* diffLines(expected, received, depth + 1);
    yield row(' ', depth, `\`${after}`);
  }
}
