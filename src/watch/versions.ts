import { join } from 'node:path';
import { createCache } from '../compile/cache.ts';
import { createDiskSource } from '../compile/disk-source.ts';
import { contentHash } from '../compile/hash.ts';
import { createTransformers } from '../compile/jest-transform.ts';
import { isScript } from '../config/search.ts';
import { readBytes } from '../host/files.ts';
import { decodeText } from '../host/text.ts';
import type { ModuleSettings } from '../protocol/settings.ts';
import { changedParts, type Outline } from './outline.ts';
import type { ModuleVersion } from './records.ts';
import type { Shape } from './shape.ts';

export type ModuleChange =
  | { kind: 'same' | 'cosmetic' | 'changed' | 'deleted' }
  /** The functions have the ids that they had in the old version. */
  | { kind: 'functions'; functions: Outline[] };

function readLeniently(path: string): string | null {
  let bytes: Buffer | undefined;
  try {
    return decodeText((bytes = readBytes(path)), path);
  } catch {
    return bytes?.toString() ?? null;
  }
}

/** More than this are shared out among the workers sooner. */
const MAX_PRECOMPILED = 8;

let isWarm = false;

/** Starts the compiler while nobody is waiting for it. */
export function warmCompiler(settings: ModuleSettings): void {
  if (!isWarm) shapeOf(join(settings.root, 'warm.ts'), 'export const one = (): number => 1;', settings);
  isWarm = true;
}

/** Compiles into the disk cache, which spares each worker the work, and the start of a compiler of its own. */
export function precompile(paths: string[], settings: ModuleSettings): void {
  if (settings.cacheDir === null || paths.length > MAX_PRECOMPILED) return;
  for (const path of paths) {
    try {
      if (isCompiled(path, settings)) createDiskSource(settings).load(path);
    } catch {
      // The worker reports it.
    }
  }
}

function isCompiled(path: string, settings: ModuleSettings): boolean {
  return isScript(path) && createTransformers(settings, createCache(null))(path) === undefined;
}

function shapeOf(path: string, source: string, settings: ModuleSettings): Shape | null {
  return (require('./shape.ts') as typeof import('./shape.ts')).shapeOf(path, source, settings);
}

function compareShapes(before: Shape | null, after: Shape | null): ModuleChange {
  if (!before || !after || before.facts !== after.facts) return { kind: 'changed' };
  if (after.needs.some((name) => !before.needs.includes(name))) return { kind: 'changed' };
  const functions = changedParts(before.outline, after.outline);
  if (functions[0] === before.outline) return { kind: 'changed' };
  return functions.length > 0 ? { kind: 'functions', functions } : { kind: 'cosmetic' };
}

/**
 * The text of each module version that a record names. A record is always compared with the file as it is now, so it
 * stays valid, old function ids and all, through any number of edits that do not concern it.
 */
export class Versions {
  readonly texts: Map<string, string>;
  readonly #current = new Map<string, string | null>();
  /** By hash, then by path and suite. */
  readonly #shapes = new Map<string, { path: string; settings: ModuleSettings; shape: Shape | null }[]>();

  constructor(texts = new Map<string, string>()) {
    this.texts = texts;
  }

  /** The hash of the file as it was last read, or null if it is not there. */
  current(path: string): string | null {
    if (!this.#current.has(path)) {
      const text = readLeniently(path);
      const hash = text === null ? null : contentHash(text);
      if (hash !== null) this.texts.set(hash, text as string);
      this.#current.set(path, hash);
    }
    return this.#current.get(path) as string | null;
  }

  /** The file has changed. Gives the version that was current, if it had been read. */
  forget(path: string): ModuleVersion | null {
    const hash = this.#current.get(path);
    this.#current.delete(path);
    return hash ? { path, hash } : null;
  }

  /** Keeps the text of versions that have just run, while the disk still has it. */
  capture(modules: Iterable<ModuleVersion>): void {
    for (const { path, hash } of modules) {
      if (!this.texts.has(hash)) this.forget(path);
      this.current(path);
    }
  }

  retain(modules: Iterable<ModuleVersion>): void {
    const [paths, hashes] = [new Set<string>(), new Set<string | null | undefined>()];
    for (const { path, hash } of modules) {
      paths.add(path);
      hashes.add(hash).add(this.#current.get(path));
    }
    for (const path of this.#current.keys()) if (!paths.has(path)) this.#current.delete(path);
    for (const store of [this.texts, this.#shapes])
      for (const hash of store.keys()) if (!hashes.has(hash)) store.delete(hash);
  }

  compare({ path, hash }: ModuleVersion, settings: ModuleSettings): ModuleChange {
    const now = this.current(path);
    if (now === hash) return { kind: 'same' };
    if (now === null) return { kind: 'deleted' };
    if (!isCompiled(path, settings) || !this.texts.has(hash)) return { kind: 'changed' };
    return compareShapes(this.#shape(path, hash, settings), this.#shape(path, now, settings));
  }

  #shape(path: string, hash: string, settings: ModuleSettings): Shape | null {
    const known = this.#shapes.get(hash) ?? [];
    const found = known.find((entry) => entry.path === path && entry.settings === settings);
    if (found) return found.shape;
    const shape = shapeOf(path, this.texts.get(hash) as string, settings);
    this.#shapes.set(hash, [...known, { path, settings, shape }]);
    return shape;
  }
}
