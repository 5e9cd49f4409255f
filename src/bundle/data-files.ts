// Files that tests read and do not import.
import { basename, dirname, join, relative, resolve } from 'node:path';
import glob from 'fast-glob';
import { kindOf } from '../compile/resolve/file-tree.ts';
import { UsageError } from '../protocol/errors.ts';
import { isWithin } from './file-set.ts';

/** Signs that a module works with files at all. In any other, a string that names one is a coincidence. */
export const USES_FILES: RegExp =
  /\b(?:__dirname|import\.meta\.(?:url|dirname)|toMatchFileSnapshot|read(?:File|dir)\w*)\b|['"](?:node:)?(?:fs|child_process|worker_threads)\b/;

const ignore = ['**/node_modules/**', '**/.git/**'];

/** The file itself, or all that a folder holds. */
export function filesAt(path: string, dot = false): string[] {
  if (kindOf(path) !== 'folder') return kindOf(path) ? [path] : [];
  const names = glob.sync('**', { cwd: path, dot, ignore, onlyFiles: false, followSymbolicLinks: false });
  return [path, ...names.map((name) => join(path, name))];
}

/** What strings in a module name, beside it or from the root. Hidden files may hold secrets, and must be asked for. */
export function namedBy(module: string, texts: Iterable<string>, root: string): string[] {
  const isPlausible = (text: string): boolean => /\w/.test(text) && text.length < 200 && !/[\0\n]/.test(text);
  return [...texts]
    .filter(isPlausible)
    .flatMap((text) => [join(dirname(module), text), join(root, text)])
    .filter((path) => isWithin(root, path) && !isWithin(path, module))
    .filter((path) => !/(?:^|[\\/])(?:\.|node_modules)/.test(relative(root, path)))
    .flatMap((path) => filesAt(path));
}

export function matchedByImportGlob(module: string, patterns: string[], root: string): string[] {
  return patterns
    .filter((pattern) => pattern[0] !== '!')
    .flatMap((pattern) => {
      const cwd = pattern[0] === '.' ? dirname(module) : root;
      return glob.sync(pattern.replace(/^\//, ''), { cwd, ignore }).map((name) => resolve(cwd, name));
    });
}

/** The files of one `--pack`. */
export function askedFor(pattern: string, cwd: string): string[] {
  const whole = filesAt(resolve(cwd, pattern), true);
  if (whole.length > 0) return whole;
  const skipped = pattern.includes('node_modules') ? [] : ignore;
  const matches = pattern === '' ? [] : glob.sync(pattern, { cwd, ignore: skipped });
  if (matches.length === 0) throw new UsageError(`--pack: "${pattern}" matches no file in ${basename(cwd)}.`);
  return matches.map((name) => resolve(cwd, name));
}

/** A template, and those that it includes, extends or imports by a fixed name. */
export function templateFiles(path: string, read: (path: string) => string): string[] {
  const found = new Set([path]);
  for (const file of found) {
    if (kindOf(file) !== 'file') continue;
    for (const [, name] of read(file).matchAll(/\{%-?\s*(?:include|extends|import|from)\s+["']([^"']+)/g)) {
      found.add(resolve(dirname(path), name as string));
    }
  }
  return [...found];
}
