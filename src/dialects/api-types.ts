// The public types of the tree. They stand alone: a user's compiler may have neither Node's types nor the DOM's.
import type { Expect } from '../assertions/types.ts';
import type { Attach } from '../protocol/plugins.ts';

type Signal = typeof globalThis extends { AbortSignal: { prototype: infer Own } }
  ? Own
  : { readonly aborted: boolean; readonly reason: unknown };

interface Untyped {
  // oxlint-disable-next-line typescript/no-explicit-any
  [key: string]: any;
}

/** What a describe's tests and hooks have in common. Add your own keys by declaration merging. */
export interface Shared extends Untyped {}

export interface TestContext {
  /** Stops the test and reports it as skipped. */
  skip(reason?: string): never;
  skip(condition: boolean, reason?: string): void;
  /** Stops the test and fails it. */
  fail(message?: string): never;
  /** Fails the test and lets it go on. */
  error(message: string): void;
  attach: Attach;
  /** Aborted when the test times out or the run is interrupted. */
  readonly signal: Signal;
  /** Runs after the test and its `afterEach` hooks, whatever the outcome; last registered first. */
  onFinished(callback: () => unknown): void;
  readonly expect: Expect;
  readonly shared: Shared;
  /** A new empty folder, removed after the test. */
  readonly tmpDir: string;
}

/** The callback that a first parameter named `done` receives. */
export type Done = (error?: unknown) => void;

export interface TestOptions {
  /** Milliseconds; 0 for none. */
  timeout?: number;
  retry?: number;
  tags?: string | readonly string[];
  skip?: string | boolean;
  /** The test is expected to fail, for this reason. */
  xfail?: string | boolean;
  /** Run the tests of this describe or `each` side by side, at most this many at once. */
  concurrency?: number;
}

export interface Define<Body> {
  (title: string, body?: Body, timeout?: number | TestOptions): void;
  (title: string, options: TestOptions, body?: Body): void;
}

type DefineSkipped<Body> = (title: string, reason: string, body?: Body) => void;
type Source<Row> = Iterable<Row> | AsyncIterable<Row> | PromiseLike<Iterable<Row>>;
type Rows<Row> = Source<Row> | (() => Source<Row>);

type Spread<Row extends readonly unknown[], Rest extends unknown[]> = number extends Row['length']
  ? [...Row]
  : [...Row, ...Rest];

export interface Each<Rest extends unknown[]> {
  (table: TemplateStringsArray, ...cells: unknown[]): Define<(row: Untyped, ...rest: Rest) => unknown>;
  <Row extends readonly unknown[] | readonly [unknown]>(
    rows: Rows<Row>,
  ): Define<(...row: Spread<Row, Rest>) => unknown>;
  <Row>(rows: Rows<Row>): Define<(row: Row, ...rest: Rest) => unknown>;
}

export interface For<Rest extends unknown[]> {
  (table: TemplateStringsArray, ...cells: unknown[]): Define<(row: Untyped, ...rest: Rest) => unknown>;
  <Row extends readonly [unknown, ...unknown[]]>(rows: Rows<Row>): Define<(row: Row, ...rest: Rest) => unknown>;
  <Row>(rows: Rows<Row>): Define<(row: Row, ...rest: Rest) => unknown>;
}

export interface FixtureOptions {
  scope?: 'test' | 'file' | 'worker';
  /** Set it up for every test, asked for or not. */
  auto?: boolean;
}

export type FixtureFunction<Value, Context> = (context: Context, use: (value: Value) => Promise<void>) => unknown;

/** `any` and `unknown` are spelled out, or they would swallow the function's type and leave its parameters without one. */
type Given<Value> = unknown extends Value ? NonNullable<unknown> | null : Exclude<Value, (...args: never[]) => unknown>;

type FixtureSource<Value, Context> = FixtureFunction<Value, Context> | Given<Value>;

/** Where the compiler can infer no fixture's type, `Added` has every name. */
type Extended<Known, Added> = string extends keyof Added ? Known & Added : Omit<Known, keyof Added> & Added;

export type Fixtures<Added, Known = object> = {
  [Name in keyof Added]:
    | FixtureSource<Added[Name], TestContext & Known & Added>
    | [FixtureSource<Added[Name], TestContext & Known & Added>, FixtureOptions];
};

type TestBody<Known> = (context: TestContext & Known & Done) => unknown;

export type HookApi<Known = object> = (hook: TestBody<Known>, timeout?: number) => void;

export interface TestApi<Known = object> extends Define<TestBody<Known>> {
  skip: TestApi<Known> & DefineSkipped<TestBody<Known>>;
  only: TestApi<Known>;
  todo: TestApi<Known>;
  /** The test is expected to fail. */
  fails: TestApi<Known>;
  concurrent: TestApi<Known>;
  sequential: TestApi<Known>;
  skipIf(condition: unknown, reason?: string): TestApi<Known>;
  runIf(condition: unknown, reason?: string): TestApi<Known>;
  each: Each<[done: Done]>;
  for: For<[context: TestContext & Known]>;
  extend<Added extends object = Untyped>(fixtures: Fixtures<Added, Known>): TestApi<Extended<Known, Added>>;
  /** With the types given, some of the known fixtures may be replaced too. */
  extend<Added extends object = object>(
    fixtures: Fixtures<Added, Known> & Partial<Fixtures<Omit<Known, keyof Added>, Added>>,
  ): TestApi<Extended<Known, Added>>;
  /** Hooks that can ask for this `it`'s fixtures. */
  beforeAll: HookApi<Known>;
  afterAll: HookApi<Known>;
  beforeEach: HookApi<Known>;
  afterEach: HookApi<Known>;
}

export interface DescribeApi extends Define<() => unknown> {
  skip: DescribeApi & DefineSkipped<() => unknown>;
  only: DescribeApi;
  todo: DescribeApi;
  concurrent: DescribeApi;
  sequential: DescribeApi;
  /** Its tests run in order, and those after a failed one are skipped. */
  flow: DescribeApi;
  skipIf(condition: unknown, reason?: string): DescribeApi;
  runIf(condition: unknown, reason?: string): DescribeApi;
  each: Each<[]>;
  for: For<[]>;
}
