// The public types of mock functions. They import nothing that a user's project might lack.

/** Fits any type, in both directions: what an untyped `mock.fn()` or `expect.any(…)` must do to be usable. */
// oxlint-disable-next-line typescript/no-explicit-any
export type Unchecked = any;

export type Procedure = (...args: Unchecked[]) => Unchecked;
export type Constructor = new (...args: Unchecked[]) => Unchecked;
export type Mockable = Procedure | Constructor;

type ArgumentsOf<T> = T extends (...args: infer A) => unknown
  ? A
  : T extends new (...args: infer A) => unknown
    ? A
    : never;
type ResultOf<T> = T extends (...args: never) => infer R ? R : T extends new (...args: never) => infer R ? R : never;
type Implementation<T> =
  | ((this: Unchecked, ...args: ArgumentsOf<T>) => ResultOf<T>)
  | (new (...args: ArgumentsOf<T>) => ResultOf<T>);

export type MockResult<T> =
  | { type: 'return'; value: T }
  | { type: 'throw'; value: Unchecked }
  | { type: 'incomplete'; value: undefined };

export type MockSettledResult<T> =
  | { type: 'fulfilled'; value: T }
  | { type: 'rejected'; value: Unchecked }
  | { type: 'incomplete'; value: undefined };

/** What a mock has seen, one entry for each call. */
export interface MockContext<T extends Mockable = Procedure> {
  calls: ArgumentsOf<T>[];
  contexts: Unchecked[];
  instances: Unchecked[];
  invocationCallOrder: number[];
  results: MockResult<ResultOf<T>>[];
  settledResults: MockSettledResult<Awaited<ResultOf<T>>>[];
  readonly lastCall: ArgumentsOf<T> | undefined;
}

/** `Disposable` where the project's `lib` has it. */
type MaybeDisposable = SymbolConstructor extends { readonly dispose: infer Key extends symbol }
  ? Record<Key, () => void>
  : object;

export interface MockInstance<T extends Mockable = Procedure> extends MaybeDisposable {
  mock: MockContext<T>;
  getMockName(): string;
  mockName(name: string): this;
  getMockImplementation(): ((...args: ArgumentsOf<T>) => ResultOf<T>) | undefined;
  mockImplementation(implementation: Implementation<T>): this;
  mockImplementationOnce(implementation: Implementation<T>): this;
  withImplementation(implementation: Implementation<T>, during: () => Promise<unknown>): Promise<this>;
  withImplementation(implementation: Implementation<T>, during: () => unknown): this;
  mockReturnThis(): this;
  mockReturnValue(value: ResultOf<T>): this;
  mockReturnValueOnce(value: ResultOf<T>): this;
  mockResolvedValue(value: Awaited<ResultOf<T>>): this;
  mockResolvedValueOnce(value: Awaited<ResultOf<T>>): this;
  mockRejectedValue(reason: unknown): this;
  mockRejectedValueOnce(reason: unknown): this;
  mockThrow(thrown: unknown): this;
  mockThrowOnce(thrown: unknown): this;
  /** Forgets the calls. */
  mockClear(): this;
  /** Forgets the calls and the behaviour that it was given. */
  mockReset(): this;
  /** Resets it, and puts back what a spy replaced. */
  mockRestore(): void;
}

export interface Mock<T extends Mockable = Procedure> extends MockInstance<T> {
  (...args: ArgumentsOf<T>): ResultOf<T>;
  new (...args: ArgumentsOf<T>): ResultOf<T>;
}

export type MockedFunction<T extends Procedure> = MockInstance<T> & T;
export type MockedClass<T extends Constructor> = MockInstance<T> & { prototype: MockedObject<InstanceType<T>> } & T;
export type MockedObject<T> = { [K in keyof T]: Mocked<T[K]> } & T;

/** `T` with every function in it, at any depth, typed as a mock. */
export type Mocked<T> = T extends Constructor
  ? MockedClass<T> & MockedObject<T>
  : T extends Procedure
    ? MockedFunction<T> & MockedObject<T>
    : T extends object
      ? MockedObject<T>
      : T;

export interface ReplacedProperty<T = unknown> {
  replaceValue(value: T): this;
  restore(): void;
}

export interface WaitOptions {
  /** Milliseconds between tries; 50 by default. */
  interval?: number;
  /** Milliseconds until it gives up; 1000 by default. */
  timeout?: number;
}

/** Vitest's options and Jest's; both are understood in every dialect. */
export interface FakeTimerOptions {
  now?: number | string | Date;
  toFake?: string[];
  toNotFake?: string[];
  doNotFake?: string[];
  loopLimit?: number;
  timerLimit?: number;
  shouldAdvanceTime?: boolean;
  advanceTimeDelta?: number;
  advanceTimers?: boolean | number;
  shouldClearNativeTimers?: boolean;
  legacyFakeTimers?: boolean;
}
