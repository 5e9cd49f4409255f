// The files that go into a bundle, with the links and folders through which they are reached.
import { lstatSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { ancestors, kindOf } from '../compile/resolve/file-tree.ts';
import { projectPath } from '../host/paths.ts';
import { UsageError } from '../protocol/errors.ts';
import type { Entry } from './archive.ts';

export interface FileSet {
  /** Real paths. */
  files: Set<string>;
  /** Adds a file, or a folder without its contents, and gives its real path. Undefined when nothing is there. */
  add(path: string): string | undefined;
  /** The innermost folder that holds everything. */
  base(): string;
  entries(under: string): Entry[];
}

export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

export function createFileSet(): FileSet {
  const files = new Set<string>();
  const folders = new Set<string>();
  const links = new Map<string, string>();
  const reals = new Map<string, string>();

  function follow(path: string): string {
    let real = reals.get(path);
    if (real !== undefined) return real;
    real = dirname(path) === path ? path : join(follow(dirname(path)), basename(path));
    if (lstatSync(real).isSymbolicLink()) links.set(real, (real = realpathSync(real)));
    reals.set(path, real);
    return real;
  }

  function add(path: string): string | undefined {
    const kind = kindOf(path);
    if (kind === undefined || (kind === 'file' && !statSync(path).isFile())) return undefined;
    const real = follow(path);
    (kind === 'file' ? files : folders).add(real);
    return real;
  }

  function base(): string {
    const all = [...folders, ...[...files, ...links.keys()].map((path) => dirname(path))];
    const found = [...ancestors(all[0] as string)].find((folder) => all.every((path) => isWithin(folder, path)));
    if (found === undefined) throw new UsageError('the files to bundle lie on more than one drive.');
    return found;
  }

  function entries(under: string): Entry[] {
    const top = base();
    const nameOf = (path: string): string => `${under}/${projectPath(top, path)}`;
    const fileEntry = (path: string): Entry => {
      const executable = (statSync(path).mode & 0o100) !== 0 || undefined;
      return { kind: 'file', name: nameOf(path), bytes: readFileSync(path), executable };
    };
    return [
      ...[...folders].map((path): Entry => ({ kind: 'folder', name: nameOf(path) })),
      ...[...files].toSorted().map(fileEntry),
      ...[...links]
        .filter(([, target]) => isWithin(top, target))
        .map(([path, target]): Entry => ({ kind: 'link', name: nameOf(path), target: nameOf(target) })),
    ];
  }

  return { files, add, base, entries };
}
