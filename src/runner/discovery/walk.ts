import { type Dirent, readdirSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import glob from 'fast-glob';
import { kindOf } from '../../config/project.ts';
import type { TestSearch } from '../../config/search.ts';
import { isInside } from './containment.ts';
import { createGitignore } from './gitignore.ts';

export type Walk = (patterns: string[], from: string, search: TestSearch, excluded?: string[]) => string[];

/**
 * Globs without entering `node_modules`, ignored folders or links that lead back. A folder that a pattern names
 * outright is entered all the same. Each folder is read once, however many suites and patterns there are.
 */
export function createWalk(root: string): Walk {
  const gitignore = createGitignore(root);
  const listings = new Map<string, Dirent[]>();

  /** A link to a folder inside the project would give its tests twice, and one to a folder above would loop. */
  function leadsBack(link: string): boolean {
    if (kindOf(link) !== 'folder') return false;
    const target = realpathSync(link);
    for (let dir = dirname(link); dir !== dirname(dir); dir = dirname(dir)) {
      if (isInside(realpathSync(dir), target)) return true;
    }
    return isInside(target, root);
  }

  function list(dir: string, search: TestSearch): Dirent[] {
    const entries =
      listings.get(dir) ??
      readdirSync(dir, { withFileTypes: true }).filter(
        (entry) =>
          !/^(node_modules|\.git|\.hg|\.evergreen)$/.test(entry.name) &&
          !(entry.isSymbolicLink() && leadsBack(join(dir, entry.name))),
      );
    listings.set(dir, entries);
    const shown = search.hidden
      ? entries
      : entries.filter((entry) => !(entry.name.startsWith('.') && entry.isDirectory()));
    return search.gitignore ? gitignore.keep(dir, shown) : [...shown];
  }

  return (patterns, from, search, excluded = []) => {
    // Given together, patterns share one walk from the top, which would pass over a folder that one of them names.
    const tasks = patterns.flatMap((pattern) => glob.generateTasks(pattern));
    const fs = { readdirSync: (dir: string) => list(resolve(dir), search) } as unknown as glob.FileSystemAdapter;
    const options = { cwd: from, dot: search.hidden, ignore: excluded, suppressErrors: true, fs };
    const found = [...new Set(tasks.map((task) => task.base))].flatMap((base) =>
      glob.sync(
        tasks.flatMap((task) => (task.base === base ? task.positive : [])),
        options,
      ),
    );
    return [...new Set(found.map((file) => resolve(from, file)))];
  };
}
