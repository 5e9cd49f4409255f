import { dirname, resolve } from 'node:path';
import { UsageError } from '../protocol/errors.ts';
import type { Reporter } from '../protocol/events.ts';
import type { Plugin } from '../protocol/plugins.ts';
import type { ConfigFile } from './config-file.ts';
import {
  aliasList,
  defineTable,
  environmentName,
  envTable,
  listOf,
  reporterEntries,
  reporterName,
  thresholdsOf,
} from './entries.ts';
import type { KeyPath } from './formats/parsed.ts';
import type { Layer, SuiteLayer } from './layer.ts';
import { missingPath } from './missing-path.ts';
import { toPattern } from './patterns.ts';
import { kindOf, type Project } from './project.ts';
import { parseWorkers } from './quantities.ts';
import type { PluginEntry, ReporterEntry } from './run-config.ts';
import { type Entry, type GroupConfig, isScript } from './search.ts';
import { advise } from './suggest.ts';
import type { UserConfig } from './user-config.ts';
import { keyName } from './validate.ts';

type File = ConfigFile<UserConfig>;
type UserSuite = NonNullable<UserConfig['suites']>[string];
type Texts = string | string[] | undefined;

function placeOf(file: File, keys: KeyPath): () => string {
  return () => `${file.place(keys)}: ${keyName(keys.filter((key) => typeof key === 'string'))}`;
}

function entriesOf(file: File, keys: KeyPath, value: Texts): Entry[] | undefined {
  return maybeList(value)?.map((text, index) => ({ text, place: placeOf(file, [...keys, index]) }));
}

function maybeList(value: Texts): string[] | undefined {
  return value === undefined ? undefined : listOf(value);
}

/** Paths are from a suite's `dir` or else the root; where the config lies elsewhere, a module beside it is found too. */
function modulesOf(
  file: File,
  project: Project,
  keys: KeyPath,
  value: Texts,
  dir = project.root,
): string[] | undefined {
  const beside = file.path ? dirname(file.path) : project.root;
  return entriesOf(file, keys, value)?.map(({ text, place }) => {
    const bases = [dir, project.root, beside];
    const base =
      bases.find((folder) => kindOf(resolve(folder, text))) ??
      bases.find((folder) => project.modules().resolve(text, resolve(folder, 'package.json')));
    return project.findModule(text, base ?? project.root, place);
  });
}

function overrides(file: File, project: Project, keys: KeyPath, own: UserSuite | UserConfig, dir?: string): SuiteLayer {
  const { timeout, hookTimeout, retry, environment, environmentOptions } = own;
  return {
    concurrency: own.concurrency,
    maxFiles: own.concurrency?.max,
    settings: {
      timeout,
      hookTimeout,
      retry,
      environment: environment && environmentName(environment, project.root, placeOf(file, [...keys, 'environment'])),
      environmentOptions,
      setupFiles: modulesOf(file, project, [...keys, 'setupFiles'], own.setupFiles, dir),
      env: own.env && envTable(own.env),
    },
  };
}

function groupsOf(file: File, keys: KeyPath, suite: UserSuite): GroupConfig[] | null {
  const groupAt = (at: KeyPath, { include, exclude, pattern }: UserSuite): GroupConfig => {
    if (include?.length === 0)
      throw new UsageError(`${placeOf(file, [...at, 'include'])()} is empty. Name some tests, or remove it.`);
    return {
      include: entriesOf(file, [...at, 'include'], include) ?? null,
      exclude: entriesOf(file, [...at, 'exclude'], exclude) ?? [],
      pattern: pattern === undefined ? null : toPattern(pattern),
    };
  };
  if (!suite.groups) return (suite.include ?? suite.exclude ?? suite.pattern) ? [groupAt(keys, suite)] : null;
  const stray = (['include', 'pattern'] as const).find((key) => suite[key] !== undefined);
  if (stray)
    throw new UsageError(`${placeOf(file, [...keys, stray])()} cannot stand beside "groups". Move it into a group.`);
  const excluded = groupAt(keys, suite).exclude;
  return Object.entries(suite.groups)
    .filter(([, group]) => !group.disable)
    .map(([name, group]) => groupAt([...keys, 'groups', name], group))
    .map((group) => ({ ...group, exclude: [...group.exclude, ...excluded] }));
}

function suiteLayer(file: File, project: Project, name: string, suite: UserSuite): SuiteLayer {
  const keys = ['suites', name];
  const dir = resolve(project.root, suite.dir?.replaceAll('\\', '/') ?? '.');
  const place = placeOf(file, suite.dir ? [...keys, 'dir'] : keys);
  if (kindOf(dir) === 'file') throw new UsageError(`${place()}: "${suite.dir}" is a file. Name it under "include".`);
  if (!kindOf(dir)) throw new UsageError(`${place()}: ${missingPath(suite.dir as string, project.root)}`);
  const scope = { dir, place, groups: groupsOf(file, keys, suite) };
  return { ...overrides(file, project, keys, suite, dir), name, timeoutTotal: suite.timeoutTotal, search: { scope } };
}

function chosenSuites(file: File, names: string[]): string[] | undefined {
  const chosen = entriesOf(file, ['run'], file.value.run);
  if (chosen?.length === 0) throw new UsageError(`${file.place(['run'])}: run is empty. Name a suite, or remove it.`);
  return chosen?.map(({ text, place }) => {
    if (names.includes(text)) return text;
    const advice = names.length > 0 ? advise(text, names) : 'Define it under "suites".';
    throw new UsageError(`${place()}: there is no suite "${text}". ${advice}`);
  });
}

function reporterOf(
  entry: Exclude<UserConfig['reporters'], string | undefined>[number],
  root: string,
): ReporterEntry[] {
  if (typeof entry === 'string') return reporterEntries([entry], root).entries;
  if (!Array.isArray(entry) && !('use' in entry)) return [{ use: entry as Reporter, path: null, options: {} }];
  const { use, options: nested, ...beside } = Array.isArray(entry) ? { use: entry[0], options: entry[1] } : entry;
  const { path, ...options }: Record<string, unknown> = { ...beside, ...nested };
  return [{ use: reporterName(use, root), path: typeof path === 'string' ? resolve(root, path) : null, options }];
}

function pluginOf(entry: NonNullable<UserConfig['plugins']>[number], isData: boolean): PluginEntry {
  if (Array.isArray(entry)) return { use: entry[0], options: entry[1] };
  if (typeof entry === 'function') return { use: entry(), options: {} };
  if (typeof entry === 'object' && 'use' in entry) return { use: entry.use, options: entry.options ?? {} };
  // A data file cannot hold hooks, so there a name with no worker module can only point to a plugin.
  if (typeof entry === 'object' && isData && !entry.worker) return { use: entry.name, options: entry.options ?? {} };
  return { use: entry as string | Plugin, options: {} };
}

function coverageOf({ coverage }: UserConfig, root: string): Layer['coverage'] {
  if (typeof coverage !== 'object') return { enabled: coverage };
  const { enabled, directory, reporters, include, exclude, thresholds } = coverage;
  return {
    enabled,
    directory: directory && resolve(root, directory),
    reporters: maybeList(reporters),
    include: maybeList(include),
    exclude: maybeList(exclude),
    thresholds: typeof thresholds === 'number' ? thresholdsOf(thresholds) : thresholds,
  };
}

/** Evergreen's own config, once it is valid. `below` is the other runner's, whose projects `run` may name. */
export function userLayer(file: File, project: Project, below: Layer | undefined): Layer {
  const { root } = project;
  const config = file.value;
  const named = Object.entries(config.suites ?? {}).map(([name, suite]) => suiteLayer(file, project, name, suite));
  const suites = named.length > 0 ? named : undefined;
  const { settings, ...limits } = overrides(file, project, [], config);
  const include = maybeList(config.include);
  return {
    suites,
    shared: {
      ...limits,
      search: {
        ...(include && { base: root, include, includePlace: placeOf(file, ['include']), matching: [], roots: [] }),
        exclude: maybeList(config.exclude),
      },
      settings: { ...settings, globals: config.globals, isolate: config.isolate, allowOnly: config.allowOnly },
      mocks: { clear: config.clearMocks, reset: config.resetMocks, restore: config.restoreMocks },
      modules: {
        conditions: maybeList(config.conditions),
        alias: config.alias && aliasList(config.alias, root),
        define: config.define && defineTable(config.define),
        keepLoaded: maybeList(config.keepLoaded),
      },
    },
    run: {
      workers: config.workers === undefined ? undefined : parseWorkers(config.workers),
      serial: config.workers !== undefined || (config.isolate ?? 'none') !== 'none' ? false : undefined,
      timeoutTotal: config.timeoutTotal,
      globalSetup: modulesOf(file, project, ['globalSetup'], config.globalSetup)?.map((path) => ({
        path,
        style: 'setup',
      })),
      provide: config.provide,
      plugins: config.plugins?.map((entry) => pluginOf(entry, file.path !== null && !isScript(file.path))),
      reporters: config.reporters ? listOf(config.reporters).flatMap((entry) => reporterOf(entry, root)) : undefined,
      namePattern: config.namePattern === undefined ? undefined : toPattern(config.namePattern),
      passWithNoTests: config.passWithNoTests,
      strict: config.strict,
      chosen: chosenSuites(
        file,
        (suites ?? below?.suites ?? []).map((suite) => suite.name as string),
      ),
    },
    coverage: coverageOf(config, root),
  };
}
