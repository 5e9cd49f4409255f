import type { Observation, Recording } from '../protocol/recording.ts';
import type { Versions } from './versions.ts';

export interface ModuleVersion {
  path: string;
  hash: string;
}

/** What one run of a test file depended on, as it was then. */
export interface FileRecord extends Omit<Recording, 'modules' | 'hits'> {
  modules: ModuleVersion[];
  hits: Int32Array;
}

/** Most files load the same modules. One object for each keeps memory, the saved records and each check small. */
export class RecordPool {
  #items = new Map<string, object>();

  /** Files that ran together in one process have one recording. */
  readonly #made = new WeakMap<Recording, FileRecord>();

  add(recording: Recording): FileRecord {
    if (!this.#made.has(recording)) this.#made.set(recording, this.#convert(recording));
    return this.#made.get(recording) as FileRecord;
  }

  #convert(recording: Recording): FileRecord {
    return {
      ...recording,
      modules: recording.modules.map(([path, hash]) => this.#shared(`m${path}\0${hash}`, { path, hash })),
      hits: Int32Array.from(recording.hits),
      observations: recording.observations.map((seen) =>
        this.#shared(`o${seen.path}\0${seen.aspect}${seen.state}`, seen),
      ),
      resolutions: recording.resolutions.map((found) => this.#shared(Object.values(found).join('\0'), found)),
    };
  }

  /** Forgets all that these records do not use. */
  retain(records: FileRecord[]): void {
    const used = new Set<object>();
    for (const { modules, observations, resolutions } of records) {
      for (const list of [modules, observations, resolutions]) for (const item of list) used.add(item);
    }
    for (const [key, item] of this.#items) if (!used.has(item)) this.#items.delete(key);
  }

  #shared<T extends object>(key: string, item: T): T {
    if (!this.#items.has(key)) this.#items.set(key, item);
    return this.#items.get(key) as T;
  }
}

/** A record of what is known without a run. */
export function staticRecord(paths: string[], versions: Versions, observations: Observation[] = []): FileRecord {
  const modules = paths.map((path) => ({ path, hash: versions.current(path) ?? '' }));
  return { modules, observations, hits: new Int32Array(), resolutions: [], spawned: false, reaches: {}, held: [] };
}

export function modulesOf(records: FileRecord[]): Set<ModuleVersion> {
  const modules = new Set<ModuleVersion>();
  for (const record of records) for (const module of record.modules) modules.add(module);
  return modules;
}
