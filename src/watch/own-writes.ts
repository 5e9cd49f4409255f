import fs from 'node:fs';
import os from 'node:os';
import { dirname, join } from 'node:path';
import { isTemporary } from '../host/file-log.ts';
import { pathState } from '../host/path-state.ts';
import type { JournalEntry } from '../protocol/recording.ts';

/** Tells what tests wrote from what a person saved. Workers name each path in a journal before they write to it. */
export class OwnWrites {
  readonly #folder = fs.mkdtempSync(join(os.tmpdir(), 'evergreen-watch-'));
  readonly journal = join(this.#folder, 'writes');
  readonly #fd = fs.openSync(this.journal, 'w+');
  #offset = 0;
  #written = new Set<string>();
  #prefixes = new Set<string>();
  readonly #deeds = new Set<string>();
  /** How the last run left each path that it wrote, for events that come after its end. */
  #left = new Map<string, string>();

  constructor() {
    process.once('exit', () => {
      fs.closeSync(this.#fd);
      fs.rmSync(this.#folder, { recursive: true, force: true });
    });
  }

  /** Whether a worker has done this in the run that is going on. */
  has(deed: 'spawn' | 'hold'): boolean {
    this.#read();
    return this.#deeds.has(deed);
  }

  includes(path: string): boolean {
    this.#read();
    if (this.#isAnnounced(path)) return true;
    if (this.#left.has(path) && this.#left.get(path) === pathState(path, 'stats')) return true;
    this.#left.delete(path);
    return false;
  }

  announce(entry: JournalEntry): void {
    if ('path' in entry) (entry.type === 'prefix' ? this.#prefixes : this.#written).add(entry.path);
    else this.#deeds.add(entry.type);
  }

  endRun(): void {
    this.#read();
    this.#left = new Map([...this.#written].map((path) => [path, pathState(path, 'stats')]));
    this.#written = new Set();
    this.#prefixes = new Set();
    this.#deeds.clear();
    if (this.#offset > 0) fs.ftruncateSync(this.#fd);
    this.#offset = 0;
  }

  #isAnnounced(path: string): boolean {
    for (const prefix of this.#prefixes) if (isTemporary(path, prefix)) return true;
    for (let at = path; dirname(at) !== at; at = dirname(at)) if (this.#written.has(at)) return true;
    return false;
  }

  #read(): void {
    const bytes = Buffer.alloc(Math.max(fs.fstatSync(this.#fd).size - this.#offset, 0));
    if (bytes.length === 0) return;
    fs.readSync(this.#fd, bytes, 0, bytes.length, this.#offset);
    const whole = bytes.lastIndexOf('\n') + 1;
    this.#offset += whole;
    const lines = bytes.toString('utf8', 0, whole).split('\n').slice(0, -1);
    for (const line of lines) this.announce(JSON.parse(line) as JournalEntry);
  }
}
