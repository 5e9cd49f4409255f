import { createRequire, isBuiltin } from 'node:module';
import { delimiter, dirname, isAbsolute, join, resolve as resolvePath } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fs } from '../../host/originals.ts';
import { isDependency } from '../../host/paths.ts';
import type { ModuleSettings } from '../../protocol/settings.ts';
import type { ModuleStyle, RequestKind } from '../module-code.ts';
import { createManifests, kindOf } from './file-tree.ts';
import {
  findPackage,
  findPath,
  firstOf,
  importTargets,
  packageFolders,
  splitPackage,
  type Search,
} from './node-rules.ts';
import { createTsconfigs, isTypeScript, pathTargets, type Tsconfig } from './tsconfig.ts';

export interface Resolver {
  /** Gives a module's id, or undefined when nothing is there. */
  resolve(specifier: string, from: string, kind: RequestKind): string | undefined;
  whyMissing(specifier: string, from: string): string | undefined;
  tsconfigOf(path: string): Tsconfig | undefined;
  styleOf(path: string): ModuleStyle;
}

const TYPESCRIPT_FIRST = ['.ts', '.tsx', '.mts', '.js', '.jsx', '.mjs', '.cts', '.cjs', '.json', '.node'];
const JAVASCRIPT_FIRST = ['.js', '.json', '.node', '.mjs', '.cjs', '.jsx', '.ts', '.tsx', '.mts', '.cts'];
const hooked = createRequire(process.execPath).extensions;
const NODE_PATH = (process.env.NODE_PATH ?? '')
  .split(delimiter)
  .filter(Boolean)
  .map((folder) => resolvePath(folder));

export const isRelative = (specifier: string): boolean => /^\.\.?(?:[\\/]|$)/.test(specifier);

function decoded(specifier: string): string {
  try {
    return decodeURIComponent(specifier);
  } catch {
    return specifier;
  }
}

/** Remembers what it found for as long as it lives, and never that something was missing. */
export function createResolver(settings: ModuleSettings): Resolver {
  const manifests = createManifests();
  const tsconfigOf = createTsconfigs(settings.tsconfig, manifests);
  const found = new Map<string, string>();
  const nameMap = settings.nameMap.map(({ pattern, targets }) => ({
    targets,
    pattern: new RegExp(pattern.source, pattern.flags),
  }));
  const aliases = settings.alias.map(({ find, replacement }) => ({
    replacement,
    find: typeof find === 'string' ? find : new RegExp(find.source, find.flags),
  }));

  function styleOf(path: string): ModuleStyle {
    if (/\.c[jt]s$/.test(path)) return 'commonjs';
    if (/\.m[jt]s$/.test(path) || manifests.above(dirname(path))?.type === 'module') return 'native';
    // Jest and Mocha run such a file through Babel or TypeScript, which turn it into CommonJS.
    return settings.defaultImport === 'vitest' ? 'bundler' : 'commonjs';
  }

  function searchFor(from: string, kind: RequestKind): Search {
    const inDependency = isDependency(from);
    const prefersTypeScript = isTypeScript(from) && !inDependency;
    const defaults = [
      ...new Set([...(prefersTypeScript ? TYPESCRIPT_FIRST : JAVASCRIPT_FIRST), ...Object.keys(hooked)]),
    ];
    // Jest's DOM environment resolves for a browser alone.
    const platform = settings.defaultImport === 'jest' && settings.conditions.includes('browser') ? [] : ['node'];
    return {
      manifests,
      prefersTypeScript,
      extensions: settings.extensions && !inDependency ? [...new Set([...settings.extensions, ...defaults])] : defaults,
      conditions: [...settings.conditions, ...platform, kind],
      moduleFolders: [...settings.moduleDirectories, ...settings.modulePaths, ...NODE_PATH],
    };
  }

  function find(specifier: string, from: string, search: Search): string | undefined {
    const folder = dirname(from);
    if (isRelative(specifier)) return findPath(folder, specifier, search);
    if (isAbsolute(specifier)) {
      // Most such requests are searches for a `__mocks__` folder that is not there.
      const paths = [specifier, join(settings.root, specifier)].filter((path) => kindOf(dirname(path)));
      return firstOf(paths, (path) => findPath(folder, path, search));
    }
    if (isBuiltin(specifier)) return specifier.startsWith('node:') ? specifier : `node:${specifier}`;
    const tsconfig = tsconfigOf(from);
    return (
      (tsconfig && firstOf(pathTargets(tsconfig, specifier), (target) => findPath(folder, target, search))) ??
      (specifier[0] === '#'
        ? firstOf(importTargets(folder, specifier, search), (target) =>
            target[0] === '#' ? undefined : find(target, from, search),
          )
        : findPackage(folder, specifier, search)) ??
      (tsconfig?.baseUrl === undefined ? undefined : findPath(tsconfig.baseUrl, specifier, search))
    );
  }

  function renamed(specifier: string): string[] {
    for (const { pattern, targets } of nameMap) {
      const match = specifier.match(pattern);
      if (match) return targets.map((target) => target.replace(/\$(\d+)/g, (_, group) => match[group] ?? ''));
    }
    for (const { find: name, replacement } of aliases) {
      if (typeof name !== 'string') {
        if (specifier.match(name)) return [specifier.replace(name, replacement)];
      } else if (specifier === name || specifier.startsWith(name.endsWith('/') ? name : `${name}/`)) {
        return [
          replacement + (name.endsWith('/') && !replacement.endsWith('/') ? '/' : '') + specifier.slice(name.length),
        ];
      }
    }
    return [specifier];
  }

  function locate(specifier: string, from: string, kind: RequestKind): string | undefined {
    const inTurn = (as: RequestKind): string | undefined =>
      firstOf(renamed(specifier), (target) => find(target, from, searchFor(from, as)));
    // A package that has only one of the two conditions can still be loaded either way.
    const path = inTurn(kind) ?? inTurn(kind === 'import' ? 'require' : 'import');
    return path === undefined || path.startsWith('node:') ? path : fs.realpathSync(path);
  }

  function identify(specifier: string, from: string, kind: RequestKind): string | undefined {
    if (specifier.startsWith('data:')) return specifier;
    const isUrl = specifier.startsWith('file:');
    const plain = isUrl ? undefined : locate(specifier, from, kind);
    if (plain !== undefined || !(isUrl || /[?#%]/.test(specifier))) return plain;
    const [, name = '', query] = /^(.[^?#]*)(.*)$/s.exec(specifier) ?? [];
    const path = isUrl
      ? locate(fileURLToPath(name), from, kind)
      : (locate(specifier.replace(/\?.*/s, ''), from, kind) ?? locate(decoded(name), from, kind));
    return path !== undefined && query ? `${path}\0${query}` : path;
  }

  function resolve(specifier: string, from: string, asked: RequestKind): string | undefined {
    if (specifier === '' || specifier.includes('\0')) return undefined;
    const kind = asked === 'import' && !isRelative(specifier) && styleOf(from) === 'commonjs' ? 'require' : asked;
    const key = `${dirname(from)}\0${specifier}\0${kind}${isTypeScript(from)}`;
    const id = found.get(key) ?? identify(specifier, from, kind);
    if (id !== undefined) found.set(key, id);
    return id;
  }

  function whyMissing(specifier: string, from: string): string | undefined {
    const targets = renamed(specifier);
    if (targets[0] !== specifier) return `the config maps it to ${targets.join(' or ')}`;
    if (!/^[\w@][^\0]*$/.test(specifier) || isAbsolute(specifier)) return undefined;
    const [name, subpath] = splitPackage(specifier);
    const { moduleFolders, conditions } = searchFor(from, 'import');
    const folder = [...packageFolders(dirname(from), moduleFolders)].find((each) => manifests.at(join(each, name)));
    if (folder === undefined) return undefined;
    return manifests.at(join(folder, name))?.exports == null
      ? `${name} is installed, but has no such file. It may need to be built`
      : `the exports of ${name} lead to no file for '${subpath ? `./${subpath}` : '.'}' under the conditions ${conditions.join(', ')} or require`;
  }

  return { resolve, whyMissing, tsconfigOf, styleOf };
}
