import { dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { fs } from '../../host/originals.ts';
import { isDependency } from '../../host/paths.ts';
import { readText } from '../../host/text.ts';
import { SourceError } from '../../protocol/errors.ts';
import { parseJsonWithComments } from '../json.ts';
import { placeAt, placeOfSpecifier } from '../place.ts';
import { kindOf, type Manifests } from './file-tree.ts';
import { findPackage, findPath, type Search } from './node-rules.ts';

export interface Tsconfig {
  options: Record<string, unknown>;
  /** Absolute. */
  baseUrl?: string;
  paths?: { folder: string; map: Record<string, string[]> };
  /** For each of `files` and `include`, the absolute path up to the first wildcard. */
  covers?: string[];
  references: string[];
}

interface Written {
  extends?: string | string[];
  compilerOptions?: { baseUrl?: string; paths?: Record<string, string[]> };
  files?: string[];
  include?: string[];
  references?: { path: string }[];
}

function findBase(path: string, text: string, name: string, manifests: Manifests): string {
  const search: Search = {
    manifests,
    extensions: ['.json'],
    conditions: ['node', 'require', 'types'],
    moduleFolders: ['node_modules'],
    prefersTypeScript: false,
  };
  const find = name[0] === '.' || isAbsolute(name) ? findPath : findPackage;
  const found = [name, `${name}/tsconfig.json`]
    .map((candidate) => find(dirname(path), candidate, search))
    .find((file) => file?.endsWith('.json'));
  if (found) return fs.realpathSync(found);
  const place = placeOfSpecifier(path, text, name) ?? placeAt(path, text, 0);
  throw new SourceError('Error', `Cannot find '${name}', which ${path} extends`, place);
}

function read(path: string, manifests: Manifests, extending: string[] = []): Tsconfig {
  const text = readText(path);
  if (extending.includes(path)) {
    throw new SourceError('Error', `${[...extending, path].join(' extends ')}: a cycle`, placeAt(path, text, 0));
  }
  const written = (parseJsonWithComments(path, text) ?? {}) as Written;
  const folder = dirname(path);
  const expand = (part: string): string => part.replace('${configDir}', () => dirname(extending[0] ?? path));
  const config: Tsconfig = { options: {}, references: [] };
  for (const name of [written.extends ?? []].flat()) {
    const base = read(findBase(path, text, name, manifests), manifests, [...extending, path]);
    Object.assign(config, base, { options: { ...config.options, ...base.options } });
  }
  const { baseUrl, paths, ...options } = written.compilerOptions ?? {};
  Object.assign(config.options, options);
  if (typeof baseUrl === 'string') config.baseUrl = resolve(folder, expand(baseUrl));
  if (paths) {
    const entries = Object.entries(paths).map(([pattern, targets]) => [pattern, [targets].flat().map(expand)]);
    config.paths = { folder, map: Object.fromEntries(entries) };
  }
  if (written.files || written.include) {
    const patterns = [written.files ?? [], written.include ?? []].flat();
    config.covers = patterns.map((pattern) => resolve(folder, expand(pattern).replace(/[^/]*[*?].*/, '')));
  }
  config.references = (written.references ?? []).map((reference) => {
    const target = resolve(folder, reference.path);
    return kindOf(target) === 'folder' ? join(target, 'tsconfig.json') : target;
  });
  return config;
}

export const isTypeScript = (path: string): boolean => /\.(?:[cm]?ts|tsx)$/.test(path);

/** Gives the tsconfig of each project file: the nearest, or the one among its references that covers the file. */
export function createTsconfigs(forced: string | null, manifests: Manifests): (file: string) => Tsconfig | undefined {
  const configs = new Map<string, Tsconfig>();
  const nearest = new Map<string, string | undefined>();

  function at(path: string): Tsconfig {
    if (!configs.has(path)) configs.set(path, read(path, manifests));
    return configs.get(path) as Tsconfig;
  }

  function above(folder: string): string | undefined {
    if (!nearest.has(folder)) {
      const own = ['tsconfig.json', 'jsconfig.json'].map((name) => join(folder, name)).find(kindOf);
      nearest.set(folder, own ?? (dirname(folder) === folder ? undefined : above(dirname(folder))));
    }
    return nearest.get(folder);
  }

  function choose(file: string): Tsconfig | undefined {
    const path = forced ?? above(dirname(file));
    if (path === undefined) return undefined;
    const covers = (candidate: string): boolean =>
      (at(candidate).covers ?? [dirname(candidate)]).some((part) => file === part || file.startsWith(part + sep));
    return at(
      [path, ...at(path).references].find((other) => (configs.has(other) || kindOf(other)) && covers(other)) ?? path,
    );
  }

  return (file) => {
    if (isDependency(file)) return undefined;
    try {
      return choose(file);
    } catch (error) {
      // Plain JavaScript runs under Node whatever state a tsconfig beside it is in.
      if (isTypeScript(file)) throw error;
      return undefined;
    }
  };
}

/** The absolute paths that `paths` gives for a specifier. An exact key wins, then the longest prefix. */
export function pathTargets({ paths, baseUrl }: Tsconfig, specifier: string): string[] {
  if (!paths) return [];
  let best: { length: number; targets: string[] } = { length: -1, targets: [] };
  for (const [pattern, targets] of Object.entries(paths.map)) {
    const [prefix = '', suffix] = pattern.split('*');
    if (pattern === specifier) best = { length: Infinity, targets };
    if (suffix === undefined || prefix.length <= best.length) continue;
    if (!specifier.startsWith(prefix) || !specifier.slice(prefix.length).endsWith(suffix)) continue;
    const middle = specifier.slice(prefix.length, specifier.length - suffix.length);
    best = { length: prefix.length, targets: targets.map((target) => target.replace('*', () => middle)) };
  }
  return best.targets
    .filter((target) => !/\.d\.[cm]?ts$/.test(target))
    .map((target) => resolve(baseUrl ?? paths.folder, target));
}
