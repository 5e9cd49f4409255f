import type { Observation, Recording } from '../protocol/recording.ts';

export interface ModuleVersion {
  path: string;
  hash: string;
}

/** What one run of a test file depended on, as it was then. */
export interface FileRecord {
  modules: ModuleVersion[];
  hits: Int32Array;
  observations: Observation[];
  resolutions: Recording['resolutions'];
  spawned: boolean;
  keptModules: string[];
  held: string[];
}

/** Most files load the same modules. One object for each keeps memory, the saved records and each check small. */
export class RecordPool {
  #items = new Map<string, object>();

  add(recording: Recording): FileRecord {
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

export function modulesOf(records: FileRecord[]): Set<ModuleVersion> {
  const modules = new Set<ModuleVersion>();
  for (const record of records) for (const module of record.modules) modules.add(module);
  return modules;
}
