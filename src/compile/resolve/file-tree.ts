import { dirname, join } from 'node:path';
import { fs } from '../../host/originals.ts';
import { parseJsonFile } from '../json.ts';
import { readLeniently } from '../read-leniently.ts';

export interface Manifest {
  folder: string;
  name?: string;
  type?: string;
  main?: unknown;
  module?: unknown;
  exports?: unknown;
  imports?: unknown;
}

export function kindOf(path: string): 'file' | 'folder' | undefined {
  try {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    return stats && (stats.isDirectory() ? 'folder' : 'file');
  } catch {
    // A file where a folder was expected, a name too long, a loop of links: nothing is there to load.
    return undefined;
  }
}

export function* ancestors(folder: string): Generator<string> {
  for (let last = '', next = folder; next !== last; last = next, next = dirname(next)) yield next;
}

/** Reads each `package.json` once. */
export interface Manifests {
  at(folder: string): Manifest | undefined;
  /** The package that a folder belongs to. */
  above(folder: string): Manifest | undefined;
}

export function createManifests(): Manifests {
  const read = new Map<string, Manifest>();
  const scopes = new Map<string, Manifest | undefined>();

  function at(folder: string): Manifest | undefined {
    const path = join(folder, 'package.json');
    if (!read.has(folder) && kindOf(path) === 'file') {
      read.set(folder, { ...(parseJsonFile(path, readLeniently(path)) as object), folder });
    }
    return read.get(folder);
  }

  function above(folder: string): Manifest | undefined {
    if (!scopes.has(folder)) {
      const isTop = dirname(folder) === folder || /[\\/]node_modules$/.test(folder);
      scopes.set(folder, at(folder) ?? (isTop ? undefined : above(dirname(folder))));
    }
    return scopes.get(folder);
  }

  return { at, above };
}
