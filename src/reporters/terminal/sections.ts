import type { Report, SnapshotSummary, TestResult, Warning } from '../../protocol/results.ts';
import { capturedLines } from './block.ts';
import { BLANK, type Line, line } from './line.ts';
import { ofTest } from './problems.ts';
import { labelOf, plural, printable, printableLines, rule, seconds } from './text.ts';

/** How many ids of one warning, or obsolete keys of one file, are listed without `-v`. */
const MAX_LISTED = 10;

function listed(texts: string[], indent: string, verbose: boolean): Line[] {
  const shown = verbose ? texts : texts.slice(0, MAX_LISTED);
  const lines = shown.map((text) => line('plain', indent + printable(text)));
  const rest = texts.length - shown.length;
  return rest > 0 ? [...lines, line('note', `${indent}... and ${rest} more (-v lists them all)`)] : lines;
}

/** Each message once, under the ids that it is about. */
export function* warningLines(warnings: Warning[], width: number, verbose: boolean): Iterable<Line> {
  if (warnings.length === 0) return;
  const idsByMessage = new Map<string, string[]>();
  for (const { message, id } of warnings) {
    const ids = idsByMessage.get(message) ?? [];
    idsByMessage.set(message, ids);
    if (id !== null) ids.push(id);
  }
  yield line('note', rule('=', 'warnings summary', width));
  for (const [message, ids] of idsByMessage) {
    yield* listed(ids, '', verbose);
    for (const text of printableLines(message)) yield line('plain', ids.length > 0 ? `  ${text}` : text);
    yield BLANK;
  }
}

/** Says nothing when every snapshot simply matched or failed. */
export function* snapshotLines({ files }: Report, width: number, verbose: boolean): Iterable<Line> {
  const total = (count: (summary: SnapshotSummary) => number): number =>
    files.reduce((sum, { snapshots }) => sum + (snapshots ? count(snapshots) : 0), 0);
  const changes = (['written', 'updated', 'removed'] as const)
    .map((change) => ({ change, count: total((summary) => summary[change]) }))
    .filter(({ count }) => count > 0);
  const obsolete = total((summary) => summary.obsolete.length);
  if (changes.length === 0 && obsolete === 0) return;
  yield line('section', rule('=', 'snapshot summary', width));
  for (const { change, count } of changes) yield line('plain', `${plural(count, 'snapshot')} ${change}`);
  if (obsolete === 0) return;
  yield line('note', `${plural(obsolete, 'snapshot')} obsolete; -u removes ${obsolete === 1 ? 'it' : 'them'}`);
  for (const { file, suite, snapshots } of files) {
    if (!snapshots?.obsolete.length) continue;
    yield line('plain', `  ${labelOf(suite, file)}`);
    yield* listed(snapshots.obsolete, '    ', verbose);
  }
}

/** `-rP`: what the tests that passed printed. */
export function* passLines(tests: TestResult[], width: number): Iterable<Line> {
  const passes = tests.filter(({ status, output }) => status === 'passed' && output !== '');
  if (passes.length > 0) yield line('section', rule('=', 'PASSES', width));
  for (const test of passes) {
    const { heading, captured } = ofTest(test, []);
    yield line('section', rule('_', heading, width));
    yield* capturedLines(captured, width);
  }
}

export function* coverageLines({ coverageText }: Report, width: number): Iterable<Line> {
  if (!coverageText) return;
  yield line('section', rule('=', 'coverage', width));
  for (const text of printableLines(coverageText.trim())) yield line('plain', text.trimEnd());
}

export function* durationLines(tests: TestResult[], count: number, width: number): Iterable<Line> {
  const ran = tests.filter(({ status }) => status !== 'skipped' && status !== 'todo');
  if (ran.length === 0) return;
  yield line('section', rule('=', count === 0 ? 'slowest durations' : `slowest ${count} durations`, width));
  for (const { durationMs, suite, id } of ran
    .sort((a, b) => b.durationMs - a.durationMs)
    .slice(0, count || undefined)) {
    yield line('plain', `${seconds(durationMs)} ${labelOf(suite, id)}`);
  }
}
