// Node's resolution, widened as TypeScript and bundlers widen it: extensions may be left out, and `.js` finds `.ts`.
import { basename, extname, join, resolve } from 'node:path';
import { resolveExports, resolveImports, type PathConditions, type PathConditionsMap } from 'resolve-pkg-maps';
import { ancestors, kindOf, type Manifest, type Manifests } from './file-tree.ts';

export interface Search {
  manifests: Manifests;
  extensions: string[];
  conditions: string[];
  /** Names looked for in each folder upwards, or absolute folders. */
  moduleFolders: string[];
  /** Whether `./a.js` means `./a.ts` where both exist. */
  prefersTypeScript: boolean;
}

const SOURCES: Record<string, string[] | undefined> = {
  '.js': ['.ts', '.tsx', '.jsx'],
  '.jsx': ['.tsx', '.ts'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
};

export function firstOf<T>(items: Iterable<T>, find: (item: T) => string | undefined): string | undefined {
  for (const item of items) {
    const found = find(item);
    if (found !== undefined) return found;
  }
  return undefined;
}

function asFile(path: string, search: Search): string | undefined {
  const extension = extname(path);
  const sources = SOURCES[extension]?.map((source) => path.slice(0, -extension.length) + source) ?? [];
  const named = search.prefersTypeScript ? [...sources, path] : [path, ...sources];
  return [...named, ...search.extensions.map((added) => path + added)].find((file) => kindOf(file) === 'file');
}

function asFolder(folder: string, search: Search): string | undefined {
  if (kindOf(folder) !== 'folder') return undefined;
  const manifest = search.manifests.at(folder);
  const index = (inside: string): string | undefined => asFile(join(inside, 'index'), search);
  const entry = (field: unknown): string | undefined =>
    typeof field === 'string' ? (asFile(resolve(folder, field), search) ?? index(resolve(folder, field))) : undefined;
  return entry(manifest?.main) ?? index(folder) ?? entry(manifest?.module);
}

export function findPath(folder: string, specifier: string, search: Search): string | undefined {
  const path = resolve(folder, specifier);
  const namesFolder = /(?:^|[\\/])\.{0,2}$/.test(specifier);
  return (namesFolder ? undefined : asFile(path, search)) ?? asFolder(path, search);
}

/** The targets in an `exports` or `imports` map, which throws for a path that it does not give. */
function mapped(lookUp: () => string[]): string[] {
  try {
    return lookUp();
  } catch {
    return [];
  }
}

function exported(manifest: Manifest, subpath: string, search: Search): string | undefined {
  const targets = mapped(() => resolveExports(manifest.exports as PathConditions, subpath, search.conditions));
  return firstOf(targets, (target) => asFile(join(manifest.folder, target), search));
}

export function splitPackage(specifier: string): [name: string, subpath: string] {
  const parts = specifier.split('/');
  const length = specifier[0] === '@' ? 2 : 1;
  return [parts.slice(0, length).join('/'), parts.slice(length).join('/')];
}

export function* packageFolders(from: string, moduleFolders: string[]): Generator<string> {
  const names = moduleFolders.filter((name) => resolve(name) !== name);
  for (const folder of ancestors(from)) {
    for (const name of names) if (basename(folder) !== name) yield join(folder, name);
  }
  yield* moduleFolders.filter((name) => !names.includes(name));
}

export function findPackage(from: string, specifier: string, search: Search): string | undefined {
  const [name, subpath] = splitPackage(specifier);
  const own = search.manifests.above(from);
  const itself = own?.name === name && own.exports != null ? exported(own, subpath, search) : undefined;
  if (itself) return itself;
  const inside = { ...search, prefersTypeScript: false };
  for (const folder of packageFolders(from, search.moduleFolders)) {
    if (kindOf(folder) !== 'folder') continue;
    const manifest = search.manifests.at(join(folder, name));
    if (manifest?.exports != null) return exported(manifest, subpath, inside);
    const found = findPath(folder, specifier, inside);
    if (found) return found;
  }
  return undefined;
}

/** What the `imports` of the nearest package give for a `#name`: absolute paths, or names of packages. */
export function importTargets(from: string, specifier: string, search: Search): string[] {
  const manifest = search.manifests.above(from);
  if (!manifest?.imports) return [];
  const targets = mapped(() => resolveImports(manifest.imports as PathConditionsMap, specifier, search.conditions));
  return targets.map((target) => (target[0] === '.' ? join(manifest.folder, target) : target));
}
