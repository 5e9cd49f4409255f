import type { ExplanationLine } from '../protocol/failure.ts';
import { count } from './characters.ts';
import { commonStart, isMultiLine } from './diff-text.ts';
import { diffValues } from './diff.ts';
import { firstDifference, type Mode, type Pair } from './difference.ts';
import { formatKey, formatValue } from './format.ts';
import type { Limits } from './limits.ts';
import { hiddenState, lookAlikeHint } from './look-alikes.ts';
import { isAsymmetric, isObject } from './reading.ts';
import { cut, hintLine, textLine } from './rows.ts';
import { kindOf } from './shape.ts';

/** `identity` is `===`. `guess` is for an assertion whose rules are unknown, where the two values may well be equal. */
export type Comparison = Mode | 'identity' | 'guess';

const MAX_PATH = 12;
/** A line nearer the top than this is found by eye. */
const FAR_LINE = 20;

function pathOf(pair: Pair): string {
  const steps: string[] = [];
  for (let at = pair; at.parent; at = at.parent) {
    const key = at.key === undefined ? 'get(...)' : typeof at.key === 'number' ? `[${at.key}]` : formatKey(at.key);
    steps.push(key.startsWith('[') ? key : /^['\d]/.test(key) ? `[${key}]` : `.${key}`);
  }
  steps.reverse();
  if (steps.length <= MAX_PATH) return steps.join('');
  return `${steps.slice(0, 4).join('')} (${count(steps.length - 8, 'more level')}) ${steps.slice(-4).join('')}`;
}

function placeHint(difference: Pair, rows: ExplanationLine[]): string | undefined {
  const { expected, received } = difference;
  const path = pathOf(difference);
  if (rows.some(({ text }) => text.includes('... differs further in'))) {
    return `first difference at ${path}: expected ${formatValue(expected)}, received ${formatValue(received)}`;
  }
  const places = path && rows.some(({ text }) => /^ +\.\.\. \d+ equal items/.test(text)) ? [path] : [];
  if (typeof expected === 'string' && typeof received === 'string' && expected.length > 200) {
    const at = commonStart(expected, received);
    const line = expected.slice(0, at).split('\n').length;
    if (!isMultiLine(expected, received)) places.push(`index ${at}`);
    else if (line > FAR_LINE) places.push(`line ${line}`);
  }
  return places.length > 0 ? `first difference at ${places.join(', ')}` : undefined;
}

function lengthHint({ expected, received }: Pair): string | undefined {
  if (!Array.isArray(expected) || !Array.isArray(received) || expected.length === received.length) return undefined;
  if (Math.max(expected.length, received.length) <= 10) return undefined;
  return `expected ${count(expected.length, 'item')}, received ${received.length}`;
}

function diffLines(pair: Pair, difference: Pair, mode: Mode, limits: Limits): ExplanationLine[] {
  const { expected, received } = pair;
  const bothText = typeof expected === 'string' && typeof received === 'string';
  const isSimple = (value: unknown): boolean => kindOf(value) === 'atom' || isAsymmetric(value);
  const opens = !(isSimple(expected) && kindOf(received) === 'atom') && !isSimple(received) && isObject(expected);
  const isCut = [expected, received].some((value) => formatValue(value, limits.headline + 20).length > limits.headline);
  // The headline has said all that there is to say of two short values with no parts in common.
  if (!bothText && !opens && !isCut) return [];
  const differing = new Map<unknown, unknown>();
  for (let at = difference.parent; at; at = at.parent) differing.set(at.expected, at.received);
  const rows = diffValues(pair, { depth: 0, before: '', after: '' }, { mode, limits, parents: [], differing });
  const notice = hintLine(`... the diff is cut at ${limits.lines} lines${limits.advice}`);
  return [textLine(''), ...cut(rows, limits.lines, notice)];
}

function noDifference(pair: Pair, comparison: Comparison, limits: Limits): ExplanationLine[] {
  if (comparison === 'guess' || Object.is(pair.expected, pair.received)) return [];
  const hidden = hiddenState(pair.expected, pair.received);
  if (hidden) {
    const hint = hintLine(`their properties are equal, but what ${hidden.by} gives is not:`);
    return [hint, ...compare(hidden.pair, 'guess', limits, true)];
  }
  if (comparison === 'identity') return [hintLine('they look equal, but are not the same object')];
  return [hintLine('no difference can be seen: it may be in private fields, or come from a custom equality')];
}

/** The diff of two values that should have been equal, and the hints that go with it. */
export function compare(pair: Pair, comparison: Comparison, limits: Limits, spell = false): ExplanationLine[] {
  const { expected, received } = pair;
  const first: Mode = comparison === 'identity' ? 'strict' : comparison === 'guess' ? 'equal' : comparison;
  for (const mode of new Set<Mode>([first, first === 'subset' ? first : 'strict'])) {
    const difference = firstDifference(expected, received, mode);
    if (!difference) continue;
    const rows = diffLines(pair, difference, mode, limits);
    if (rows.length === 0 && spell) {
      rows.push(textLine(`expected ${formatValue(expected)}, received ${formatValue(received)}`));
    }
    const hints = [placeHint(difference, rows), lengthHint(difference), lookAlikeHint(difference)];
    return [...rows, ...hints.filter((hint) => hint !== undefined).map(hintLine)];
  }
  return noDifference(pair, comparison, limits);
}
