/** How much of a path was seen: that it is there, its size and time, its bytes, or the names in it. */
export type Aspect = 'presence' | 'stats' | 'content' | 'entries';

export interface Observation {
  path: string;
  aspect: Aspect;
  /** What `pathState` gave at the time. */
  state: string;
}

/** All that one test file was seen to depend on. Paths are absolute, and leave out `node_modules`. */
export interface Recording {
  /** Each module's path and the hash of its text as it was compiled. */
  modules: [path: string, hash: string][];
  /** The ids of the functions that ran. */
  hits: number[];
  observations: Observation[];
  resolutions: { from: string; specifier: string; to: string | null }[];
  /** It started a process or a thread, and what that depends on is unknown. */
  spawned: boolean;
  /** Modules whose state outlasts a file, so that a function may matter to a file that never calls it. */
  keptModules: string[];
  /** Paths that the worker holds on to: only a new worker sees a change to one of them. */
  held: string[];
}

/** The global that each function calls as it starts. */
export const HIT_GLOBAL = '__eg_hit';

/** The journal's line for a process or thread that was started. Every other line is a path as JSON. */
export const SPAWNED_LINE = 'spawned';
