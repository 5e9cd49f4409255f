import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { defaultModuleSettings } from '../compile/defaults.ts';
import { type Rules, RULES } from '../protocol/dialects.ts';
import { UsageError } from '../protocol/errors.ts';
import type { Settings } from '../protocol/settings.ts';
import type { Flags } from './flags.ts';
import { type Layer, overlay, type SuiteLayer } from './layer.ts';
import type { CoverageConfig, ReporterEntry, RunConfig, SuiteConfig, TerminalOptions } from './run-config.ts';
import { TEST_FILES, type TestSearch } from './search.ts';
import { advise } from './suggest.ts';

export type Origin = Pick<
  RunConfig,
  'root' | 'cwd' | 'cacheDir' | 'dialect' | 'sources' | 'user' | 'notes' | 'warnings'
>;

const STRICT: Partial<Rules> = {
  strayOnly: 'fail',
  slowSyncTest: 'fail',
  unawaitedAssertion: 'fail',
  lateError: 'fail',
  uncaughtError: 'fail',
  unequalBuffers: 'fail',
  lateDone: 'fail',
};

const TERMINAL: TerminalOptions = {
  verbosity: 0,
  traceback: 'auto',
  fullTrace: false,
  summary: 'fE',
  durations: null,
  color: 'auto',
};

function defaultSearch(root: string): TestSearch {
  return {
    base: root,
    include: TEST_FILES,
    exclude: [],
    alsoExclude: [],
    includePlace: null,
    roots: [],
    matching: [],
    ignoring: [],
    hidden: false,
    gitignore: true,
    inFolder: null,
    order: 'path',
    scope: null,
  };
}

function defaultSettings(config: Omit<RunConfig, 'suites'>, flags: Flags): Settings {
  const ci = flags.ci ?? !/^(|0|false)$/i.test(process.env.CI ?? '');
  return {
    root: config.root,
    suite: null,
    rules: RULES[config.dialect],
    modules: defaultModuleSettings(config.root, flags.cache === false ? null : config.cacheDir),
    snapshots: { update: ci ? 'none' : 'new', format: {}, serializers: [] },
    mocks: {
      clear: false,
      reset: false,
      restore: false,
      resetModules: false,
      unstubEnvs: false,
      unstubGlobals: false,
      fakeTimers: {},
    },
    timeout: 5000,
    hookTimeout: 5000,
    retry: 0,
    concurrency: { level: 'file', max: 5 },
    seed: config.seed,
    allowOnly: !ci,
    requireAssertions: false,
    earlySetupFiles: [],
    setupFiles: [],
    globals: true,
    globalValues: {},
    env: {},
    environment: 'node',
    environmentOptions: {},
    isolate: config.serial ? 'none' : 'restore',
    serial: config.serial,
    detectLeaks: false,
    capture: true,
    fullExplanations: ci || config.terminal.verbosity >= 2,
    fullTrace: config.terminal.fullTrace,
    coverage: config.coverage !== null,
    profile: config.profile,
  };
}

function assembleSuite(defaults: Settings, layers: SuiteLayer[]): SuiteConfig {
  const each = <K extends keyof SuiteLayer>(key: K): SuiteLayer[K][] => layers.map((layer) => layer[key]);
  const name = each('name').findLast(Boolean) ?? null;
  const settings = overlay(defaults, each('settings'));
  const rules = overlay(defaults.rules, each('rules'));
  const { defaultImport, moduleMocks, imports, cssModules } = rules;
  const concurrency = overlay(defaults.concurrency, each('concurrency'));
  return {
    name,
    maxFiles: concurrency.level === 'file' ? each('maxFiles').findLast(Boolean) : undefined,
    search: overlay(defaultSearch(defaults.root), each('search')),
    timeoutTotal: each('timeoutTotal').findLast((limit) => limit !== undefined) || null,
    settings: {
      ...settings,
      suite: name,
      hookTimeout: layers.some((layer) => layer.settings?.hookTimeout !== undefined)
        ? settings.hookTimeout
        : settings.timeout,
      rules,
      concurrency,
      modules: overlay({ ...defaults.modules, defaultImport, moduleMocks, imports, cssModules }, each('modules')),
      mocks: overlay(defaults.mocks, each('mocks')),
      snapshots: overlay(defaults.snapshots, each('snapshots')),
    },
  };
}

/** The layers of each suite, lowest first. A suite's own come just above the shared ones of the source that names it. */
function chooseSuites(layers: Layer[], chosen: string[] | undefined): SuiteLayer[][] {
  const owner = layers.findLast((layer) => layer.suites);
  const names = owner?.suites?.map((suite) => suite.name as string) ?? [];
  const unknown = chosen?.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const advice = owner ? advise(unknown, names) : 'This project has no suites.';
    throw new UsageError(`--suite: there is no suite "${unknown}". ${advice}`);
  }
  const suites = chosen ? [...new Set(chosen)].map((name) => owner?.suites?.[names.indexOf(name)]) : owner?.suites;
  return (suites ?? [{}]).map((own = {}) =>
    layers.flatMap((layer) => (layer !== owner ? [layer.shared] : own.standalone ? [own] : [layer.shared, own])),
  );
}

function assembleCoverage(root: string, layers: Layer[]): CoverageConfig | null {
  const { enabled, ...coverage } = overlay<CoverageConfig & { enabled: boolean }>(
    {
      enabled: false,
      directory: join(root, 'coverage'),
      reporters: ['text', 'lcov', 'html'],
      include: null,
      exclude: [],
      thresholds: {},
    },
    layers.map((layer) => layer.coverage),
  );
  return enabled ? coverage : null;
}

/** A reporter that a flag names again keeps the options that the config gave it. */
function assembleReporters(layers: Layer[]): ReporterEntry[] {
  return layers.reduce<ReporterEntry[]>(
    (below, { run }) =>
      run?.reporters?.map((entry) => ({
        ...entry,
        options: { ...below.find(({ use }) => use === entry.use)?.options, ...entry.options },
      })) ?? below,
    [],
  );
}

/** Lays the layers over the defaults, lowest first. */
export function assemble(origin: Origin, layers: Layer[], flags: Flags): RunConfig {
  const { shuffle, seed, strict, chosen, ...run } = overlay<NonNullable<Layer['run']>>(
    {},
    layers.map((layer) => layer.run),
  );
  const workers = run.workers ?? availableParallelism();
  const config: Omit<RunConfig, 'suites'> = {
    ...origin,
    nodeArguments: [],
    globalSetup: [],
    provide: {},
    plugins: [],
    namePattern: null,
    fullName: null,
    passWithNoTests: false,
    ...run,
    workers,
    reporters: assembleReporters(layers),
    serial: run.serial ?? false,
    maxFail: run.maxFail || null,
    timeoutTotal: run.timeoutTotal || null,
    terminal: overlay(
      TERMINAL,
      layers.map((layer) => layer.terminal),
    ),
    coverage: assembleCoverage(origin.root, layers),
    targets: flags.targets ?? [],
    keyword: flags.keyword ?? null,
    tags: flags.tags ?? null,
    history: flags.stepwise ? 'stepwise' : flags.lastFailed ? 'last-failed' : flags.failedFirst ? 'failed-first' : null,
    seed: (shuffle ?? seed !== undefined) ? (seed ?? Math.floor(Math.random() * 1e9)) : null,
    shard: flags.shard ? { ...flags.shard, timings: flags.timings ? resolve(origin.cwd, flags.timings) : null } : null,
    affected: flags.affected ?? false,
    changed: flags.changed ?? null,
    inspect: flags.inspect ?? null,
    profile: flags.profile ?? false,
  };
  const defaults = defaultSettings(config, flags);
  const suites = chooseSuites(layers, chosen).map((own) =>
    assembleSuite(defaults, [...own, strict ? { rules: STRICT } : {}]),
  );
  return { ...config, suites };
}
