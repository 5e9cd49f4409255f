import type { Report, Status, TestResult } from '../../protocol/results.ts';
import { headline } from './failure.ts';
import { type Palette, STATUS_STYLES, type Tone } from './palette.ts';
import { type Problem, type problemsOf, unexpectedPass } from './problems.ts';
import { cut, labelOf, plural, printable, widthOf } from './text.ts';

/** How much of a message is given where lines need not fit the terminal. */
const UNCUT_WIDTH = 1000;

interface Entry {
  word: string;
  tone: Tone;
  label: string;
  message: string;
  /** Kept when the message is cut. */
  tail?: string;
}

/** The letters of `-r`, with `a`, `A` and `N` worked out. */
export function summaryLetters(option: string): Set<string> {
  const sets: Record<string, string> = { a: 'sxXEf', A: 'PpsxXEf', N: '' };
  let letters = '';
  for (const letter of option) letters = sets[letter] ?? letters + letter;
  return new Set(letters);
}

function ofProblem({ label, failures, test, blockedTests }: Problem): Entry {
  const [first] = failures;
  const message = first ? headline(first) : printable(unexpectedPass(test));
  const blocked = blockedTests > 0 ? ` (${plural(blockedTests, 'test')})` : '';
  const tail = failures.length > 1 ? ` (+${failures.length - 1} more)` : blocked;
  const style = test?.flaky ? ({ word: 'FLAKY', tone: 'yellow' } as const) : STATUS_STYLES[test?.status ?? 'error'];
  return { ...style, label, message, tail };
}

function ofTest({ status, suite, id, reason }: TestResult): Entry {
  return { ...STATUS_STYLES[status], label: labelOf(suite, id), message: printable(reason ?? '') };
}

/** What `-r` asks for, with the failures last, where the eye lands. */
export function summaryEntries(report: Report, problems: ReturnType<typeof problemsOf>, letters: Set<string>): Entry[] {
  const having = (letter: string, ...statuses: Status[]): Entry[] =>
    letters.has(letter) ? report.tests.filter(({ status }) => statuses.includes(status)).map(ofTest) : [];
  const failures = problems.failures.filter(
    ({ test }) => letters.has('f') || (letters.has('X') && test?.status === 'xpassed'),
  );
  return [
    ...having('p', 'passed'),
    ...having('s', 'skipped', 'todo'),
    ...having('x', 'xfailed'),
    ...(letters.has('f') ? problems.flaky.map(ofProblem) : []),
    ...(letters.has('E') ? problems.errors.map(ofProblem) : []),
    ...failures.map(ofProblem),
  ];
}

/** A failure's message is cut to fit `width`, or left out. The id is always whole, and so is a reason for skipping. */
export function entryText(entry: Entry, width: number | null, palette: Palette): string {
  const { word, tone, label, tail } = entry;
  const message = entry.message.replaceAll('\t', ' ');
  const fits = width !== null && tail !== undefined;
  const room = fits ? width - widthOf(`${word} ${label} - ${tail}`) : UNCUT_WIDTH;
  const shown = message !== '' && room > 3 ? ` - ${cut(message, room)}${tail ?? ''}` : '';
  return `${palette[tone](word)} ${label}${shown}`;
}
