import { expect, it } from 'evergreen-test';
import { empty, inspected } from '../support/config.ts';

it('runs a project whose Vitest is uninstalled, and says so in the header', async () => {
  const { run } = inspected({
    'vite.config.ts': `
      import react from '@vitejs/plugin-react';
      import { defineConfig } from 'vite';
      export default defineConfig({ plugins: [react(), { name: 'svgr' }], resolve: { alias: { '@': '/src' } }, define: { __V__: '"1"' } });
    `,
    'vitest.config.ts': `
      import { configDefaults, defineConfig, mergeConfig } from 'vitest/config';
      import vite from './vite.config';
      export default defineConfig(({ mode }) => mergeConfig(vite, { test: { env: { SEEN: mode }, exclude: [...configDefaults.exclude, 'e2e/**'], snapshotEnvironment: './own.js' } }));
    `,
    '.env.test': 'HOST=local\nVITE_URL=http://${HOST}/',
    'src/one.ts': 'export const one = 1;',
    'e2e/a.test.ts': 'throw new Error();',
    'src/a.test.ts': `
      import { expect, test } from 'vitest';
      import { one } from '@/one';
      test('sees the config', () => {
        expect([one, __V__, typeof describe, process.env.HOST]).toEqual([1, '1', 'undefined', undefined]);
        expect(process.env).toMatchObject({ VITEST: 'true', SEEN: 'test' });
        expect([import.meta.env.MODE, import.meta.env.VITE_URL]).toEqual(['test', 'http://local/']);
      });
    `,
  });
  const { statuses, code, stdout, report } = await run();
  expect({ statuses, code }).toEqual({ statuses: { 'sees the config': 'passed' }, code: 0 });
  expect(stdout).toContain('dialect: vitest, config: vitest.config.ts');
  expect(report.warnings.map(({ message }) => message)).toEqual([
    'the Vite plugin svgr is not run',
    'Vitest options that are not supported, and have no effect: test.snapshotEnvironment',
  ]);
});

it('follows the defaults and rules of the declared version', async () => {
  const sample = (vitest) =>
    inspected({
      'package.json': { devDependencies: { vitest } },
      '.gitignore': 'dist',
      ...empty('dist/a.test.js', 'b_test.js', '.tools/c.spec.ts'),
    });
  const [two, four] = [sample('^2.1.0'), sample('4.0.1')];
  expect(await two.found()).toEqual(['.tools/c.spec.ts']);
  expect(await four.found()).toEqual(['.tools/c.spec.ts', 'dist/a.test.js']);
  expect(await two.settings()).toMatchObject({
    hookTimeout: 10000,
    rules: { mockReset: 'vitest-2', slowSyncTest: 'warn' },
  });
  expect((await four.settings()).rules).toMatchObject({ mockReset: 'vitest', slowSyncTest: 'fail', lateError: 'warn' });
  expect((await two.settings(['--strict'])).rules).toMatchObject({ slowSyncTest: 'fail', lateError: 'fail' });
});

it('makes suites of projects, which inherit only when they extend', async () => {
  const { config, found } = inspected({
    'vitest.config.js': `export default { test: { globals: true, projects: [
      'packages/*', '!packages/old',
      { extends: true, test: { name: 'unit', include: ['unit/*.js'] } },
      { test: { name: 'web', browser: { enabled: true } } },
    ] } };`,
    'packages/a/package.json': { name: '@x/a' },
    'packages/b/vitest.config.js': `export default { test: { testTimeout: 9 } };`,
    ...empty(
      'packages/a/a.test.js',
      'packages/b/b.test.js',
      'packages/old/c.test.js',
      'packages/README.md',
      'unit/u.js',
    ),
  });
  expect(await found()).toEqual(['@x/a: packages/a/a.test.js', 'b: packages/b/b.test.js', 'unit: unit/u.js']);
  const { suites, warnings } = await config();
  expect(suites.map(({ settings }) => [settings.globals, settings.timeout])).toEqual([
    [false, 5000],
    [false, 9],
    [true, 5000],
  ]);
  expect(warnings).toEqual(["Vitest's browser mode is not supported: the project web is not run"]);
});

it('gives a file the environment of the first glob that it matches', async () => {
  const test = (type) =>
    `import { expect, it } from 'vitest'; it('has ${type}', () => expect(typeof document).toBe('${type}'));`;
  const { link, run } = inspected({
    'vitest.config.js': `export default { test: { environmentMatchGlobs: [['ui/**', 'jsdom']] } };`,
    'ui/a.test.js': test('object'),
    'b.test.js': test('undefined'),
  });
  link('jsdom');
  expect((await run(['--workers', '1'])).statuses).toEqual({ 'has object': 'passed', 'has undefined': 'passed' });
});

it('falls back on an installed Vite for a plugin that needs more of it', async () => {
  const { config } = inspected({
    'vitest.config.js': `import plugin from 'plugin'; export default { plugins: [plugin()] };`,
    'node_modules/plugin/index.js': `module.exports = () => ({ name: require('vite').createFilter() });`,
    'node_modules/vite/package.json': {},
    'node_modules/vite/index.js': `exports.createFilter = () => 'filtering';`,
  });
  expect((await config()).warnings).toEqual(['the Vite plugin filtering is not run']);
});

it('reads a workspace file', async () => {
  const { found } = inspected({ 'vitest.workspace.json': ['libs/*'], ...empty('libs/a/a.test.js', 'b.test.js') });
  expect(await found()).toEqual(['a: libs/a/a.test.js']);
});

it("lays Evergreen's config over it, and drops it for dialect evergreen", async () => {
  const { config, settings } = inspected({
    'vitest.config.mjs': `export default { test: { testTimeout: 9, retry: 2, fileParallelism: false } };`,
    'evergreen.config.json': { timeout: 11 },
  });
  expect(await config()).toMatchObject({
    dialect: 'vitest',
    workers: 1,
    suites: [{ settings: { timeout: 11, retry: 2 } }],
  });
  expect(await settings(['--dialect', 'evergreen'])).toMatchObject({
    retry: 0,
    globals: true,
    rules: { face: 'evergreen' },
  });
});

it('takes the file that --config or the test script names', async () => {
  const { settings } = inspected({
    'package.json': { scripts: { test: 'vitest run --config vitest.node.config.js' } },
    'vitest.node.config.js': 'export default { test: { retry: 1 } };',
    'config/e2e.js': `import { defineConfig } from 'vitest/config'; export default defineConfig({ test: { retry: 2 } });`,
  });
  expect((await settings()).retry).toBe(1);
  expect((await settings(['-c', 'config/e2e.js'])).retry).toBe(2);
});

it('leaves alone a Vite config that has no tests', async () => {
  expect((await inspected({ 'vite.config.js': 'throw new Error();' }).config()).dialect).toBe('evergreen');
});

it('gives the line of a wrong value', async () => {
  const { refusal } = inspected({ 'vitest.config.js': `export default {\n test: {\n testTimeout: 'long' } };` });
  expect(await refusal()).toBe('vitest.config.js:3: test.testTimeout must be a number from 0.');
});
