// `fs.watch` on each folder reports a save within a millisecond. The libraries hold events back for 50 ms or more.
import fs from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';

export interface Change {
  path: string;
  /** An atomic save is `changed`: the path was there before, and is there now. */
  kind: 'created' | 'changed' | 'deleted';
}

export interface WatcherOptions {
  root: string;
  /** Whether a folder under the root is watched without being asked for. */
  includes(folder: string): boolean;
  onChanges(changes: Change[]): void;
  onWarning(message: string): void;
}

interface Folder {
  names: Set<string>;
  close(): void;
}

/** The quiet time that ends a burst of events. */
const QUIET_MS = 3;
/** A file that is gone or empty is usually half saved. */
const HALF_SAVED_MS = 40;
const LONGEST_WAIT_MS = 250;
const POLL_MS = 500;

function statsOf(path: string, stat: typeof fs.statSync): fs.Stats | undefined {
  try {
    return stat(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function entriesOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** Watches the project's folders, and any other folder that holds a path it is told to follow. */
export class FolderWatcher {
  readonly #options: WatcherOptions;
  readonly #folders = new Map<string, Folder>();
  readonly followed = new Set<string>();
  /** Folders that hold a followed path. */
  readonly #holders = new Set<string>();
  /** Those, and the folders on the way to them, which may be made or replaced. */
  readonly #wanted = new Set<string>();
  /** Each path that had an event, and whether it may have been replaced. */
  readonly #dirty = new Map<string, boolean>();
  #timer: NodeJS.Timeout | undefined;
  #deadline = 0;
  #polls = false;

  constructor(options: WatcherOptions) {
    this.#options = options;
    this.#add(options.root);
  }

  /** Reports changes to this path wherever it is, and to what is in it. Returns whether it was unwatched until now. */
  follow(path: string): boolean {
    if (this.followed.has(path)) return false;
    this.followed.add(path);
    const watched = this.#folders.has(dirname(path)) && this.#reportsAll(dirname(path));
    const { root } = this.#options;
    const chain = [path];
    for (let last = path; !(root + sep).startsWith(join(last, sep)) && dirname(last) !== last;) {
      chain.unshift((last = dirname(last)));
    }
    this.#holders.add(path);
    if (!root.startsWith(join(dirname(path), sep))) this.#holders.add(dirname(path));
    for (const folder of chain) {
      this.#wanted.add(folder);
      if (!this.#folders.has(folder) && statsOf(folder, fs.statSync)?.isDirectory()) this.#add(folder);
    }
    return !watched;
  }

  /** Reports what is waiting now. */
  flush(): void {
    clearTimeout(this.#timer);
    this.#deadline = 0;
    const kinds = new Map<string, Change['kind']>();
    const dirty = [...this.#dirty];
    this.#dirty.clear();
    for (const [path, replaced] of dirty) this.#examine(path, replaced, kinds);
    if (kinds.size > 0) this.#options.onChanges([...kinds].map(([path, kind]) => ({ path, kind })));
  }

  close(): void {
    clearTimeout(this.#timer);
    for (const folder of this.#folders.values()) folder.close();
    this.#folders.clear();
  }

  #reportsAll(folder: string): boolean {
    return this.#holders.has(folder) || this.#options.includes(folder);
  }

  #add(path: string, kinds?: Map<string, Change['kind']>): void {
    // Listening comes before listing, so that nothing falls between the two.
    const folder = { close: this.#listen(path), names: new Set<string>() };
    this.#folders.set(path, folder);
    for (const entry of entriesOf(path)) {
      const child = join(path, entry.name);
      folder.names.add(entry.name);
      kinds?.set(child, kinds.has(child) ? 'changed' : 'created');
      if (this.#shouldAdd(child, entry)) this.#add(child, kinds);
    }
  }

  #shouldAdd(path: string, entry: fs.Dirent | fs.Stats): boolean {
    if (this.#folders.has(path)) return false;
    if (this.#wanted.has(path)) return statsOf(path, fs.statSync)?.isDirectory() ?? false;
    return entry.isDirectory() && this.#options.includes(path);
  }

  #drop(path: string, kinds: Map<string, Change['kind']>): void {
    const folder = this.#folders.get(path);
    if (!folder) return;
    folder.close();
    this.#folders.delete(path);
    for (const name of folder.names) {
      kinds.set(join(path, name), 'deleted');
      this.#drop(join(path, name), kinds);
    }
  }

  #listen(folder: string): () => void {
    try {
      const watcher = fs.watch(folder, (event, name) => {
        if (name) this.#touch(join(folder, name), event === 'rename');
        else this.#touch(folder, true);
      });
      watcher.on('error', () => this.#touch(folder, true));
      return () => watcher.close();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'ENOENT' || code === 'ENOTDIR') return () => {};
      if (!this.#polls) this.#options.onWarning(`cannot watch ${folder} (${code}), so such folders are polled`);
      this.#polls = true;
      return this.#poll(folder);
    }
  }

  #poll(folder: string): () => void {
    const stamp = (name: string): string => {
      const stats = statsOf(join(folder, name), fs.lstatSync);
      return stats?.isFile() ? `${stats.ino} ${stats.size} ${stats.ctimeMs}` : `${stats?.ino}`;
    };
    const stamps = (): Map<string, string> => new Map(entriesOf(folder).map(({ name }) => [name, stamp(name)]));
    let before = stamps();
    const timer = setInterval(() => {
      const after = stamps();
      for (const name of new Set([...before.keys(), ...after.keys()])) {
        if (before.get(name) !== after.get(name)) this.#touch(join(folder, name), true);
      }
      before = after;
    }, POLL_MS);
    return () => clearInterval(timer);
  }

  #touch(path: string, replaced: boolean): void {
    if (!this.#wanted.has(path) && !this.#reportsAll(dirname(path))) return;
    this.#dirty.set(path, replaced || (this.#dirty.get(path) ?? false));
    this.#deadline ||= Date.now() + LONGEST_WAIT_MS;
    this.#wait(QUIET_MS, () => {
      if ([...this.#dirty.keys()].some((dirty) => this.#isHalfSaved(dirty)))
        this.#wait(HALF_SAVED_MS, () => this.flush());
      else this.flush();
    });
  }

  #wait(ms: number, then: () => void): void {
    clearTimeout(this.#timer);
    if (Date.now() >= this.#deadline) this.flush();
    else this.#timer = setTimeout(then, ms);
  }

  #isHalfSaved(path: string): boolean {
    const stats = statsOf(path, fs.lstatSync);
    if (stats) return stats.isFile() && stats.size === 0;
    return this.#folders.get(dirname(path))?.names.has(basename(path)) ?? false;
  }

  #examine(path: string, replaced: boolean, kinds: Map<string, Change['kind']>): void {
    const names = this.#folders.get(dirname(path))?.names;
    const known = names?.has(basename(path)) || this.#folders.has(path);
    const stats = statsOf(path, fs.lstatSync);
    // A folder that was removed and made again may have the same inode, and its old watcher is dead.
    if (replaced || !stats) this.#drop(path, kinds);
    if (!stats) {
      names?.delete(basename(path));
      if (known) kinds.set(path, 'deleted');
      return;
    }
    names?.add(basename(path));
    // A link that points elsewhere changes where imports lead, as a new file does.
    if (!known || stats.isSymbolicLink()) kinds.set(path, 'created');
    else if (!stats.isDirectory() && !kinds.has(path)) kinds.set(path, 'changed');
    if (this.#shouldAdd(path, stats)) this.#add(path, kinds);
  }
}
