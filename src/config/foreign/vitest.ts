import { basename, dirname, resolve } from 'node:path';
import { type ConfigFile, inlineConfig, readConfigFile, section } from '../config-file.ts';
import { isRecord, listOf, thresholdsOf } from '../entries.ts';
import type { Flags } from '../flags.ts';
import type { Layer, SuiteLayer } from '../layer.ts';
import { kindOf } from '../project.ts';
import { parseWorkers } from '../quantities.ts';
import { CONFIG_FILES, firstPresent, VITE_FILES, WORKSPACE_FILES } from '../root.ts';
import type { GlobalSetup } from '../run-config.ts';
import { readManifest } from './detect.ts';
import { type Options, optionsOf, type Reading } from './options.ts';
import { asSuites, projectPaths } from './projects.ts';
import { coverageGlobs, coverageReporters, readReporters, readThresholds } from './reporting.ts';
import { mergeConfig } from './vite-api.ts';
import { poolOptions, readVitestSuite, rootOf } from './vitest-suite.ts';

const CONFIG_ENV = { mode: 'test', command: 'serve', isSsrBuild: false, isPreview: false };

interface Source {
  file: ConfigFile;
  dir: string;
  /** Its name, unless it gives one. */
  name: string;
}

function load(path: string | undefined, { project }: Reading): Promise<ConfigFile> | ConfigFile {
  return path ? readConfigFile(path, project, CONFIG_ENV) : inlineConfig({});
}

async function sourceAt(path: string, reading: Reading): Promise<Source> {
  const isFolder = kindOf(path) === 'folder';
  const dir = isFolder ? path : dirname(path);
  const file = await load(isFolder ? firstPresent(dir, [...CONFIG_FILES.vitest, ...VITE_FILES]) : path, reading);
  return { file, dir, name: readManifest(dir).name ?? basename(dir) };
}

async function inlineSource(
  entry: ConfigFile,
  name: string,
  top: ConfigFile,
  dir: string,
  reading: Reading,
): Promise<Source> {
  const value: unknown = await (typeof entry.value === 'function' ? entry.value(CONFIG_ENV) : entry.value);
  const parent = isRecord(value) ? value.extends : undefined;
  const base = typeof parent === 'string' ? await load(resolve(dir, parent), reading) : parent ? top : undefined;
  return { file: { ...entry, value: mergeConfig(base?.value, value) }, dir, name };
}

async function projectSources(top: Options, root: string, reading: Reading): Promise<Source[]> {
  const test = top.under('test');
  const key = test.any('projects') ? 'projects' : 'workspace';
  const given = test.any(key);
  const path =
    typeof given === 'string' ? resolve(root, given) : given ? undefined : firstPresent(root, WORKSPACE_FILES);
  const list = path ? await load(path, reading) : section(test.file, key);
  const entries = listOf(list.value);
  const sources: Source[] = [];
  for (const [index, entry] of entries.entries()) {
    if (typeof entry !== 'string')
      sources.push(await inlineSource(section(list, index), String(index), top.file, root, reading));
    else
      for (const found of await projectPaths(entry, entries, root, () => list.place([index])))
        sources.push(await sourceAt(found, reading));
  }
  return sources;
}

function globalSetupOf(test: Options, root: string, { project }: Reading): GlobalSetup[] {
  return (test.texts('globalSetup') ?? []).map((name) => ({
    path: project.findModule(name, root, test.place('globalSetup')),
    style: 'setup',
  }));
}

function coverageOf(coverage: Options, root: string): Layer['coverage'] {
  const directory = coverage.text('reportsDirectory');
  const thresholds = coverage.under('thresholds');
  coverage.accept('provider all clean reportOnFailure');
  return {
    ...coverageGlobs(coverage.texts('include'), coverage.texts('exclude')),
    enabled: coverage.flag('enabled'),
    directory: directory && resolve(root, directory),
    reporters: coverageReporters(coverage.any('reporter')),
    thresholds: { ...readThresholds(thresholds), ...(thresholds.flag('100') && thresholdsOf(100)) },
  };
}

function workersOf(test: Options): number | undefined {
  const pool = poolOptions(test);
  pool.accept('minForks minThreads');
  const most = [pool.any('maxForks'), pool.any('maxThreads'), test.any('maxWorkers')].find(Boolean);
  const single = [pool.flag('singleFork'), pool.flag('singleThread'), test.flag('fileParallelism') === false];
  return single.some(Boolean) ? 1 : parseWorkers(String(most));
}

/** The options that hold for the whole run. */
function readRun(test: Options, root: string): Omit<Layer, 'shared'> {
  const outputFile = test.any('outputFile');
  const junitPath = (own: Record<string, unknown>): string =>
    String(own.outputFile ?? (isRecord(outputFile) ? outputFile.junit : outputFile) ?? 'junit.xml');
  const { entries, verbosity } = readReporters(test, junitPath, root);
  const sequence = test.under('sequence');
  const shuffle = sequence.any('shuffle');
  const titles = test.any('testNamePattern') as string | RegExp | undefined;
  return {
    terminal: { verbosity },
    coverage: coverageOf(test.under('coverage'), root),
    run: {
      workers: workersOf(test),
      nodeArguments: test.texts('execArgv') ?? poolOptions(test).texts('execArgv'),
      provide: test.data('provide'),
      reporters: entries,
      fullName: titles === undefined ? undefined : test.pattern('testNamePattern', titles),
      maxFail: test.number('bail'),
      passWithNoTests: test.flag('passWithNoTests'),
      shuffle: (isRecord(shuffle) ? Boolean(shuffle.tests) : Boolean(shuffle)) || undefined,
      seed: [sequence.number('seed')].find(() => shuffle),
    },
  };
}

export async function readVitest(path: string | undefined, reading: Reading, flags: Flags): Promise<Layer> {
  const { project } = reading;
  const top = optionsOf(await load(path, reading), reading);
  const root = rootOf(top, project.root);
  const test = top.under('test');
  const own = await readVitestSuite(top, root, reading);
  const env = { ...own.settings?.env, VITEST_MODE: flags.watch ? 'WATCH' : 'RUN' };
  const { run, ...reporting } = readRun(test, root);
  const globalSetup = globalSetupOf(test, root, reading);
  const provide = { ...run?.provide };
  const projects: SuiteLayer[] = [];
  for (const { file, dir, name } of await projectSources(top, root, reading)) {
    const vite = optionsOf(file, reading);
    const ownRoot = rootOf(vite, dir);
    const suite = await readVitestSuite(vite, ownRoot, reading);
    const settings = { ...suite.settings, env: { ...env, ...suite.settings?.env } };
    // Its tests need a browser to run in, so they are left out, which the warning says.
    if (vite.under('test').under('browser').any('enabled')) {
      project.warnings.add(`Vitest's browser mode is not supported: the project ${suite.name ?? name} is not run`);
      continue;
    }
    projects.push({ ...suite, settings, name: suite.name ?? name });
    globalSetup.push(...globalSetupOf(vite.under('test'), ownRoot, reading));
    Object.assign(provide, vite.under('test').data('provide'));
    vite.accept('extends');
    vite.under('test').accept('projects workspace');
    // A project may repeat the options of the whole run, as one that extends the top does.
    readRun(vite.under('test'), ownRoot);
    vite.finish();
  }
  top.finish();
  const once = [...new Map(globalSetup.map((setup) => [setup.path, setup])).values()];
  return {
    ...reporting,
    shared: { ...own, name: undefined, settings: { ...own.settings, env } },
    suites: projects.length > 0 ? asSuites(projects) : undefined,
    run: { ...run, globalSetup: once, provide },
  };
}
