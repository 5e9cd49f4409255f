import { types } from 'node:util';
import type { Recording } from '../failures/site.ts';
import { attachRecording, takeRecording } from '../failures/recorder.ts';
import { MisuseError } from '../protocol/errors.ts';
import type { ErrorExpectation } from './assert-types.ts';
import { equals } from './equality/equals.ts';
import { AssertionError, placeAt, show } from './expectation-error.ts';
import { countAssertion } from './lifecycle.ts';

/** What `assert` or `check` does with the outcome: an error, or nothing when the assertion held. */
type Conclude = (error: Error | undefined) => unknown;

interface Claimed {
  name: string;
  negated?: boolean;
  received: unknown;
  args: unknown[];
  message: unknown;
}

function failure(text: string, claimed: Claimed, recording: Recording | undefined): Error {
  const { received, args, message } = claimed;
  if (message instanceof Error) return message;
  const own = message === undefined || typeof message === 'string' ? message : show(message);
  const error = new AssertionError(own === undefined ? text : claimed.name === 'ok' ? own : `${own}: ${text}`);
  Object.assign(error, { actual: received, expected: args[0] });
  Object.defineProperties(error, {
    matcher: { value: { negated: false, ...claimed, message: own } },
    showDiff: { value: claimed.name === 'toEqual' || claimed.name === 'toBe' },
  });
  attachRecording(error, recording);
  return error;
}

function contains(container: unknown, item: unknown, form: string): boolean {
  if (typeof container === 'string' && typeof item === 'string') return container.includes(item);
  if (typeof container !== 'object' || container === null) {
    const wanted = 'an array, a Set, a Map, an object, or a string when the item is one';
    throw new MisuseError(`${form}(item, container) needs ${wanted}; it got ${show(item)} and ${show(container)}.`);
  }
  if ((types.isSet(container) || types.isMap(container)) && container.has(item)) return true;
  if (!(Symbol.iterator in container)) return Object.hasOwn(container, item as PropertyKey);
  for (const member of types.isMap(container) ? container.keys() : (container as Iterable<unknown>)) {
    if (equals(member, item)) return true;
  }
  return false;
}

function isExpected(thrown: unknown, expected: ErrorExpectation | undefined): boolean {
  if (expected === undefined) return true;
  if (typeof expected === 'function') return thrown instanceof expected;
  const message = (thrown as { message?: unknown } | null | undefined)?.message ?? thrown;
  const text = typeof message === 'string' ? message : show(message);
  return typeof expected === 'string' ? text.includes(expected) : text.search(expected) >= 0;
}

function throwsForm(word: string, conclude: Conclude): (...args: never[]) => unknown {
  return (work: unknown, expected?: ErrorExpectation, message?: unknown): unknown => {
    const recording = takeRecording(work);
    const isValid = ['undefined', 'string', 'function'].includes(typeof expected) || types.isRegExp(expected);
    if (typeof work !== 'function' || !isValid) {
      throw new MisuseError(`${word}.throws takes a function, and then perhaps an error class, a string or a RegExp.`);
    }
    countAssertion();
    const settle = (threw: boolean, received: unknown, site?: Error): unknown => {
      if (threw && isExpected(received, expected)) return conclude(undefined);
      const wanted = typeof expected === 'function' ? ` ${expected.name}` : expected ? ` ${show(expected)}` : '';
      const text = `expected the function to throw${wanted}, but it ${threw ? 'threw' : 'returned'} ${show(received)}`;
      const error = failure(text, { name: 'throws', received, args: [expected], message }, recording);
      return conclude(site ? placeAt(error, site) : error);
    };
    let result: unknown;
    try {
      result = work();
    } catch (thrown) {
      return settle(true, thrown);
    }
    if (typeof (result as PromiseLike<unknown> | undefined)?.then !== 'function') return settle(false, result);
    const site = new Error();
    return Promise.resolve(result).then(
      (value) => settle(false, value, site),
      (thrown) => settle(true, thrown, site),
    );
  };
}

/** Builds `assert` or `check`, which differ only in what they do with a failure. */
export function createForms(word: 'assert' | 'check', conclude: Conclude): unknown {
  const binary = (name: string, phrase: string, negated: boolean, test: (a: unknown, b: unknown) => boolean) => {
    return (received: unknown, other: unknown, message?: unknown): unknown => {
      const recording = takeRecording(received);
      countAssertion();
      if (test(received, other) !== negated) return conclude(undefined);
      const text = `expected ${show(received)} ${negated ? 'not to' : 'to'} ${phrase} ${show(other)}`;
      return conclude(failure(text, { name, negated, received, args: [other], message }, recording));
    };
  };
  const is = binary('toBe', 'be', false, Object.is);
  const condition = (received: unknown, message?: unknown): unknown => {
    const recording = takeRecording(received);
    countAssertion();
    if (received) return conclude(undefined);
    return conclude(failure(`${word} ${show(received)}`, { name: 'ok', received, args: [true], message }, recording));
  };
  return Object.assign(condition, {
    equal: binary('toEqual', 'equal', false, equals),
    notEqual: binary('toEqual', 'equal', true, equals),
    isTrue: (value: unknown, message?: unknown) => is(value, true, message),
    isFalse: (value: unknown, message?: unknown) => is(value, false, message),
    isIn: binary('isIn', 'be in', false, (item, container) => contains(container, item, `${word}.isIn`)),
    notIn: binary('isIn', 'be in', true, (item, container) => contains(container, item, `${word}.notIn`)),
    throws: throwsForm(word, conclude),
  });
}
