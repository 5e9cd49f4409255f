import { EXIT } from '../../protocol/exit-codes.ts';
import type { Report, Summary } from '../../protocol/results.ts';
import type { Palette, Tone } from './palette.ts';
import { plural, rule, seconds } from './text.ts';

type Counts = Summary & Partial<Record<'flaky' | 'deselected' | 'warning', number>>;

const ORDER = [
  ['failed', 'red'],
  ['passed', 'green'],
  ['flaky', 'yellow'],
  ['skipped', 'yellow'],
  ['todo', 'yellow'],
  ['deselected', 'yellow'],
  ['xfailed', 'yellow'],
  ['xpassed', 'red'],
  ['warning', 'yellow'],
  ['error', 'red'],
] as const;

function countParts(counts: Counts): { text: string; tone: Tone }[] {
  const parts = ORDER.flatMap(([key, tone]) => {
    const count = counts[key];
    if (!count) return [];
    return { text: key === 'warning' || key === 'error' ? plural(count, key) : `${count} ${key}`, tone };
  });
  return parts.length > 0 ? parts : [{ text: 'no tests ran', tone: 'yellow' }];
}

/** `2 failed, 4 passed`. */
export function countsText(counts: Counts): string {
  return countParts(counts)
    .map(({ text }) => text)
    .join(', ');
}

function countsOf({ summary, tests, errors, files, warnings }: Report): Counts {
  return {
    ...summary,
    // An error that kept tests from running is counted through them.
    error: summary.error + errors.filter(({ blockedTests }) => blockedTests === 0).length,
    flaky: tests.filter((test) => test.flaky).length,
    deselected: files.reduce((sum, file) => sum + file.deselected, 0),
    warning: warnings.length,
  };
}

function durationText(ms: number): string {
  if (ms < 60_000) return seconds(ms);
  const whole = Math.floor(ms / 1000);
  const pair = (value: number): string => String(Math.floor(value) % 60).padStart(2, '0');
  return `${seconds(ms)} (${Math.floor(whole / 3600)}:${pair(whole / 60)}:${pair(whole)})`;
}

function toneOf(report: Report, counts: Counts): Tone {
  if (report.exitCode !== EXIT.ok && report.exitCode !== EXIT.noTests) return 'red';
  return counts.warning || counts.flaky || counts.passed === 0 ? 'yellow' : 'green';
}

/** The last line of the report: a rule, or with no `width` the bare counts. */
export function closingLine(report: Report, width: number | null, palette: Palette): string {
  const counts = countsOf(report);
  const tone = toneOf(report, counts);
  const plain = countsText(counts);
  const title = `${plain} in ${durationText(counts.durationMs)}`;
  const whole = width === null ? title : rule('=', title, width);
  const [before = '', after = ''] = whole.split(plain);
  const painted = countParts(counts).map((part) =>
    palette[part.tone](part.tone === tone ? palette.bold(part.text) : part.text),
  );
  return (before && palette[tone](before)) + painted.join(', ') + palette[tone](after);
}
