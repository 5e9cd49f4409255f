import { UsageError } from '../../protocol/errors.ts';
import { ENVIRONMENTS, isRecord, listOf } from '../entries.ts';
import type { SuiteLayer } from '../layer.ts';
import { missingPath } from '../missing-path.ts';
import { escapePattern, toPattern } from '../patterns.ts';
import { kindOf } from '../project.ts';
import { asTimeout } from '../quantities.ts';
import { globPattern } from './glob-pattern.ts';
import { jestDefaults } from './jest-api.ts';
import type { JestPaths } from './jest-paths.ts';
import { readTransforms } from './jest-transforms.ts';
import type { Options, Reading } from './options.ts';

/** Before Jest 27, Jasmine ran the tests. */
const JASMINE_RULES: SuiteLayer['rules'] = { afterHooks: 'reversed', doneWithPromise: 'both' };

function searchOf(jest: Options, paths: JestPaths, { major }: Reading): SuiteLayer['search'] {
  const { rootDir } = paths;
  const defaults = jestDefaults(major);
  const expressions = listOf(jest.any('testRegex') || undefined).map((source) =>
    jest.pattern('testRegex', source as string),
  );
  const globs = jest.texts('testMatch') ?? (expressions.length > 0 ? [] : defaults.testMatch);
  const extensions = (jest.texts('moduleFileExtensions') ?? defaults.moduleFileExtensions).map(escapePattern);
  const roots = paths.folders('roots') ?? [rootDir];
  const absent = roots.find((dir) => kindOf(dir) !== 'folder');
  if (absent) throw new UsageError(`${jest.place('roots')()}: ${missingPath(absent, rootDir)}`);
  return {
    base: rootDir,
    include: [],
    roots,
    matching: [
      ...expressions,
      ...globs.filter((glob) => !glob.startsWith('!')).map((glob) => globPattern(glob, rootDir)),
    ],
    ignoring: [
      ...(paths.patterns('testPathIgnorePatterns') ?? []),
      ...(paths.patterns('modulePathIgnorePatterns') ?? []),
      ...globs.filter((glob) => glob.startsWith('!')).map((glob) => globPattern(glob.slice(1), rootDir)),
      toPattern(`(?<!\\.(${extensions.join('|')}))$`),
    ],
    hidden: true,
    gitignore: false,
  };
}

function environmentOf(jest: Options, paths: JestPaths, { major, project }: Reading): string {
  const name = jest.text('testEnvironment') ?? (major < 27 ? 'jsdom' : 'node');
  if (ENVIRONMENTS.includes(name)) return name;
  if (/@happy-dom[\\/]jest-environment/.test(name)) return 'happy-dom';
  const standard = /(?:^|node_modules[\\/])jest-environment-(node|jsdom)(?:$|[\\/])/.exec(name)?.[1];
  const prefixed = (): string | undefined =>
    project.modules().resolve(`jest-environment-${name}`, paths.fill('<rootDir>/package.json'));
  return standard ?? prefixed() ?? paths.module('testEnvironment', name);
}

function fakeTimersOf(jest: Options, { major }: Reading): Record<string, unknown> | undefined {
  const timers = jest.text('timers') ?? 'real';
  // Jest 27 made the modern timers the default.
  const legacyFakeTimers = timers === 'legacy' || (major < 27 && timers !== 'modern');
  const implied = { ...(timers !== 'real' && { enableGlobally: true }), ...(legacyFakeTimers && { legacyFakeTimers }) };
  return jest.data('fakeTimers') ?? implied;
}

/** What one Jest project says about its own tests. */
export function readJestSuite(jest: Options, paths: JestPaths, reading: Reading): SuiteLayer {
  const name = jest.any('displayName');
  const environment = environmentOf(jest, paths, reading);
  const url = jest.text('testURL');
  const { customExportConditions, ...environmentOptions } = jest.data('testEnvironmentOptions') ?? {};
  const { 'ts-jest': _, ...globalValues } = jest.data('globals') ?? {};
  const timeout = jest.number('testTimeout');
  const search = searchOf(jest, paths, reading);
  if (jest.text('testRunner')?.includes('jest-circus') === false)
    jest.refuse('testRunner', jest.text('testRunner') as string);
  jest.accept('extensionsToTreatAsEsm coverageProvider forceExit silent cache watchman $schema');
  return {
    name: isRecord(name) ? String(name.name) : (name as string | undefined),
    search,
    rules: { ...(reading.major < 30 && { edition: 'jest-29' }), ...(reading.major < 27 && JASMINE_RULES) },
    concurrency: { max: jest.number('maxConcurrency') || undefined },
    settings: {
      timeout: timeout && asTimeout(timeout),
      earlySetupFiles: paths.modules('setupFiles'),
      setupFiles: paths.modules('setupFilesAfterEnv'),
      globals: jest.flag('injectGlobals'),
      globalValues,
      environment,
      environmentOptions: { ...(url && { url }), ...environmentOptions },
      detectLeaks: jest.flag('detectOpenHandles'),
    },
    modules: {
      ...readTransforms(jest, paths, reading),
      conditions: listOf(customExportConditions ?? (environment === 'jsdom' ? 'browser' : undefined)).map(String),
      nameMap: Object.entries(jest.table('moduleNameMapper') ?? {}).map(([source, targets]) => ({
        pattern: jest.pattern('moduleNameMapper', source),
        targets: listOf(targets).map((target) => paths.fill(String(target))),
      })),
      modulePaths: paths.folders('modulePaths'),
      moduleDirectories: jest.texts('moduleDirectories')?.map(paths.fill),
      extensions: jest.texts('moduleFileExtensions')?.map((extension) => `.${extension}`),
      mockRoots: search?.roots,
      automock: jest.flag('automock'),
    },
    mocks: {
      clear: jest.flag('clearMocks'),
      reset: jest.flag('resetMocks'),
      restore: jest.flag('restoreMocks'),
      resetModules: jest.flag('resetModules'),
      fakeTimers: fakeTimersOf(jest, reading),
    },
    snapshots: {
      // Jest 29 changed both defaults.
      format: {
        ...(reading.major < 29 && { escapeString: true, printBasicPrototype: true }),
        ...jest.data('snapshotFormat'),
      },
      serializers: paths.modules('snapshotSerializers'),
    },
  };
}
