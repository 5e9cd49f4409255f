// `evergreen-test/globals`: the types of what tests get without an import.
import type * as api from './index.ts';

declare global {
  const describe: typeof api.describe;
  const it: typeof api.it;
  const test: typeof api.test;
  const beforeAll: typeof api.beforeAll;
  const afterAll: typeof api.afterAll;
  const beforeEach: typeof api.beforeEach;
  const afterEach: typeof api.afterEach;
  const expect: typeof api.expect;
}
