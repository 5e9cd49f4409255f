import { assertType, chai } from '../assertions/expect.ts';
import * as api from '../index.ts';
import { MisuseError } from '../protocol/errors.ts';
import { type Context, onFailed, onFinished, runningTrial } from '../tree/context.ts';
import { hook, vitestDescribe as describe, vitestIt as it } from './dsl.ts';
import { suiteExports } from './vitest-tasks.ts';

const test = it;
const { beforeAll, afterAll, beforeEach, afterEach, expect, expectTypeOf, inject, mock } = api;

type Callback = Parameters<typeof onFinished>[1];

const hooks = {
  beforeAll,
  afterAll,
  beforeEach,
  afterEach,
  aroundAll: hook('aroundAll'),
  aroundEach: hook('aroundEach'),
  onTestFinished: (callback: Callback, timeout?: number) =>
    onFinished(runningTrial('onTestFinished()'), callback, timeout),
  onTestFailed: (callback: Callback, timeout?: number) => onFailed(runningTrial('onTestFailed()'), callback, timeout),
};

/** `@vitest/runner` and `vitest/suite`, on which libraries build their own `it`. */
export const runnerExports: Record<string, unknown> = {
  describe,
  suite: describe,
  it,
  test,
  ...hooks,
  ...suiteExports,
};

export const vitestGlobals: Record<string, unknown> = {
  describe,
  suite: describe,
  it,
  test,
  ...hooks,
  expect,
  expectTypeOf,
  assertType,
  // Chai is loaded when it is first used.
  assert: new Proxy(() => {}, {
    apply: (_, receiver, args) => Reflect.apply(chai.assert, receiver, args),
    get: (_, key) => Reflect.get(chai.assert, key),
    set: (_, key, value) => Reflect.set(chai.assert, key, value),
    has: (_, key) => key in chai.assert,
    ownKeys: () => Object.keys(chai.assert),
    getOwnPropertyDescriptor: (_, key) =>
      key === 'prototype' ? undefined : Reflect.getOwnPropertyDescriptor(chai.assert, key),
  }),
  chai,
  vi: mock,
  vitest: mock,
};

function bench(): never {
  throw new MisuseError("Vitest's bench() is not supported. Keep benchmarks in files that are not test files.");
}

export const vitestExports: Record<string, unknown> = {
  ...vitestGlobals,
  inject,
  bench,
  should: () => chai.should(),
  createExpect: (task?: { context?: Context }) => task?.context?.expect ?? expect,
  TestRunner: suiteExports,
};
