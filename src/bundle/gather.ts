// Everything that a run of these tests can load: in the workers, and in the main process.
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { defaultModuleSettings } from '../compile/defaults.ts';
import { ancestors } from '../compile/resolve/file-tree.ts';
import { isPath } from '../config/entries.ts';
import { COMPILER } from '../config/foreign/mocha.ts';
import { openProject } from '../config/project.ts';
import type { Job, RunConfig, SuiteConfig } from '../config/run-config.ts';
import { isScript } from '../config/search.ts';
import { standIn } from '../config/stand-ins.ts';
import { DIST_DIR } from '../host/installation.ts';
import { readText } from '../host/text.ts';
import { readTarget } from '../runner/discovery/target.ts';
import { loadPlugin } from '../runner/plugins.ts';
import { UserCode } from '../runner/user-code.ts';
import { UsageError } from '../protocol/errors.ts';
import {
  type Contents,
  packFile,
  packPackageLink,
  packSurroundings,
  packTsconfig,
  packWholePackage,
} from './contents.ts';
import { templateFiles } from './data-files.ts';
import { isWithin } from './file-set.ts';
import { createModuleWalk, type ModuleWalk } from './module-walk.ts';

const API = /^(?:evergreen-test(?:\/globals|\/node)?|vitest(?:\/globals|\/node|\/config)?|@jest\/globals)$/;
const PRELOAD = /(?<=(?:^|\n)(?:-r|--require|--import|--(?:experimental-)?loader)[=\n])[^\n]+/g;
const PRAGMA = /(?<=@(?:evergreen|vitest|jest)-environment[ \t]+)[^\s*]+/g;

/** Each DOM library, and the Jest package that may bring it. */
const DOM_LIBRARIES = [
  ['jsdom', 'jest-environment-jsdom'],
  ['happy-dom', '@happy-dom/jest-environment'],
] as const;

function packEnvironment(contents: Contents, walk: ModuleWalk, name: string, folder: string): void {
  const { root } = contents;
  if (name === 'node' || name === 'jest-environment-node') return;
  const [library, carrier] = DOM_LIBRARIES.find((names) => names.some((one) => one === name)) ?? [];
  let found: (string | undefined)[];
  if (library && carrier) {
    const carriers = [root, folder].flatMap((from) => packPackageLink(contents, carrier, from) ?? []);
    for (const one of carriers) packWholePackage(contents, one, false);
    found = [root, folder, ...carriers].map((from) => packPackageLink(contents, library, from));
    for (const one of found) if (one) packWholePackage(contents, one, true);
  } else {
    const path = name.replace('<rootDir>', root);
    const spellings = isPath(path) ? [path] : [`vitest-environment-${name}`, `jest-environment-${name}`, name];
    found = spellings.map((specifier) => walk.find(specifier, root));
    walk.need(found.flatMap((one) => one ?? []).slice(0, 1));
  }
  if (!found.some(Boolean)) contents.warnings.add(`the environment ${name} is not installed, so it cannot be packed.`);
}

function packSuite(contents: Contents, { settings, search }: SuiteConfig, tests: string[]): ModuleWalk {
  const { modules, rules } = settings;
  const isProvided = (name: string): boolean => API.test(name) || (name === 'mocha' && rules.face.startsWith('mocha'));
  const walk = createModuleWalk(contents, modules, isProvided);
  walk.need([...settings.earlySetupFiles, ...settings.setupFiles, ...settings.snapshots.serializers, ...tests]);
  const configured = [settings.environment, ...(settings.environmentsByPath ?? []).map((rule) => rule.environment)];
  for (const path of tests) {
    packFile(contents, join(dirname(path), '__snapshots__', `${basename(path)}.snap`));
    for (const folder of ancestors(dirname(path))) {
      if (isWithin(contents.root, folder)) packFile(contents, join(folder, '.gitignore'));
    }
    const named = readLeniently(path).match(PRAGMA) ?? [];
    for (const name of [...configured, ...named]) packEnvironment(contents, walk, name, dirname(path));
  }
  // The config is read again on the target, and checks that these are there.
  const transformers = modules.transforms.flatMap(({ module }) => (module && isAbsolute(module) ? [module] : []));
  for (const path of [search.base, ...search.roots, search.scope?.dir ?? search.base, ...transformers]) {
    packFile(contents, path);
  }
  for (const { text } of search.scope?.groups?.flatMap(({ include }) => include ?? []) ?? []) {
    const named = readTarget(text, [search.scope?.dir as string], contents.root);
    if (named.kind === 'file') packFile(contents, named.path);
  }
  for (const path of transformers) packSurroundings(contents, dirname(path));
  if (modules.tsconfig) packTsconfig(contents, modules.tsconfig);
  return walk;
}

/** A file that cannot be decoded has had its warning. */
function readLeniently(path: string): string {
  try {
    return readText(path);
  } catch {
    return '';
  }
}

/** A plugin names its worker module only once it is made. None of its hooks is called. */
async function pluginWorkers(config: RunConfig, walk: ModuleWalk): Promise<string[]> {
  const workers: string[] = [];
  const code = new UserCode(config);
  try {
    for (const entry of config.plugins) {
      const { use } = entry;
      const main = typeof use === 'string' && (walk.find(use, config.root) ?? walk.find(`./${use}`, config.root));
      if (main) walk.need([main]);
      await code.attempt('plugins', 'loading a plugin', async () => {
        const path = (await loadPlugin(entry, config.root, code.loader)).workerModule?.path;
        if (path && dirname(path) !== DIST_DIR) workers.push(path);
      });
    }
  } finally {
    code.close();
  }
  const [error] = code.errors;
  if (error) throw new UsageError(`a plugin could not be loaded: ${error.message}`);
  return workers;
}

/** `extras` are the files of `--pack`. Nothing says who will load those, so they are compiled for everyone. */
export async function gather(contents: Contents, config: RunConfig, jobs: Job[], extras: string[]): Promise<void> {
  const { root, cwd, suites } = config;
  const { modules } = (suites[0] as SuiteConfig).settings;
  for (const folder of [root, cwd]) contents.set.add(folder);
  // Their versions decide some defaults.
  for (const runner of ['vitest', 'jest', 'mocha']) packPackageLink(contents, runner, root);
  packSurroundings(contents, root);

  const project = openProject(root, cwd, false);
  const isStoodIn = (name: string): boolean =>
    API.test(name) || COMPILER.test(name) || standIn(name, project) !== undefined;
  const configWalk = createModuleWalk(contents, defaultModuleSettings(root, modules.cacheDir), isStoodIn);
  for (const path of config.sources) packFile(contents, path);
  configWalk.need(config.sources.filter(isScript));
  for (const { use, options } of config.reporters) {
    if (typeof use === 'string' && isAbsolute(use)) {
      if (!contents.set.add(use)) throw new UsageError(`the reporter ${use} does not exist.`);
      configWalk.need([use]);
    }
    if (typeof options.template !== 'string') continue;
    for (const path of templateFiles(resolve(root, options.template), readText)) packFile(contents, path);
  }

  const preloaded = config.nodeArguments.join('\n').matchAll(PRELOAD);
  configWalk.need([...preloaded].flatMap(([name]) => configWalk.find(name, root) ?? []));

  const mainWalk = createModuleWalk(contents, { ...modules, explain: false }, (name) => API.test(name));
  mainWalk.need(config.globalSetup.map(({ path }) => path));
  const workers = config.plugins.length > 0 ? await pluginWorkers(config, mainWalk) : [];

  for (const suite of suites) {
    const tests = jobs.filter((job) => job.suite === suite).map(({ path }) => path);
    const walk = packSuite(contents, suite, tests);
    walk.need(workers);
    walk.offer(extras);
  }
  configWalk.offer(extras);
  mainWalk.offer(extras);
}
