import { takeRecording } from '../failures/recorder.ts';
import { pristine } from '../mocks/pristine.ts';
import { warn } from '../mocks/warn.ts';
import { MisuseError } from '../protocol/errors.ts';
import { type Attempt, currentAttempt, isLasting } from '../tree/current.ts';
import { any, anything, invertibleMatchers } from './asymmetric.ts';
import { forgetChai, loadChai, shareWithChai } from './chai/instance.ts';
import type { Chai } from './chai/types.ts';
import { adaptMatcher, asymmetricForm, stateOf } from './custom-matchers.ts';
import { isObject } from './equality/kinds.ts';
import { defineMatcher, Expectation, resetMatchers } from './expectation.ts';
import { AssertionError } from './expectation-error.ts';
import { valueMatchers } from './matchers/values.ts';
import { file, type Tally, tallyOf } from './state.ts';
import type { CustomMatcher, Expect, PollOptions, SnapshotSerializer, Tester } from './types.ts';
import { type Matcher, wrongType } from './verdict.ts';

export { expectTypeOf } from 'expect-type';

/** Checks a type at compile time; at run time it does nothing. */
export function assertType<T>(_value: T): void {}

/** The parts of `expect` that count towards a test: the given one, or else whichever is running. */
function countingParts(bound: Attempt | undefined): object {
  function start(received: unknown, message?: string): Expectation {
    const attempt = bound ?? currentAttempt();
    if (attempt !== undefined) tallyOf(attempt).calls++;
    const expectation = new Expectation(received, message, bound);
    expectation.recording = takeRecording(received);
    return expectation;
  }
  function setTally(caller: string, change: Partial<Tally>): void {
    const attempt = bound ?? currentAttempt();
    const misuse = `expect.${caller} was called outside a test. Move it into a test or a beforeEach.`;
    if (attempt !== undefined) Object.assign(tallyOf(attempt), change);
    else if (file.settings?.rules.unawaitedAssertion === 'warn') warn(misuse);
    else throw new MisuseError(misuse);
  }
  return Object.assign(start, {
    soft: (received: unknown, message?: string) => Object.assign(start(received, message), { isSoft: true }),
    poll(read: unknown, polling: PollOptions = {}) {
      if (typeof read !== 'function') throw wrongType('expect.poll', 'a function that gives the value', read);
      return Object.assign(start(read, polling.message), { polling });
    },
    assertions(count: number) {
      if (!Number.isInteger(count) || count < 0) throw wrongType('expect.assertions', 'a whole number', count);
      setTally('assertions', { exactly: { count, site: new Error() } });
    },
    hasAssertions() {
      setTally('hasAssertions', { atLeastOne: { site: new Error() } });
    },
    getState: () => stateOf(bound ?? currentAttempt()),
    setState({ assertionCalls, ...rest }: Record<string, unknown>) {
      if (typeof assertionCalls === 'number') setTally('setState', { calls: assertionCalls });
      Object.assign(file.userState, rest);
    },
  });
}

function addAsymmetricForms(name: string, matcher: Matcher): void {
  for (const [target, inverse] of [
    [expect, false],
    [expect.not, true],
  ] as const) {
    const value = asymmetricForm(name, matcher, inverse);
    Object.defineProperty(target, name, { value, configurable: true, enumerable: true, writable: true });
  }
}

/** Additions by modules that stay loaded, which will not run again to make them for the next file. */
const lastingAdditions: (() => void)[] = [];

function add(addition: () => void): void {
  if (isLasting()) lastingAdditions.push(addition);
  addition();
}

function extend(customs: Record<string, CustomMatcher>): void {
  if (!isObject(customs)) throw wrongType('expect.extend', 'an object of matchers', customs);
  for (const [name, custom] of Object.entries(customs)) {
    // `import * as matchers` brings these two along.
    if ((name === 'default' || name === '__esModule') && typeof custom !== 'function') continue;
    if (typeof custom !== 'function') throw wrongType('expect.extend', `a function for ${name}`, custom);
    const matcher = adaptMatcher(name, custom);
    add(() => {
      defineMatcher(name, matcher);
      shareWithChai(name, matcher);
      addAsymmetricForms(name, matcher);
    });
  }
}

export const expect = Object.assign(countingParts(undefined), invertibleMatchers(false), {
  not: invertibleMatchers(true),
  any,
  anything,
  extend,
  addEqualityTesters(testers: Tester[]) {
    if (!Array.isArray(testers) || testers.some((tester) => typeof tester !== 'function')) {
      throw wrongType('expect.addEqualityTesters', 'an array of functions', testers);
    }
    add(() => file.testers.push(...testers));
  },
  addSnapshotSerializer(serializer: SnapshotSerializer) {
    if (typeof serializer?.test !== 'function' || typeof (serializer.serialize ?? serializer.print) !== 'function') {
      throw wrongType('A snapshot serializer', 'the functions test and serialize (or print)', serializer);
    }
    add(() => file.serializers.unshift(serializer));
  },
  fail: (...args: unknown[]): never => Reflect.apply(loadChai().expect.fail, undefined, args) as never,
  unreachable(message?: string): never {
    throw new AssertionError(`expected ${message ? `"${message}" ` : 'this line '}not to be reached`);
  },
}) as unknown as Expect;
Object.defineProperty(expect, 'assert', { get: () => loadChai().assert, configurable: true });
addAsymmetricForms('toBeOneOf', valueMatchers.toBeOneOf);
addAsymmetricForms('toSatisfy', valueMatchers.toSatisfy);

/** @internal The `expect` of a test's argument. */
export function expectFor(attempt: Attempt): Expect {
  return Object.setPrototypeOf(countingParts(attempt), expect);
}

const CHAI_EXPORTS = [
  'Assertion',
  'AssertionError',
  'Should',
  'assert',
  'config',
  'expect',
  'should',
  'use',
  'util',
] as const;

/** @internal The chai behind `expect`, loaded when one of its members is first read. */
export const chai = Object.defineProperties(
  {},
  Object.fromEntries(
    CHAI_EXPORTS.map((name) => [name, { get: () => loadChai()[name], enumerable: true, configurable: true }]),
  ),
) as Chai;

const resets = [expect, expect.not, chai].map(pristine);

/** Undoes whatever a test file added to `expect` or to chai. */
export function resetExpect(): void {
  resetMatchers();
  forgetChai();
  Object.assign(file, { testers: [], serializers: [], userState: {} });
  for (const reset of resets) reset();
  for (const addition of lastingAdditions) addition();
}
