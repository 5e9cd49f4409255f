import * as api from 'evergreen-test';
import { createRequire } from 'node:module';
import { REPO } from '../support/project.ts';
import { runSource } from '../support/one-file.ts';

const { expect, it } = api;
const load = createRequire(`${REPO}/package.json`);

// Once released, a name is kept. Adding one to these lists is a promise.
const TEST_API = `afterAll afterEach assert beforeAll beforeEach cases check defineConfig describe expect expectTypeOf
  inject it mock screenshots step test`.split(/\s+/);
const NODE_API =
  'collect githubReporter htmlReporter jsonReporter junitReporter run screenshots terminalReporter'.split(' ');

const namesOf = (exports) =>
  Object.keys(exports)
    .filter((name) => name !== 'default')
    .sort();

it('exports exactly the public names', () => {
  expect(namesOf(api)).toEqual(TEST_API);
  expect(namesOf(load('./dist/index.js'))).toEqual(TEST_API);
  expect(namesOf(load('./dist/node.js'))).toEqual(NODE_API);
});

it('gives the running copy, whatever other copy is installed', async () => {
  const files = { 'node_modules/evergreen-test/index.js': 'throw new Error("another copy");' };
  expect((await runSource(`it('t', () => check(true));`, [], { files })).statuses).toEqual({ t: 'passed' });
});
