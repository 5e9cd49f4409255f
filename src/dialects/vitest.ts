import { assertType, chai } from '../assertions/expect.ts';
import * as api from '../index.ts';
import { onFailed, onFinished, runningTrial } from '../tree/context.ts';

const { describe, it, test, beforeAll, afterAll, beforeEach, afterEach, expect, expectTypeOf, inject, mock } = api;

type Callback = Parameters<typeof onFinished>[1];

export const vitestGlobals: Record<string, unknown> = {
  describe,
  suite: describe,
  it,
  test,
  beforeAll,
  afterAll,
  beforeEach,
  afterEach,
  expect,
  expectTypeOf,
  assertType,
  // Chai is loaded when it is first used.
  assert: new Proxy(() => {}, {
    apply: (_, receiver, args) => Reflect.apply(chai.assert, receiver, args),
    get: (_, key) => Reflect.get(chai.assert, key),
  }),
  chai,
  vi: mock,
  vitest: mock,
  onTestFinished: (callback: Callback, timeout?: number) =>
    onFinished(runningTrial('onTestFinished()'), callback, timeout),
  onTestFailed: (callback: Callback, timeout?: number) => onFailed(runningTrial('onTestFailed()'), callback, timeout),
};

export const vitestExports: Record<string, unknown> = { ...vitestGlobals, inject, should: () => chai.should() };
