import fs from 'node:fs';
import { describe, expect, it } from 'evergreen-test';
import { readDocblock } from '../../src/worker/environments/docblock.ts';
import { project } from '../support/project.ts';

describe('a docblock', () => {
  const read = (source, anywhere = false) => readDocblock(source, '/a.test.js', { anywhere });

  it.each([
    ['// @evergreen-environment jsdom\n', { environment: 'jsdom' }],
    ['/** @jest-environment jsdom*/', { environment: 'jsdom' }],
    [
      '#!/usr/bin/env node\r\n// licence\r\n/*\r\n * @vitest-environment happy-dom\r\n */',
      { environment: 'happy-dom' },
    ],
    ['/** @jest-environment ./my-env.js */', { environment: './my-env.js' }],
    ['/**\n * @jest-environment-options {"a": {"b": "}"},\n *   "c": 1}\n */', { options: { a: { b: '}' }, c: 1 } }],
    ['const text = `\n// @jest-environment jsdom\n`;', {}],
  ])('is read from %j', (source, expected) => expect(read(source)).toEqual(expected));

  it('may follow the imports where the dialect allows it', () => {
    expect(read("import 'a';\n// @vitest-environment jsdom", true)).toEqual({ environment: 'jsdom' });
  });

  it('is refused with its place when its options are not JSON', () => {
    expect(() => read('\n// @jest-environment-options {url: 1}')).toThrow(
      expect.objectContaining({
        message: expect.stringContaining('JSON'),
        place: { path: '/a.test.js', line: 2, column: 4 },
      }),
    );
  });
});

it('names a library that is missing and an environment that it cannot give', async () => {
  const file = (name) => `// @evergreen-environment ${name}\ntest('runs', () => {});`;
  const { code, report } = await project({
    'a.test.js': file('jsdom'),
    'b.test.js': file('edge-runtime'),
    'c.test.js': file('jsdon'),
    'd.test.js': file('node'),
  }).run(['--workers', '1']);
  expect(code).toBe(1);
  expect(report.summary.passed).toBe(1);
  const errors = JSON.stringify(report.errors);
  expect(errors).toContain('npm install --save-dev jsdom');
  expect(errors).toContain('\\"edge-runtime\\" is not supported');
  expect(errors).toContain('\\"jsdon\\" was not found');
});

it("follows Vitest's environmentMatchGlobs, unless a docblock says otherwise", async () => {
  const file = (type) =>
    `import { test, expect } from 'vitest'; test('is', () => expect(typeof given).toBe('${type}'));`;
  const { report, stdout } = await project({
    'vitest.config.mjs': "export default { test: { environmentMatchGlobs: [['ui/**', './given.js']] } };",
    'given.js': 'export default { setup(global) { global.given = 1 } };',
    'a.test.js': file('undefined'),
    'ui/b.test.js': file('number'),
    'ui/c.test.js': `// @vitest-environment node\n${file('undefined')}`,
  }).run(['--workers', '1']);
  expect(report.summary, stdout).toMatchObject({ passed: 3, failed: 0 });
});

it("gives a Jest project Jest's window, from the jsdom that Jest's package brings", async () => {
  const sample = project({
    'jest.config.json': { testEnvironment: 'jsdom', testEnvironmentOptions: { userAgent: 'Agent/1' } },
    'node_modules/jest-environment-jsdom/index.js': '',
    'a.test.js': `
      /** @jest-environment-options {"html": "<script>window.early = 1</script>"} */
      test('has the options', () => {
        expect([location.href, navigator.userAgent, window.early]).toEqual(['http://localhost/', 'Agent/1', 1]);
      });
      test('has the timers of a browser and no fetch', async () => {
        expect(typeof fetch).toBe('undefined');
        await new Promise((done) => expect(setTimeout(done)).toEqual(expect.any(Number)));
      });
      test("leaves jsdom's own timers real", async () => {
        jest.useFakeTimers();
        const received = new Promise((done) => addEventListener('message', done));
        postMessage('hello', '*');
        expect(jest.getTimerCount()).toBe(0);
        expect((await received).data).toBe('hello');
      });`,
  });
  sample.link('jsdom');
  fs.mkdirSync(sample.at('node_modules/jest-environment-jsdom/node_modules'));
  fs.renameSync(sample.at('node_modules/jsdom'), sample.at('node_modules/jest-environment-jsdom/node_modules/jsdom'));
  const { report, stdout } = await sample.run();
  expect(report.summary, stdout).toMatchObject({ passed: 3, failed: 0 });
});

it('sets up and tears down environments written for Vitest and for Jest', async () => {
  const file = (name) => `
    // @evergreen-environment ./${name}.js
    // @evergreen-environment-options {"value": 7}
    test('${name}', () => expect(given).toBe(7));`;
  const log = (name) => `require('node:fs').writeFileSync(__dirname + '/${name}.left', '')`;
  const jestClass = (body) =>
    `module.exports = class extends require('jest-environment-node').TestEnvironment { ${body} }`;
  const sample = project({
    'node_modules/jest-environment-node/index.js': 'exports.TestEnvironment = class NodeEnvironment {};',
    'object.js': `export default { setup(global, { value }) { global.given = value; return { teardown: () => ${log('object')} } } }`,
    'class.js': jestClass(`
      constructor(config, context) { super(config, context); this.options = config.projectConfig.testEnvironmentOptions }
      async setup() { await super.setup(); this.global.given = this.options.value }
      async teardown() { ${log('class')}; await super.teardown() }`),
    'events.js': jestClass('handleTestEvent() {}'),
    ...Object.fromEntries(['object', 'class', 'events'].map((name) => [`${name}.test.js`, file(name)])),
  });
  const { statuses, stdout } = await sample.run(['--workers', '1']);
  expect(statuses).toEqual({ object: 'passed', class: 'passed' });
  expect([sample.exists('object.left'), sample.exists('class.left')]).toEqual([true, true]);
  expect(stdout).toContain('handleTestEvent');
});

it('says which Node a library needs when it cannot be loaded', async () => {
  const { stdout, code } = await project({
    'node_modules/jsdom/package.json': { version: '99.0.0', main: 'lib/api.js', engines: { node: '>=99' } },
    'node_modules/jsdom/lib/api.js': 'undefined.bind();',
    'a.test.js': "// @evergreen-environment jsdom\ntest('runs', () => {});",
  }).run();
  expect(code).toBe(1);
  expect(stdout).toContain('version 99.0.0 needs Node >=99');
});

it('gives files that share everything one window, and a class that extends the jsdom environment its own', async () => {
  const counting = `
    // @evergreen-environment jsdom
    test('counts', () => console.log('count', (document.count = (document.count ?? 0) + 1)));`;
  const sample = project({
    'node_modules/jest-environment-jsdom/index.js': 'exports.TestEnvironment = class JSDOMEnvironment {};',
    'custom.js': `
      module.exports = class extends require('jest-environment-jsdom').TestEnvironment {
        async setup() { this.dom.reconfigure({ url: 'https://example.test/' }) }
      }`,
    'a.test.js': counting,
    'b.test.js': counting,
    'c.test.js': `
      // @evergreen-environment ./custom.js
      test('is new', () => expect([location.host, document.count]).toEqual(['example.test', undefined]));`,
  });
  sample.link('jsdom');
  const { stdout, code } = await sample.run(['--isolate=none', '--workers', '1', '-s']);
  expect(code, stdout).toBe(0);
  expect(stdout.match(/count \d/g)).toEqual(['count 1', 'count 2']);
});
