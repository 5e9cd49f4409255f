// What has been gathered for a bundle so far, and the ways to add files without reading them as modules.
import { dirname, join } from 'node:path';
import { parseJsonWithComments } from '../compile/json.ts';
import { ancestors, kindOf } from '../compile/resolve/file-tree.ts';
import { splitPackage } from '../compile/resolve/node-rules.ts';
import { isPath, listOf } from '../config/entries.ts';
import { isDependency, projectPath } from '../host/paths.ts';
import { readText } from '../host/text.ts';
import { createFileSet, type FileSet } from './file-set.ts';
import { dependenciesOfPackage, filesOfPackage, findInstalled, isForOnePlatform, packageOf } from './packages.ts';
import { createPrecompiled, type Precompiled } from './precompiled.ts';

export interface Contents {
  root: string;
  /** The bundle itself, which an earlier run may have left among the project's files. */
  output: string;
  set: FileSet;
  precompiled: Precompiled;
  /** What could not be packed. */
  warnings: Set<string>;
  /** Files packed because a string in the code names them. */
  guessed: Set<string>;
  /** Work that is done once: keys of the form `what path`. */
  done: Set<string>;
}

export function createContents(root: string, output: string): Contents {
  const [warnings, guessed, done] = [new Set<string>(), new Set<string>(), new Set<string>()];
  return { root, output, set: createFileSet(), precompiled: createPrecompiled(), warnings, guessed, done };
}

export function isFirst({ done }: Contents, what: string, path: string): boolean {
  return done.size < done.add(`${what} ${path}`).size;
}

/** Gives the real path of what was packed. */
export function packFile(contents: Contents, path: string): string | undefined {
  if (path === contents.output) return undefined;
  if (!path.endsWith('.node')) return contents.set.add(path);
  const owner = packageOf(path);
  const name = owner ? `${owner.name}/${projectPath(owner.folder, path)}` : projectPath(contents.root, path);
  contents.warnings.add(`${name} is a native addon, and cannot be packed.`);
  return undefined;
}

/** Packs the way to a package and its manifest, and gives its real folder. */
export function packPackageLink(contents: Contents, name: string, from: string): string | undefined {
  const found = findInstalled(name, from);
  if (found) contents.set.add(join(found, 'package.json'));
  return found && contents.set.add(found);
}

/** For a package that Node loads by itself: every file, and with `deep` those of all that it depends on. */
export function packWholePackage(contents: Contents, folder: string, deep: boolean): void {
  if (!isFirst(contents, `whole ${deep}`, folder)) return;
  if (isForOnePlatform(folder)) {
    contents.warnings.add(`${packageOf(folder)?.name} is built for one platform, and cannot be packed.`);
    return;
  }
  for (const path of filesOfPackage(folder)) packFile(contents, path);
  for (const name of deep ? dependenciesOfPackage(folder) : []) {
    const dependency = packPackageLink(contents, name, folder);
    if (dependency) packWholePackage(contents, dependency, true);
  }
}

export function packTsconfig(contents: Contents, path: string): void {
  if (kindOf(path) !== 'file' || !isFirst(contents, 'tsconfig', path)) return;
  const folder = dirname(contents.set.add(path) as string);
  let written: { extends?: string | string[]; references?: { path: string }[] };
  try {
    written = parseJsonWithComments(path, readText(path)) ?? {};
  } catch {
    // It matters only to the files that it covers, and compiling those says so.
    return;
  }
  for (const name of [...listOf(written.extends), ...listOf(written.references).map((other) => other.path)]) {
    const [owner, inside] = splitPackage(name);
    const installed = isPath(name) ? undefined : packPackageLink(contents, owner, folder);
    const target = installed ? join(installed, inside) : join(folder, name);
    const candidates = [target, `${target}.json`, join(target, 'tsconfig.json')];
    // A package's `exports` may lead anywhere in it.
    if (installed && !candidates.some((file) => kindOf(file) === 'file')) packWholePackage(contents, installed, false);
    for (const file of candidates) packTsconfig(contents, file);
  }
}

/** The nearest manifest and tsconfig, which decide how a module's imports are found. */
export function packSurroundings(contents: Contents, folder: string): void {
  if (!isFirst(contents, 'surroundings', folder)) return;
  const nearest = (...names: string[]): string | undefined =>
    [...ancestors(folder)].flatMap((above) => names.map((name) => join(above, name))).find(kindOf);
  const manifest = nearest('package.json');
  if (manifest) contents.set.add(manifest);
  const tsconfig = !isDependency(join(folder, 'module')) && nearest('tsconfig.json', 'jsconfig.json');
  if (tsconfig) packTsconfig(contents, tsconfig);
}
