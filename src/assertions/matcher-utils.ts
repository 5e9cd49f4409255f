// `this.utils` of a custom matcher. Its text has no colour, since a failure is plain data for every reporter.
import { stripVTControlCharacters } from 'node:util';
import { format, plugins } from '@vitest/pretty-format';
import { iterableEquality, subsetEquality } from './equality/equals.ts';
import { plural, show } from './expectation-error.ts';
import type { MatcherHintOptions, MatcherUtils } from './types.ts';

const LONGEST_VALUE = 10_000;
const LONGEST_DIFF_INPUT = 200_000;
const MOST_EDITS = 1000;
const { AsymmetricMatcher, DOMCollection, DOMElement, Immutable, ReactElement, ReactTestComponent } = plugins;

export const PRINT_PLUGINS = [
  ReactTestComponent,
  ReactElement,
  DOMElement,
  DOMCollection,
  Immutable,
  AsymmetricMatcher,
];

function plain(...parts: unknown[]): string {
  return parts.join(' ');
}

function stringify(value: unknown, maxDepth = 10, maxWidth = 10): string {
  try {
    const text = format(value, { maxDepth, maxWidth, min: true, plugins: PRINT_PLUGINS });
    if (text.length <= LONGEST_VALUE) return text;
  } catch {
    // A getter or a `toJSON` threw; `show` calls neither.
  }
  return show(value, LONGEST_VALUE);
}

function matcherHint(
  name: string,
  received = 'received',
  expected = 'expected',
  options: MatcherHintOptions = {},
): string {
  const { comment, isDirectExpectCall, isNot, promise, secondArgument } = options;
  const start = isDirectExpectCall || received === '' ? 'expect' : `expect(${received})`;
  const words = [start, promise, isNot && 'not'].filter(Boolean).join('.');
  const args = expected && secondArgument ? `${expected}, ${secondArgument}` : expected;
  return `${words}${name.includes('.') ? '' : '.'}${name}(${args})${comment ? ` // ${comment}` : ''}`;
}

function diff(
  expected: unknown,
  received: unknown,
  options: { aAnnotation?: string; bAnnotation?: string } = {},
): string {
  const [before, after] = [expected, received].map((value) => {
    const options = { plugins: PRINT_PLUGINS, maxWidth: MOST_EDITS, maxOutputLength: LONGEST_DIFF_INPUT };
    return `${typeof value === 'string' ? value : format(value, options)}\n`;
  }) as [string, string];
  if (before === after) return 'Compared values have no visual difference.';
  const { diffLines } = require('diff') as typeof import('diff');
  const changes =
    before.length + after.length < LONGEST_DIFF_INPUT && diffLines(before, after, { maxEditLength: MOST_EDITS });
  const body = changes
    ? changes
        .map(({ added, removed, value }) => value.replace(/^(?=[^])/gm, added ? '+ ' : removed ? '- ' : '  '))
        .join('')
    : `- ${show(expected)}\n+ ${show(received)}\n`;
  return `- ${options.aAnnotation ?? 'Expected'}\n+ ${options.bAnnotation ?? 'Received'}\n\n${body.slice(0, -1)}`;
}

function typeName(value: unknown): string {
  const tag = Object.prototype.toString.call(value).slice(8, -1).toLowerCase();
  return ['array', 'regexp', 'map', 'set', 'date'].includes(tag) ? tag : typeof value;
}

function printWithType(name: string, value: unknown, print: (value: unknown) => string): string {
  const type = value === null || value === undefined ? '' : `${name} has type:  ${typeName(value)}\n`;
  return `${type}${name} has value: ${print(value)}`;
}

function matcherErrorMessage(hint: string, generic: string, specific?: string): string {
  return `${hint}\n\nMatcher error: ${generic}${specific === undefined ? '' : `\n\n${specific}`}`;
}

function ensure(holds: (value: unknown) => boolean, role: string, rule: string): MatcherUtils['ensureNoExpected'] {
  return (value, name, options) => {
    if (holds(value)) return;
    const hint = matcherHint(name, undefined, undefined, options);
    throw new Error(
      matcherErrorMessage(hint, `${role.toLowerCase()} value ${rule}`, printWithType(role, value, stringify)),
    );
  };
}

const isNumeric = (value: unknown): boolean => typeof value === 'number' || typeof value === 'bigint';
const ensureActualIsNumber = ensure(isNumeric, 'Received', 'must be a number or bigint');
const ensureExpectedIsNumber = ensure(isNumeric, 'Expected', 'must be a number or bigint');

export const matcherUtils: MatcherUtils = Object.freeze({
  EXPECTED_COLOR: plain,
  RECEIVED_COLOR: plain,
  INVERTED_COLOR: plain,
  BOLD_WEIGHT: plain,
  DIM_COLOR: plain,
  stringify,
  printReceived: (value) => stringify(value),
  printExpected: (value) => stringify(value),
  printWithType,
  printDiffOrStringify: (expected, received, expectedLabel, receivedLabel) =>
    diff(
      expected,
      received,
      typeof expectedLabel === 'string' ? { aAnnotation: expectedLabel, bAnnotation: receivedLabel } : {},
    ),
  matcherHint,
  matcherErrorMessage,
  diff,
  pluralize: (noun, count) => plural(count, noun),
  getLabelPrinter(...labels) {
    const width = Math.max(...labels.map((label) => label.length));
    return (label) => `${label}: `.padEnd(width + 2);
  },
  ensureNoExpected: ensure((value) => value === undefined, 'Expected', 'must be omitted or undefined'),
  ensureActualIsNumber,
  ensureExpectedIsNumber,
  ensureExpectedIsNonNegativeInteger: ensure(
    (value) => Number.isSafeInteger(value) && (value as number) >= 0,
    'Expected',
    'must be a non-negative integer',
  ),
  ensureNumbers(actual, expected, name, options) {
    ensureActualIsNumber(actual, name, options);
    ensureExpectedIsNumber(expected, name, options);
  },
  iterableEquality,
  subsetEquality,
} satisfies MatcherUtils);

/** A library may colour its message by itself. */
export function plainMessage(message: unknown): string {
  const text: unknown = typeof message === 'function' ? message() : message;
  return text ? stripVTControlCharacters(String(text)) : 'The matcher failed and gave no message.';
}
