import { resolve } from 'node:path';
import type { Rules } from '../../protocol/dialects.ts';
import type { Settings } from '../../protocol/settings.ts';
import { ENVIRONMENTS, envTable, isPath, isRecord, listOf } from '../entries.ts';
import type { SuiteLayer } from '../layer.ts';
import { asTimeout } from '../quantities.ts';
import { globPattern } from './glob-pattern.ts';
import type { Options, Reading } from './options.ts';
import { VITEST_INCLUDE, vitestExclude } from './vite-api.ts';
import { readVite } from './vite.ts';

/** The options that each tag brings, in the order in which they are laid over each other. */
function tagOptions(test: Options): Record<string, Record<string, unknown>> {
  const rank = ({ priority }: Record<string, unknown>): number => Number(priority ?? Number.MAX_VALUE);
  const tags = listOf(test.any('tags'))
    .filter(isRecord)
    .toSorted((one, other) => rank(other) - rank(one));
  const isOption = ([key]: [string, unknown]): boolean => !['name', 'description', 'priority'].includes(key);
  return Object.fromEntries(tags.map((tag) => [tag.name, Object.fromEntries(Object.entries(tag).filter(isOption))]));
}

function rulesOf(test: Options, major: number): Partial<Rules> {
  const order = test.under('sequence').text('hooks') ?? (major < 2 ? 'list' : 'stack');
  if (order === 'parallel') test.under('sequence').refuse('hooks', order);
  const afterHooks = order === 'stack' ? 'reversed' : 'declared';
  const truncateTitles = test.under('chaiConfig').number('truncateThreshold');
  const poll = test.under('expect').under('poll');
  const always: Partial<Rules> = {
    afterHooks,
    vitest: { major, truncateTitles, tags: tagOptions(test) },
    poll: { timeout: poll.number('timeout'), interval: poll.number('interval') },
    ...(test.flag('dangerouslyIgnoreUnhandledErrors') && { uncaughtError: 'warn' }),
    ...(test.flag('passWithNoTests') && { emptyFile: 'warn' }),
  };
  // From 3 on, Vitest itself fails a synchronous test that ran past its timeout.
  if (major >= 3) return { ...always, slowSyncTest: 'fail', ...(major === 3 && { edition: 'vitest-3' }) };
  return { ...always, equality: 'vitest-2', mockReset: 'vitest-2', fakeTimers: 'vitest-2', cssModules: 'vitest-2' };
}

/** Before 4, these were set for each kind of pool. */
export function poolOptions(test: Options): Options {
  const pool = test.text('pool');
  if (pool && !/^(forks|threads|vmForks|vmThreads)$/.test(pool)) test.refuse('pool', pool);
  const pools = test.under('poolOptions');
  const kinds = Object.keys(pools.file.value ?? {});
  const options = pools.under(pool ?? (kinds.includes('forks') ? 'forks' : 'threads'));
  pools.accept('forks threads vmForks vmThreads');
  return options;
}

function environmentOf(
  name: string | undefined,
  key: string,
  test: Options,
  root: string,
  { project }: Reading,
): string | undefined {
  if (name === undefined || ENVIRONMENTS.includes(name)) return name;
  if (name !== 'edge-runtime')
    return project.findModule(isPath(name) ? name : `vitest-environment-${name}`, root, test.place(key));
  test.refuse(key, name);
  return undefined;
}

function environmentsByPath(test: Options, root: string, reading: Reading): Settings['environmentsByPath'] {
  const key = 'environmentMatchGlobs';
  return listOf(test.any(key)).map((pair) => {
    const [glob, name] = listOf(pair).map(String);
    return {
      pattern: globPattern(glob ?? '', root),
      environment: environmentOf(name, key, test, root, reading) ?? 'node',
    };
  });
}

export function rootOf(vite: Options, dir: string): string {
  return resolve(dir, vite.under('test').text('root') ?? vite.text('root') ?? '.');
}

/** What one Vitest project says about its own tests. */
export async function readVitestSuite(vite: Options, root: string, reading: Reading): Promise<SuiteLayer> {
  const { project, major } = reading;
  const test = vite.under('test');
  const { modules, settings } = await readVite(vite, root, reading);
  const paths = (key: string): string[] | undefined =>
    test.texts(key)?.map((name) => project.findModule(name, root, test.place(key)));
  const name = test.any('name');
  const retry = isRecord(test.any('retry')) ? test.under('retry').number('count') : test.number('retry');
  // Every module goes through Evergreen's loader, so none needs inlining or optimising.
  for (const owner of [test, test.under('server')])
    owner.under('deps').accept('inline external optimizer fallbackCJS interopDefault');
  test.accept('silent minWorkers watch');
  return {
    name: isRecord(name) ? String(name.label) : (name as string | undefined),
    rules: rulesOf(test, major),
    search: {
      base: resolve(root, test.text('dir') ?? '.'),
      include: test.texts('include') ?? VITEST_INCLUDE,
      exclude: test.texts('exclude') ?? vitestExclude(major),
      inSource: test.texts('includeSource'),
      hidden: true,
      gitignore: false,
    },
    modules,
    concurrency: {
      level: test.under('sequence').flag('concurrent') ? 'test' : undefined,
      max: test.number('maxConcurrency') || undefined,
    },
    settings: {
      ...settings,
      env: { TEST: 'true', VITEST: 'true', ...settings?.env, ...envTable(test.table('env') ?? {}) },
      timeout: asTimeout(test.number('testTimeout') ?? 5000),
      hookTimeout: asTimeout(test.number('hookTimeout') ?? 10_000),
      retry,
      allowOnly: test.flag('allowOnly'),
      requireAssertions: test.under('expect').flag('requireAssertions'),
      setupFiles: paths('setupFiles'),
      globals: test.flag('globals') ?? false,
      environment: environmentOf(test.text('environment'), 'environment', test, root, reading),
      environmentsByPath: environmentsByPath(test, root, reading),
      environmentOptions: test.data('environmentOptions'),
      isolate: (poolOptions(test).flag('isolate') ?? test.flag('isolate')) === false ? 'none' : undefined,
    },
    mocks: {
      clear: test.flag('clearMocks'),
      reset: test.flag('mockReset'),
      restore: test.flag('restoreMocks'),
      unstubEnvs: test.flag('unstubEnvs'),
      unstubGlobals: test.flag('unstubGlobals'),
      fakeTimers: test.data('fakeTimers'),
    },
    snapshots: {
      update: test.any('update') === true ? 'all' : undefined,
      format: test.data('snapshotFormat'),
      serializers: paths('snapshotSerializers'),
    },
  };
}
