import { dirname } from 'node:path';
import { isScript } from '../config/search.ts';
import { FOLDER, pathState } from '../host/path-state.ts';
import type { Change } from './folder-watcher.ts';
import type { OwnWrites } from './own-writes.ts';
import { isScratch, type ProjectFiles } from './project-files.ts';

/** A change, and who seems to have made it. */
export interface SortedChange extends Change {
  /**
   * `unknown`: it came while a process that a test had started may have been writing. `nobody`: there was no event, and
   * the path is only to be checked.
   */
  author: 'person' | 'test' | 'unknown' | 'nobody';
  /** It is a file that a person edits, and its content is not what it was at the last change. */
  inProject: boolean;
}

/** How many runs in a row a change of unknown origin may start: to a file that tests load or read, and to any other. */
const CHAIN_LIMIT = { known: 3, other: 1 };

/** Keeps what tests write from starting run after run. */
export class Triage {
  readonly #writes: OwnWrites;
  readonly #lastContent = new Map<string, string>();
  /** Paths that changed in every run of a chain, and so are what tests produce. */
  readonly #products = new Set<string>();
  /** Code that a person was seen to save, which a process is unlikely to write too. */
  readonly #edited = new Set<string>();
  /** How many runs in a row were started by nothing that a person surely did. */
  #chain = 0;
  #isFresh = false;

  constructor(writes: OwnWrites) {
    this.#writes = writes;
  }

  /** To be called as the changes come in. */
  sort(changes: Change[], files: ProjectFiles): SortedChange[] {
    const hasSpawned = this.#writes.has('spawn');
    return changes
      .filter(({ path }) => !files.isOutput(path))
      .map((change) => {
        const { path } = change;
        const author = this.#authorOf(path, hasSpawned);
        const inProject = author !== 'test' && files.has(path, false) && this.#isNews(change);
        if (author === 'person' && inProject && isScript(path)) this.#edited.add(path);
        return { ...change, author, inProject };
      });
  }

  /** Whether it is worth ending a run for, before its effect is known. */
  interrupts({ path, kind, author, inProject }: SortedChange, isKnown: (path: string) => boolean): boolean {
    if (author === 'test') return false;
    if (author === 'unknown' && (this.#chain >= CHAIN_LIMIT.known || kind === 'created' || !inProject)) return false;
    return isKnown(path) || (inProject && isScript(path));
  }

  /** Gives the changes to act on, and whether they may start a run or only mark results as out of date. */
  admit(
    changes: SortedChange[],
    isKnown: (path: string) => boolean,
    isModule: (path: string) => boolean,
  ): { admitted: SortedChange[]; mayRun: boolean } {
    const isFresh = changes.some(({ author, inProject, path }) => author === 'person' && (inProject || isKnown(path)));
    if (isFresh) this.#chain = 0;
    const admitted = changes.filter(({ path, author }) => {
      if (isScratch(path) && !isKnown(path) && !isKnown(dirname(path))) return false;
      // An inline snapshot, or generated code, changes what a test file is.
      if (author !== 'unknown') return author !== 'test' || isModule(path);
      if (this.#chain < CHAIN_LIMIT.other || isKnown(path) || isScript(path)) return true;
      this.#products.add(path);
      return false;
    });
    this.#isFresh = isFresh;
    return { admitted, mayRun: this.#chain < CHAIN_LIMIT.known };
  }

  /** The changes that were last admitted have called for a run. */
  countRun(): void {
    if (!this.#isFresh) this.#chain++;
  }

  /** A key was pressed. */
  reset(): void {
    this.#chain = 0;
  }

  #authorOf(path: string, hasSpawned: boolean): SortedChange['author'] {
    if (!hasSpawned) this.#products.delete(path);
    if (this.#writes.includes(path) || this.#products.has(path)) return 'test';
    return hasSpawned && !this.#edited.has(path) ? 'unknown' : 'person';
  }

  #isNews({ path, kind }: Change): boolean {
    const before = this.#lastContent.get(path);
    this.#lastContent.delete(path);
    if (kind === 'deleted') return true;
    const now = pathState(path, 'content');
    this.#lastContent.set(path, now);
    return now !== before && now !== FOLDER;
  }
}
