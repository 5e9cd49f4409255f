import { basename } from 'node:path';
import type { RunConfig } from '../config/run-config.ts';
import { type Change, FolderWatcher } from './folder-watcher.ts';
import type { OwnWrites } from './own-writes.ts';
import { type ProjectFiles, projectFiles } from './project-files.ts';
import { type SortedChange, Triage } from './triage.ts';

interface InboxHandlers {
  onChanges(changes: SortedChange[]): void;
  onWarning(message: string): void;
}

/** Gathers the changes on disk until the watch is ready to act on them. */
export class Inbox {
  readonly triage: Triage;
  readonly #handlers: InboxHandlers;
  #waiting: SortedChange[] = [];
  #config: RunConfig;
  #files!: ProjectFiles;
  #watcher: FolderWatcher | undefined;

  constructor(config: RunConfig, writes: OwnWrites, handlers: InboxHandlers) {
    this.triage = new Triage(writes);
    this.#handlers = handlers;
    this.#config = config;
    this.rewatch(config);
  }

  get files(): ProjectFiles {
    return this.#files;
  }

  get root(): string {
    return this.#config.root;
  }

  get isEmpty(): boolean {
    return this.#waiting.length === 0;
  }

  /** Starts afresh, for when the project's folders may be others than they were. */
  rewatch(config: RunConfig): void {
    const old = this.#watcher;
    const files = (this.#files = projectFiles((this.#config = config)));
    this.#watcher = new FolderWatcher({
      root: config.root,
      includes: (folder) => files.has(folder, true),
      onChanges: (changes) => this.#receive(changes),
      onWarning: this.#handlers.onWarning,
    });
    old?.flush();
    for (const path of old?.followed ?? []) this.#watcher.follow(path);
    old?.close();
  }

  /** A path that was not watched until now may have changed since it was read, so it is checked once. */
  follow(paths: Iterable<string>): void {
    const unwatched = [...paths].filter((path) => this.#watcher?.follow(path));
    this.#waiting.push(
      ...unwatched.map((path): SortedChange => ({ path, kind: 'changed', author: 'nobody', inProject: false })),
    );
  }

  /** Takes in every event that the system has already raised. */
  async settle(): Promise<void> {
    await new Promise((resolve) => setImmediate(resolve));
    this.#watcher?.flush();
  }

  take(): SortedChange[] {
    if (this.#waiting.some(({ path, author }) => basename(path) === '.gitignore' && author === 'person'))
      this.rewatch(this.#config);
    return this.#waiting.splice(0);
  }

  close(): void {
    this.#watcher?.close();
  }

  #receive(changes: Change[]): void {
    const sorted = this.triage.sort(changes, this.#files);
    this.#waiting = this.#waiting.concat(sorted);
    if (sorted.length > 0) this.#handlers.onChanges(sorted);
  }
}
