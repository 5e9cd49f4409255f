export { assert } from './assertions/assert.ts';
export { check } from './assertions/check.ts';
export { expect, expectTypeOf } from './assertions/expect.ts';
export { cases } from './dialects/cases.ts';
export { afterAll, afterEach, beforeAll, beforeEach, describe, it, it as test } from './dialects/dsl.ts';
export { mock } from './mocks/mock.ts';
export { defineConfig } from './config/define-config.ts';
export { screenshots } from './plugins/screenshots/plugin.ts';
export { inject } from './tree/provided.ts';
export { step } from './tree/step.ts';

export type { Done, Shared, TestApi, TestContext, TestOptions } from './dialects/api-types.ts';
export type { Provided } from './tree/provided.ts';
export type { Assert, Check } from './assertions/assert-types.ts';
export type { Assertion, AsymmetricMatchers, Expect, MatcherContext, Matchers } from './assertions/types.ts';
export type { UserConfig } from './config/user-config.ts';
export type { Mock, Mocked, MockInstance } from './mocks/types.ts';
