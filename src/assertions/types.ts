// The public types of `expect`. They import nothing that a user's project might lack.
import type { MockInstance, Unchecked } from '../mocks/types.ts';
import type { ChaiAssert, ChaiChain } from './chai/types.ts';

export type Tester = (
  this: { equals: MatcherContext['equals'] },
  a: Unchecked,
  b: Unchecked,
  testers: Tester[],
) => boolean | undefined;

/** A plugin of pretty-format. */
export interface SnapshotSerializer {
  test(value: Unchecked): boolean;
  serialize?(
    value: Unchecked,
    config: Unchecked,
    indentation: string,
    depth: number,
    refs: unknown[],
    printer: (value: unknown, config: unknown, indentation: string, depth: number, refs: unknown[]) => string,
  ): string;
  print?(value: Unchecked, print: (value: unknown) => string, indent: (text: string) => string): string;
}

export interface StandardSchema {
  '~standard': { validate(value: unknown): unknown };
}

export interface PollOptions {
  /** Milliseconds between tries; 50 by default. */
  interval?: number;
  /** Milliseconds until it gives up; 1000 by default. */
  timeout?: number;
  message?: string;
}

export interface MatcherHintOptions {
  comment?: string;
  isDirectExpectCall?: boolean;
  isNot?: boolean;
  promise?: string;
  secondArgument?: string;
}

type Ensure = (value: unknown, matcherName: string, options?: MatcherHintOptions) => void;
type Colour = 'EXPECTED_COLOR' | 'RECEIVED_COLOR' | 'INVERTED_COLOR' | 'BOLD_WEIGHT' | 'DIM_COLOR';

export interface MatcherUtils extends Record<Colour, (...text: unknown[]) => string> {
  stringify(value: unknown, maxDepth?: number, maxWidth?: number): string;
  printReceived(value: unknown): string;
  printExpected(value: unknown): string;
  printWithType(name: string, value: unknown, print: (value: unknown) => string): string;
  printDiffOrStringify(expected: unknown, received: unknown, expectedLabel?: string, receivedLabel?: string): string;
  matcherHint(name: string, received?: string, expected?: string, options?: MatcherHintOptions): string;
  matcherErrorMessage(hint: string, generic: string, specific?: string): string;
  diff(expected: unknown, received: unknown, options?: { aAnnotation?: string; bAnnotation?: string }): string;
  pluralize(noun: string, count: number): string;
  getLabelPrinter(...labels: string[]): (label: string) => string;
  ensureNoExpected: Ensure;
  ensureActualIsNumber: Ensure;
  ensureExpectedIsNumber: Ensure;
  ensureExpectedIsNonNegativeInteger: Ensure;
  ensureNumbers(actual: unknown, expected: unknown, matcherName: string, options?: MatcherHintOptions): void;
  iterableEquality: Tester;
  subsetEquality: Tester;
}

export interface ExpectState {
  assertionCalls: number;
  expectedAssertionsNumber: number | null;
  isExpectingAssertions: boolean;
  currentTestName: string | undefined;
  testPath: string;
  [key: string]: unknown;
}

/** `this` in a custom matcher. */
export interface MatcherContext extends ExpectState {
  isNot: boolean;
  promise: '' | 'resolves' | 'rejects';
  equals(a: unknown, b: unknown, testers?: Tester[], strict?: boolean): boolean;
  customTesters: Tester[];
  utils: MatcherUtils;
}

export interface MatcherResult {
  pass: boolean;
  message(): string;
  /** With `expected`, this gives the failure a diff. */
  actual?: unknown;
  expected?: unknown;
}

export type CustomMatcher = (
  this: MatcherContext,
  received: Unchecked,
  ...args: Unchecked[]
) => MatcherResult | Promise<MatcherResult>;

type Class = abstract new (...args: never[]) => unknown;

/** `R` is what a matcher returns and `T` the received value. Augment this to declare a custom matcher. */
export interface Matchers<R = void, T = unknown> {
  toBe(expected: unknown): R;
  toEqual<E>(expected: E): R;
  toStrictEqual<E>(expected: E): R;
  toMatchObject<E extends object>(expected: E): R;
  toBeTruthy(): R;
  toBeFalsy(): R;
  toBeNull(): R;
  toBeUndefined(): R;
  toBeDefined(): R;
  toBeNullable(): R;
  toBeNaN(): R;
  toBeGreaterThan(expected: number | bigint): R;
  toBeGreaterThanOrEqual(expected: number | bigint): R;
  toBeLessThan(expected: number | bigint): R;
  toBeLessThanOrEqual(expected: number | bigint): R;
  toBeCloseTo(expected: number, digits?: number): R;
  toBeTypeOf(type: 'bigint' | 'boolean' | 'function' | 'number' | 'object' | 'string' | 'symbol' | 'undefined'): R;
  toBeInstanceOf(type: Class | { prototype: unknown }): R;
  toBeOneOf(choices: readonly unknown[] | ReadonlySet<unknown>): R;
  toSatisfy(predicate: (value: T) => boolean, description?: string): R;
  toContain(item: unknown): R;
  toContainEqual(item: unknown): R;
  toMatch(pattern: string | RegExp): R;
  toHaveLength(length: number): R;
  toHaveProperty(path: PropertyKey | readonly PropertyKey[], value?: unknown): R;
  toThrow(expected?: unknown): R;
  toThrowError(expected?: unknown): R;

  toHaveBeenCalled(): R;
  toHaveBeenCalledOnce(): R;
  toHaveBeenCalledTimes(times: number): R;
  toHaveBeenCalledWith(...args: unknown[]): R;
  toHaveBeenCalledExactlyOnceWith(...args: unknown[]): R;
  toHaveBeenLastCalledWith(...args: unknown[]): R;
  toHaveBeenNthCalledWith(call: number, ...args: unknown[]): R;
  toHaveBeenCalledBefore(other: MockInstance, mustBeCalled?: boolean): R;
  toHaveBeenCalledAfter(other: MockInstance, mustBeCalled?: boolean): R;
  toHaveReturned(): R;
  toHaveReturnedTimes(times: number): R;
  toHaveReturnedWith(value: unknown): R;
  toHaveLastReturnedWith(value: unknown): R;
  toHaveNthReturnedWith(call: number, value: unknown): R;
  toHaveResolved(): R;
  toHaveResolvedTimes(times: number): R;
  toHaveResolvedWith(value: unknown): R;
  toHaveLastResolvedWith(value: unknown): R;
  toHaveNthResolvedWith(call: number, value: unknown): R;
  toBeCalled(): R;
  toBeCalledTimes(times: number): R;
  toBeCalledWith(...args: unknown[]): R;
  lastCalledWith(...args: unknown[]): R;
  nthCalledWith(call: number, ...args: unknown[]): R;
  toReturn(): R;
  toReturnTimes(times: number): R;
  toReturnWith(value: unknown): R;
  lastReturnedWith(value: unknown): R;
  nthReturnedWith(call: number, value: unknown): R;

  toMatchSnapshot(hint?: string): R;
  toMatchSnapshot(properties: object, hint?: string): R;
  toMatchInlineSnapshot(snapshot?: string): R;
  toMatchInlineSnapshot(properties: object, snapshot?: string): R;
  toMatchFileSnapshot(path: string, hint?: string): Promise<void>;
  toThrowErrorMatchingSnapshot(hint?: string): R;
  toThrowErrorMatchingInlineSnapshot(snapshot?: string): R;
}

export interface AsyncAssertion<T = unknown> extends Matchers<Promise<void>, T> {
  not: AsyncAssertion<T>;
  to: ChaiChain & PromiseLike<void>;
}

export interface Assertion<T = unknown> extends Matchers<void, T>, Omit<ChaiChain, 'not'> {
  not: Assertion<T>;
  resolves: AsyncAssertion<Awaited<T>>;
  rejects: AsyncAssertion<Unchecked>;
}

/** The matchers on both `expect` and `expect.not`. Each fits wherever a value of any type would. */
export interface AsymmetricMatchers {
  stringContaining(part: string): Unchecked;
  stringMatching(pattern: string | RegExp): Unchecked;
  arrayContaining(items: readonly unknown[]): Unchecked;
  arrayOf(item: unknown): Unchecked;
  objectContaining(fields: object): Unchecked;
  closeTo(number: number, digits?: number): Unchecked;
  schemaMatching(schema: StandardSchema): Unchecked;
  toBeOneOf(choices: readonly unknown[] | ReadonlySet<unknown>): Unchecked;
  toSatisfy(predicate: (value: Unchecked) => boolean, description?: string): Unchecked;
}

export interface Expect extends AsymmetricMatchers {
  <T>(received: T, message?: string): Assertion<T>;
  /** Records a failure and lets the test go on. */
  soft<T>(received: T, message?: string): Assertion<T>;
  /** Calls `read` until the matcher holds for its value. */
  poll<T>(read: () => T, options?: PollOptions): AsyncAssertion<Awaited<T>>;
  not: AsymmetricMatchers;
  any(type: unknown): Unchecked;
  anything(): Unchecked;
  assertions(count: number): void;
  hasAssertions(): void;
  unreachable(message?: string): never;
  fail(message?: string): never;
  extend(matchers: Record<string, CustomMatcher>): void;
  addEqualityTesters(testers: Tester[]): void;
  addSnapshotSerializer(serializer: SnapshotSerializer): void;
  getState(): ExpectState;
  setState(state: Partial<ExpectState>): void;
  assert: ChaiAssert;
}
