import { basename, dirname, join, posix, resolve } from 'node:path';
import { projectPath } from '../../host/paths.ts';
import { type ConfigFile, inlineConfig, readConfigFile, section } from '../config-file.ts';
import { isPath, isRecord, listOf } from '../entries.ts';
import type { Layer, SuiteLayer } from '../layer.ts';
import { kindOf } from '../project.ts';
import { parseWorkers } from '../quantities.ts';
import { CONFIG_FILES, firstPresent } from '../root.ts';
import type { GlobalSetup } from '../run-config.ts';
import { readManifest, usesReactScripts } from './detect.ts';
import { tsJestPreset } from './jest-api.ts';
import { type JestPaths, jestPaths } from './jest-paths.ts';
import { JEST_COMMAND, scriptedOptions } from './jest-script.ts';
import { readJestSuite } from './jest-suite.ts';
import { type Options, optionsOf, type Reading } from './options.ts';
import { asSuites, projectPaths } from './projects.ts';
import { coverageGlobs, coverageReporters, readReporters, readThresholds } from './reporting.ts';
import { scriptVariables } from './script.ts';
import { mergeConfig } from './vite-api.ts';

interface JestConfig {
  jest: Options;
  paths: JestPaths;
}

async function load(path: string | undefined, { project }: Reading): Promise<ConfigFile> {
  if (!path) return inlineConfig({});
  const file = await readConfigFile(path, project);
  if (basename(path) !== 'package.json') return file;
  const inner = section(file, 'jest');
  return typeof inner.value === 'string' ? readConfigFile(resolve(dirname(path), inner.value), project) : inner;
}

async function presetOf({ jest, paths }: JestConfig, reading: Reading): Promise<Record<string, unknown>> {
  const name = jest.text('preset');
  if (name === undefined) return {};
  if (/(^|node_modules\/)ts-jest($|\/)/.test(name)) return { ...tsJestPreset() };
  const filled = paths.fill(name);
  const isFile = isPath(filled) && kindOf(resolve(paths.rootDir, filled)) !== 'folder';
  const path = paths.module('preset', isFile ? filled : `${filled}/jest-preset`);
  const { value } = await readConfigFile(path, reading.project);
  return isRecord(value) ? value : {};
}

async function open(file: ConfigFile, dir: string, reading: Reading): Promise<JestConfig> {
  const bare = optionsOf(file, reading);
  const preset = await presetOf({ jest: bare, paths: jestPaths(bare, dir, reading) }, reading);
  const own = (file.value ?? {}) as Record<string, unknown>;
  const value: Record<string, unknown> = { ...preset, ...own, preset: undefined };
  for (const key of ['setupFiles', 'setupFilesAfterEnv', 'modulePathIgnorePatterns', 'globals'])
    value[key] = mergeConfig(preset[key], own[key]);
  // The config's own patterns are tried before the preset's.
  for (const key of ['moduleNameMapper', 'transform']) {
    if (preset[key] && own[key]) value[key] = Object.assign({}, own[key], preset[key], own[key]);
  }
  const jest = optionsOf({ ...file, value }, reading);
  return { jest, paths: jestPaths(jest, dir, reading) };
}

async function openProjects({ jest, paths }: JestConfig, reading: Reading): Promise<JestConfig[]> {
  const entries = listOf(jest.any('projects')).map((entry) =>
    typeof entry === 'string' ? entry.replace('<rootDir>', '.') : entry,
  );
  const projects: JestConfig[] = [];
  for (const [index, entry] of entries.entries()) {
    if (typeof entry !== 'string') {
      projects.push(await open(section(jest.file, 'projects', index), paths.rootDir, reading));
      continue;
    }
    for (const found of await projectPaths(entry, entries, paths.rootDir, jest.place('projects'))) {
      const isFolder = kindOf(found) === 'folder';
      const path = isFolder ? firstPresent(found, [...CONFIG_FILES.jest, 'package.json']) : found;
      projects.push(await open(await load(path, reading), isFolder ? found : dirname(found), reading));
    }
  }
  return projects;
}

function globalSetupOf({ paths }: JestConfig): GlobalSetup[] {
  return [
    ...(paths.modules('globalSetup') ?? []).map((path): GlobalSetup => ({ path, style: 'jest-setup' })),
    ...(paths.modules('globalTeardown') ?? []).map((path): GlobalSetup => ({ path, style: 'jest-teardown' })),
  ];
}

/** Coverage takes globs, so only an ignore pattern that is a plain piece of a path can be carried over. */
function coverageExcludes(jest: Options, fromRoot: (glob: string) => string): string[] {
  return (jest.texts('coveragePathIgnorePatterns') ?? []).flatMap((source) => {
    const [, anchor, piece, end] =
      /^(<rootDir>\/)?((?:[\w@/-]|\\?\.)+)(\$?)$/.exec(source.replace(/^\.\*|\.\*$/g, '')) ?? [];
    if (piece === undefined) {
      jest.refuse('coveragePathIgnorePatterns', source);
      return [];
    }
    const path = piece.replaceAll('\\', '');
    const start = anchor ? fromRoot(path) : path.startsWith('/') ? `**${path}` : `**/*${path}`;
    return end ? [start] : start.endsWith('/') ? [`${start}**`] : [`${start}*`, `${start}*/**`];
  });
}

function coverageOf({ jest, paths }: JestConfig, root: string): Layer['coverage'] {
  const fromRoot = (glob: string): string =>
    (glob.startsWith('!') ? '!' : '') +
    posix.join(projectPath(root, paths.rootDir), glob.replace(/^!?(<rootDir>\/)?/, ''));
  return {
    ...coverageGlobs(jest.texts('collectCoverageFrom')?.map(fromRoot), coverageExcludes(jest, fromRoot)),
    enabled: jest.flag('collectCoverage'),
    directory: paths.folders('coverageDirectory')?.[0],
    reporters: coverageReporters(jest.any('coverageReporters')),
    thresholds: readThresholds(jest.under('coverageThreshold').under('global')),
  };
}

/** The options that hold for the whole run. */
function readRun(config: JestConfig, root: string): Omit<Layer, 'shared'> {
  const { jest, paths } = config;
  const junitPath = ({
    outputFile,
    outputDirectory = '.',
    outputName = 'junit.xml',
  }: Record<string, unknown>): string =>
    paths.fill(String(outputFile ?? join(String(outputDirectory), String(outputName))));
  const titles = jest.text('testNamePattern');
  return {
    terminal: { verbosity: jest.flag('verbose') ? 1 : undefined },
    coverage: coverageOf(config, root),
    run: {
      workers: parseWorkers(String(jest.any('maxWorkers'))),
      reporters: readReporters(jest, junitPath, paths.rootDir).entries,
      fullName: titles ? { ...jest.pattern('testNamePattern', titles), flags: 'i' } : undefined,
      maxFail: Number(jest.any('bail')) || undefined,
      passWithNoTests: jest.flag('passWithNoTests'),
      shuffle: jest.flag('randomize') || undefined,
    },
  };
}

/** Adds what the `test` script says, and what react-scripts does where the script goes through that. */
async function withScript(
  file: ConfigFile,
  reading: Reading,
): Promise<{ file: ConfigFile; env: Record<string, string> }> {
  const { root, warnings } = reading.project;
  const own = file.value ?? {};
  const env = scriptVariables(root, JEST_COMMAND);
  if (!isRecord(own)) return { file, env };
  const value = { ...own, ...scriptedOptions(reading) };
  const manifest = readManifest(root);
  const hasOwnFile = file.path !== null && basename(file.path) !== 'package.json';
  if (hasOwnFile || !usesReactScripts(manifest)) return { file: { ...file, value }, env };
  const wrapper = /craco|react-app-rewired/.exec(manifest.scripts?.test ?? '')?.[0];
  if (wrapper) warnings.add(`the config of ${wrapper} is not read: the defaults of react-scripts are used`);
  const { reactScriptsConfig, reactScriptsVariables } = await import('./react-scripts.ts');
  reading.replaced.add('react-scripts');
  return {
    file: { ...file, value: reactScriptsConfig(value, reading) },
    env: { ...reactScriptsVariables(reading), ...env },
  };
}

export async function readJest(path: string | undefined, reading: Reading): Promise<Layer> {
  const { root } = reading.project;
  const { file, env } = await withScript(await load(path, reading), reading);
  const top = await open(file, file.path ? dirname(file.path) : root, reading);
  const whole = readJestSuite(top.jest, top.paths, reading);
  const shared = { ...whole, name: undefined, settings: { ...whole.settings, env } };
  const { run, ...reporting } = readRun(top, root);
  const projects = await openProjects(top, reading);
  const suites = projects.flatMap((config): SuiteLayer[] => {
    const suite = readJestSuite(config.jest, config.paths, reading);
    const name = suite.name ?? basename(config.paths.rootDir);
    const runner = config.jest.text('runner') ?? 'jest-runner';
    readRun(config, root);
    // Another runner's files, such as a linter's, are not tests.
    if (runner !== 'jest-runner')
      reading.project.warnings.add(`the Jest runner ${runner} is not supported: the project ${name} is not run`);
    const settings = { ...suite.settings, env, timeout: suite.settings?.timeout ?? shared.settings?.timeout };
    return runner === 'jest-runner' ? [{ ...suite, name, settings }] : [];
  });
  const setups = [top, ...projects].flatMap(globalSetupOf);
  const globalSetup = [...new Map(setups.map((setup) => [setup.style + setup.path, setup])).values()];
  for (const { jest } of [top, ...projects]) jest.finish();
  return {
    ...reporting,
    shared,
    suites: suites.length > 0 ? asSuites(suites) : undefined,
    run: { ...run, globalSetup },
  };
}
