import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { UsageError } from '../protocol/errors.ts';
import type { ConfigModules } from './config-modules.ts';
import { missingPath } from './missing-path.ts';
import { prepareCacheDir } from './root.ts';

/** What reading a project's configs needs, and what it gathers on the way. */
export interface Project {
  root: string;
  cwd: string;
  /** Every file that was read. */
  sources: Set<string>;
  warnings: Set<string>;
  /** Made on first use: a project without a scripted config never needs the compiler here. */
  modules(): ConfigModules;
  /** The file behind a path, with or without its extension, or behind a package's name. */
  findModule(name: string, base: string, place: () => string): string;
}

export function kindOf(path: string): 'file' | 'folder' | null {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? (stats.isDirectory() ? 'folder' : 'file') : null;
  } catch {
    // Too long for a name, under a file, or a loop of links.
    return null;
  }
}

export function openProject(root: string, cwd: string, cached: boolean): Project {
  let modules: ConfigModules | undefined;
  const project: Project = {
    root,
    cwd,
    sources: new Set(),
    warnings: new Set(),
    modules() {
      const { createConfigModules } = require('./config-modules.ts') as typeof import('./config-modules.ts');
      return (modules ??= createConfigModules(project, cached ? prepareCacheDir(root) : null));
    },
    findModule(name, base, place) {
      const path = resolve(base, name);
      if (kindOf(path) === 'file') return path;
      const from = join(base, 'package.json');
      const found = project.modules().resolve(name, from) ?? project.modules().resolve(path, from);
      if (found) return found;
      throw new UsageError(`${place()}: ${missingPath(name, base)}`);
    },
  };
  return project;
}
