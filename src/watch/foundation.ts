// What every test of a run depends on, without any test file being seen to load it.
import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { defaultModuleSettings } from '../compile/defaults.ts';
import { importGraph } from '../compile/import-graph.ts';
import { parseJsonWithComments } from '../compile/json.ts';
import { ancestors } from '../compile/resolve/file-tree.ts';
import { createResolver, type Resolver } from '../compile/resolve/resolver.ts';
import { CONFIG_FILES, namesIn, VITE_FILES, WORKSPACE_FILES } from '../config/root.ts';
import type { RunConfig, SuiteConfig } from '../config/run-config.ts';
import { isScript } from '../config/search.ts';
import { pathState } from '../host/path-state.ts';
import { isDependency } from '../host/paths.ts';
import { readText } from '../host/text.ts';
import type { Observation } from '../protocol/recording.ts';
import type { ModuleSettings } from '../protocol/settings.ts';
import { type FileRecord, staticRecord } from './records.ts';
import type { Versions } from './versions.ts';

const TSCONFIG = /^[jt]sconfig(?:\..*)?\.json$/;
const PACKAGE_FILE = /^(?:package(?:-lock)?\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-lock\.yaml|bun\.lockb?)$/;
/** Read by Jest transformers, which a worker loads once. */
const TRANSFORMER_CONFIG = /^(?:\.babelrc(?:\..*)?|babel\.config\..*|\.swcrc)$/;
const CONFIG_NAMES = new Set([...Object.values(CONFIG_FILES).flat(), ...VITE_FILES, ...WORKSPACE_FILES]);
/** Written as an install ends, which may be well after the lockfile was. */
const INSTALL_STAMPS = ['.package-lock.json', '.modules.yaml', '.yarn-integrity', '.yarn-state.yml'];

export function isManifest(path: string): boolean {
  return [TSCONFIG, PACKAGE_FILE, TRANSFORMER_CONFIG].some((pattern) => pattern.test(basename(path)));
}

function isManualMock(path: string): boolean {
  return /[\\/]__mocks__[\\/]/.test(path);
}

/** Whether a file's coming or going can change how every test runs. */
export function isFoundational(path: string, root: string): boolean {
  return isManifest(path) || isManualMock(path) || (dirname(path) === root && CONFIG_NAMES.has(basename(path)));
}

export function moduleSettingsOf({ suites }: RunConfig): ModuleSettings {
  return (suites[0] as SuiteConfig).settings.modules;
}

function basesOf(tsconfig: string, resolver: Resolver): string[] {
  try {
    const written = parseJsonWithComments(tsconfig, readText(tsconfig)) as { extends?: string | string[] };
    const names = [written.extends ?? []].flat().flatMap((name) => [name, `${name}.json`, `${name}/tsconfig.json`]);
    return names
      .flatMap((name) => resolver.resolve(name, tsconfig, 'require') ?? [])
      .filter((path) => path.endsWith('.json'));
  } catch {
    // The run reports a broken tsconfig, and its repair is seen as a change.
    return [];
  }
}

function manifestsAround(root: string): string[] {
  return [...ancestors(root)].flatMap((folder) =>
    namesIn(folder)
      .filter(isManifest)
      .map((name) => join(folder, name)),
  );
}

function manifestsOf({ root, suites }: RunConfig, files: string[]): string[] {
  const resolver = createResolver(defaultModuleSettings(root, null));
  const forced = suites.flatMap(({ settings }) => settings.modules.tsconfig ?? []);
  const stamps = [...ancestors(root)].flatMap((folder) =>
    INSTALL_STAMPS.map((name) => join(folder, 'node_modules', name)),
  );
  const manifests = new Set([...files.filter(isManifest), ...manifestsAround(root), ...forced]);
  for (const path of manifests)
    if (!PACKAGE_FILE.test(basename(path))) for (const base of basesOf(path, resolver)) manifests.add(base);
  return [...manifests, ...stamps.filter(existsSync)];
}

/** Global set-up, plugins, reporters and Jest transformers, with all that they import. */
function mainModules(config: RunConfig): string[] {
  const settings = moduleSettingsOf(config);
  const resolver = createResolver(settings);
  const named = [...config.plugins, ...config.reporters].flatMap(({ use }) =>
    typeof use === 'string' && /[\\/]/.test(use)
      ? (resolver.resolve(use, join(config.root, 'config'), 'import') ?? [])
      : [],
  );
  const transformers = config.suites.flatMap(({ settings }) =>
    settings.modules.transforms.flatMap(({ module }) => module ?? []),
  );
  const entries = [...config.globalSetup.map(({ path }) => path), ...named, ...transformers].filter(
    (path) => isAbsolute(path) && !isDependency(path),
  );
  return entries.length > 0 ? [...importGraph(entries, settings).keys()] : [];
}

function observe(path: string): Observation {
  const aspect = isManualMock(path) && !isManifest(path) ? 'presence' : 'content';
  return { path, aspect, state: pathState(path, aspect) };
}

/** `files` are the project's. Any change to the code of a module in this record counts. */
export function foundationOf(config: RunConfig, files: string[], versions: Versions): FileRecord {
  const sources = [...new Set([...config.sources, ...mainModules(config)])];
  const modules = sources.filter((path) => isScript(path) && existsSync(path));
  const others = [
    ...sources,
    ...manifestsOf(config, files),
    ...files.filter((path) => isFoundational(path, config.root)),
  ];
  return staticRecord(modules, versions, [...new Set(others)].filter((path) => !modules.includes(path)).map(observe));
}

export function pathsOf({ modules, observations }: FileRecord): string[] {
  return [...modules, ...observations].map(({ path }) => path);
}
