import { expect, it } from 'evergreen-test';
import { empty, inspected } from '../support/config.ts';

it('runs a project whose Jest and ts-jest are uninstalled', async () => {
  const { run } = inspected({
    'jest.config.js': `
      const { defaults } = require('jest-config');
      const { createDefaultPreset, pathsToModuleNameMapper } = require('ts-jest');
      module.exports = {
        ...createDefaultPreset(),
        preset: 'ts-jest',
        moduleFileExtensions: [...defaults.moduleFileExtensions],
        moduleNameMapper: pathsToModuleNameMapper({ '@/*': ['src/*'] }, { prefix: '<rootDir>/' }),
        setupFilesAfterEnv: ['<rootDir>/setup'],
        globals: { LEVEL: 3, log() {} },
        snapshotResolver: './resolver.js',
      };
    `,
    'setup.ts': 'globalThis.ready = true;',
    'src/one.ts': 'export const one = 1;',
    'src/a.test.ts': `
      import { one } from '@/one';
      test('sees the config', () => expect([one, ready, LEVEL]).toEqual([1, true, 3]));
    `,
  });
  const { statuses, stdout, report } = await run();
  expect(statuses).toEqual({ 'sees the config': 'passed' });
  expect(stdout).toContain('dialect: jest, config: jest.config.js, esbuild in place of ts-jest');
  expect(report.warnings).toMatchObject([
    { message: expect.stringContaining('no effect: globals.log (a function), snapshotResolver') },
  ]);
});

const FILES = empty(
  'src/__tests__/a.js',
  'src/b.spec.tsx',
  'src/c.test.mjs',
  'src/test.js',
  'src/d_test.js',
  'lib/e.test.js',
  'src/__tests__/a.json',
);

it.each([
  [{}, ['lib/e.test.js', 'src/__tests__/a.js', 'src/b.spec.tsx', 'src/test.js']],
  [{ roots: ['<rootDir>/lib'] }, ['lib/e.test.js']],
  [{ rootDir: 'src', testRegex: '.*\\.spec\\.tsx$' }, ['src/b.spec.tsx']],
  [{ testMatch: ['<rootDir>/src/*.js', '!**/test.js'] }, ['src/d_test.js']],
  [{ testPathIgnorePatterns: ['<rootDir>/src/'] }, ['lib/e.test.js']],
  [{ moduleFileExtensions: ['tsx'] }, ['src/b.spec.tsx']],
])('finds the files of %j, in a folder with an odd name', async (jest, files) => {
  const inside = Object.entries({ ...FILES, 'package.json': { jest, devDependencies: { jest: '^29' } } });
  const { found } = inspected(Object.fromEntries(inside.map(([name, text]) => [`a (1) [b]+/${name}`, text])));
  expect(await found([], 'a (1) [b]+')).toEqual(files);
});

it("lays the config over its preset, and calls a transformer that is not a compiler's", async () => {
  const { settings, at } = inspected({
    'jest.config.json': { preset: 'house', setupFiles: ['./own.js'], transform: { '\\.txt$': './text.js' } },
    'node_modules/house/jest-preset.json': {
      setupFiles: ['house/early'],
      clearMocks: true,
      transform: { '.*': '@swc/jest' },
    },
    ...empty('node_modules/house/early.js', 'own.js', 'text.js'),
  });
  expect(await settings()).toMatchObject({
    earlySetupFiles: [at('node_modules/house/early.js'), at('own.js')],
    mocks: { clear: true },
    modules: { transforms: [{ module: at('text.js') }, { module: null }] },
  });
});

it('makes suites of projects, and leaves out one with a runner of its own', async () => {
  const { config, found } = inspected({
    'jest.config.json': {
      testTimeout: 9,
      projects: [
        '<rootDir>/packages/*',
        { displayName: 'dom', testEnvironment: 'jsdom', testMatch: ['**/*.dom.js'] },
        { displayName: 'lint', runner: 'eslint' },
      ],
    },
    'packages/a/package.json': { jest: { displayName: { name: 'first' } } },
    ...empty('packages/a/a.test.js', 'packages/b/b.test.js', 'c.dom.js'),
  });
  expect(await found()).toEqual(['dom: c.dom.js', 'first: packages/a/a.test.js', 'b: packages/b/b.test.js']);
  const { suites, warnings } = await config();
  expect(suites[2].settings).toMatchObject({ timeout: 9, environment: 'jsdom', modules: { conditions: ['browser'] } });
  expect(warnings).toEqual(['the Jest runner eslint is not supported: the project lint is not run']);
});

it('carries over the options of the whole run', async () => {
  const { config, at } = inspected({
    'jest.config.json': {
      bail: true,
      globalTeardown: './down.js',
      reporters: ['default', ['jest-junit', { outputDirectory: 'out' }]],
      collectCoverageFrom: ['src/**', '!src/main.js'],
      coveragePathIgnorePatterns: ['/generated/'],
      coverageThreshold: { global: { lines: 80 }, './src/a.js': { lines: 100 } },
    },
    'down.js': '',
  });
  expect(await config(['--coverage'])).toMatchObject({
    maxFail: 1,
    globalSetup: [{ path: at('down.js'), style: 'jest-teardown' }],
    reporters: [{ use: 'terminal' }, { use: 'junit', path: at('out/junit.xml') }],
    coverage: { include: ['src/**'], exclude: ['src/main.js', '**/generated/**'], thresholds: { lines: 80 } },
    warnings: [expect.stringContaining('coverageThreshold../src/a.js')],
  });
});

it('follows the runner that the test script names, where there are two', async () => {
  const { config } = inspected({
    'package.json': { scripts: { test: 'jest --ci' }, devDependencies: { vitest: '3', jest: '29' } },
  });
  expect((await config()).notes).toEqual(['dialect: jest (Jest 29), no config file']);
  expect((await config(['--dialect', 'vitest'])).dialect).toBe('vitest');
});
