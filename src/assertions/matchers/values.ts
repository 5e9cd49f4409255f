import { types } from 'node:util';
import { currentAttempt } from '../../tree/current.ts';
import { equals, type Mode } from '../equality/equals.ts';
import { isObject } from '../equality/kinds.ts';
import { subsetView } from '../equality/subset-view.ts';
import { show } from '../expectation-error.ts';
import { file } from '../state.ts';
import { type Matcher, type Subject, type Verdict, wrongType } from '../verdict.ts';

export function isClose(a: number, b: number, digits: number): boolean {
  return a === b || Math.abs(a - b) < 10 ** -digits / 2;
}

function compared(pass: boolean, verb: string, actual: unknown, expected: unknown): Verdict {
  return { pass, explain: () => ({ claim: `${verb} ${show(expected)}`, compared: { actual, expected } }) };
}

/** Vitest's `toEqual` does not look into an ArrayBuffer, and there are suites that pass only because of that. */
function passesUnread({ received, isNot, attempt }: Subject, expected: unknown): boolean {
  if (isNot || file.settings?.rules.unequalBuffers !== 'warn') return false;
  const anyBytes = (a: unknown, b: unknown): true | undefined =>
    (types.isArrayBuffer(a) && types.isArrayBuffer(b)) || undefined;
  if (!equals(received, expected, 'loose', [...file.testers, anyBytes])) return false;
  (attempt ?? currentAttempt())?.warn(
    'toEqual was given ArrayBuffers whose bytes differ. It passes as in Vitest, which ignores them; --strict fails it.',
  );
  return true;
}

function deeply(verb: string, mode: Mode): Matcher {
  return (subject, expected: unknown) => {
    const pass = equals(subject.received, expected, mode) || (mode === 'loose' && passesUnread(subject, expected));
    return compared(pass, verb, subject.received, expected);
  };
}

function being(what: string, holds: (value: unknown) => boolean): Matcher {
  const explain: Verdict['explain'] = () => ({ claim: `be ${what}` });
  return ({ received }) => ({ pass: holds(received), explain });
}

function ordered(name: string, relation: string, holds: (a: number, b: number) => boolean): Matcher {
  return ({ received }, expected: unknown) => {
    for (const value of [received, expected]) {
      if (typeof value !== 'number' && typeof value !== 'bigint') throw wrongType(name, 'a number or a bigint', value);
    }
    const pass = holds(received as number, expected as number);
    return { pass, explain: () => ({ claim: `be ${relation} ${show(expected)}` }) };
  };
}

export const valueMatchers = {
  toBe: ({ received }: Subject, expected: unknown): Verdict =>
    compared(Object.is(received, expected), 'be', received, expected),
  toEqual: deeply('equal', 'loose'),
  toStrictEqual: deeply('strictly equal', 'strict'),
  toMatchObject({ received }: Subject, expected: unknown): Verdict {
    for (const value of file.equality === 'jest' ? [received, expected] : []) {
      if (!isObject(value)) throw wrongType('toMatchObject', 'an object', value);
    }
    return {
      pass: equals(received, expected, 'subset'),
      explain: () => ({
        claim: `match object ${show(expected)}`,
        compared: { actual: subsetView(received, expected), expected },
      }),
    };
  },
  toBeTruthy: being('truthy', Boolean),
  toBeFalsy: being('falsy', (value) => !value),
  toBeNull: being('null', (value) => value === null),
  toBeUndefined: being('undefined', (value) => value === undefined),
  toBeDefined: being('defined', (value) => value !== undefined),
  toBeNullable: being('null or undefined', (value) => value === null || value === undefined),
  toBeNaN: being('NaN', Number.isNaN),
  toBeGreaterThan: ordered('toBeGreaterThan', 'greater than', (a, b) => a > b),
  toBeGreaterThanOrEqual: ordered('toBeGreaterThanOrEqual', 'greater than or equal to', (a, b) => a >= b),
  toBeLessThan: ordered('toBeLessThan', 'less than', (a, b) => a < b),
  toBeLessThanOrEqual: ordered('toBeLessThanOrEqual', 'less than or equal to', (a, b) => a <= b),
  toBeCloseTo({ received }: Subject, expected: number, digits = 2): Verdict {
    // Vitest converts strings and dates to numbers.
    for (const value of file.equality === 'jest' ? [received, expected] : []) {
      if (typeof value !== 'number') throw wrongType('toBeCloseTo', 'a number', value);
    }
    return {
      pass: isClose(Number(received), Number(expected), digits),
      explain: () => ({
        claim: `be close to ${show(expected)}`,
        detail: `: the difference is ${Math.abs(Number(received) - Number(expected))} and the limit ${10 ** -digits / 2}`,
      }),
    };
  },
  toBeTypeOf: ({ received, isNot }: Subject, type: string): Verdict => ({
    pass: typeof received === type,
    explain: () => ({ claim: `be of type ${show(type)}`, detail: isNot ? '' : `, not ${show(typeof received)}` }),
  }),
  toBeInstanceOf({ received }: Subject, type: unknown): Verdict {
    if (typeof type !== 'function' && !(isObject(type) && Symbol.hasInstance in type)) {
      throw wrongType('toBeInstanceOf', 'a class', type);
    }
    const Class = type as new () => unknown;
    return {
      pass: received instanceof Class,
      explain: () => ({ claim: `be an instance of ${Class.name || show(type)}` }),
    };
  },
  toBeOneOf({ received }: Subject, choices: unknown): Verdict {
    if (!Array.isArray(choices) && !(choices instanceof Set))
      throw wrongType('toBeOneOf', 'an array or a Set', choices);
    const pass = [...choices].some((choice) => equals(received, choice));
    return { pass, explain: () => ({ claim: `be one of ${show(choices)}` }) };
  },
  toSatisfy({ received }: Subject, predicate: unknown, description?: string): Verdict {
    if (typeof predicate !== 'function') throw wrongType('toSatisfy', 'a function', predicate);
    const result: unknown = predicate(received);
    if (result instanceof Promise)
      throw new TypeError('toSatisfy cannot use an async function: a promise is always truthy');
    return { pass: Boolean(result), explain: () => ({ claim: `satisfy ${description ?? show(predicate)}` }) };
  },
};
