/** An error's class, a part of its message, or a pattern that its message matches. */
export type ErrorExpectation = string | RegExp | (abstract new (...args: never[]) => unknown);

/** An array, a Set, the keys of a Map or an object, or a string. */
export type Container = string | object;

/** The forms that `assert` and `check` share. `message` is shown above the explanation. */
export interface NamedForms<Result> {
  /** Deep equality, as `toEqual` has it. */
  equal(actual: unknown, expected: unknown, message?: string): Result;
  notEqual(actual: unknown, expected: unknown, message?: string): Result;
  /** The value is `true` itself, and not merely truthy. */
  isTrue(value: unknown, message?: string): Result;
  isFalse(value: unknown, message?: string): Result;
  isIn(item: unknown, container: Container, message?: string): Result;
  notIn(item: unknown, container: Container, message?: string): Result;
  /** For an async function it gives a promise, which must be awaited. */
  throws(work: () => never, expected?: ErrorExpectation, message?: string): Result;
  throws(work: () => PromiseLike<unknown>, expected?: ErrorExpectation, message?: string): Promise<Result>;
  throws(work: () => unknown, expected?: ErrorExpectation, message?: string): Result;
}

/** Stops the test at a failure. */
export interface Assert extends NamedForms<void> {
  (condition: unknown, message?: string | Error): asserts condition;
}

/** Records a failure and lets the test go on. Each form returns whether it held. */
export interface Check extends NamedForms<boolean> {
  (condition: unknown, message?: string | Error): boolean;
}
