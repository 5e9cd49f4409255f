import * as api from '../index.ts';

const { describe, it, test, beforeAll, afterAll, beforeEach, afterEach, expect, mock } = api;

export const jestExports: Record<string, unknown> = {
  describe,
  fdescribe: describe.only,
  xdescribe: describe.skip,
  it,
  fit: it.only,
  xit: it.skip,
  test,
  xtest: it.skip,
  beforeAll,
  afterAll,
  beforeEach,
  afterEach,
  expect,
  jest: mock,
};
