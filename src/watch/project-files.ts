import { type Dirent, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { RunConfig } from '../config/run-config.ts';
import { isInside } from '../runner/discovery/containment.ts';
import { createGitignore } from '../runner/discovery/gitignore.ts';

/** How far the file system's clock may lag. */
const CLOCK_TICK_MS = 10;

const NEVER = /^(?:node_modules|\.git|\.hg|\.svn|\.evergreen|\.idea|\.DS_Store)$/;

/** Logs, and the backups, locks and half-written copies of editors. */
const SCRATCH =
  /~$|^\.?#|^4913$|\.(?:log|sw[a-p]|swx|kate-swp|crswap|bak|orig)$|\.tmp(?:[.\d-][\w.-]*)?$|___jb_\w+___$/;

/** Whether none of these was written between then and now. */
export function isUntouched(paths: string[], since: number): boolean {
  const times = paths.map((path) => statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0);
  // A time in the future comes from another machine's clock.
  return times.every((time) => time < since - CLOCK_TICK_MS || time > Date.now() + CLOCK_TICK_MS);
}

export function isScratch(path: string): boolean {
  return SCRATCH.test(basename(path));
}

/** The files that a person edits: those under the root that are not ignored, installed or written by the run. */
export interface ProjectFiles {
  has(path: string, isFolder: boolean): boolean;
  /** Whether Evergreen itself writes this path. */
  isOutput(path: string): boolean;
  list(): string[];
}

export function projectFiles({ root, cacheDir, reporters, coverage }: RunConfig): ProjectFiles {
  const gitignore = createGitignore(root);
  const outputs = [cacheDir, ...reporters.flatMap(({ path }) => path ?? []), ...(coverage ? [coverage.directory] : [])];
  const isOutput = (path: string): boolean =>
    outputs.some((output) => isInside(path.replace(/\.\d+\.tmp$/, ''), output));

  function has(path: string, isFolder: boolean): boolean {
    if (path === root) return true;
    const name = basename(path);
    if (!isInside(path, root) || NEVER.test(name) || isOutput(path) || (!isFolder && isScratch(path))) return false;
    return (
      has(dirname(path), true) &&
      gitignore.keep(dirname(path), [{ name, isDirectory: () => isFolder } as Dirent]).length > 0
    );
  }

  function list(folder: string): string[] {
    try {
      return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
        const path = join(folder, entry.name);
        if (!has(path, entry.isDirectory())) return [];
        return entry.isDirectory() ? list(path) : [path];
      });
    } catch {
      return [];
    }
  }

  return { has, isOutput, list: () => list(root).toSorted() };
}
