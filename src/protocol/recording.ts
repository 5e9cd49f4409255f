/** How much of a path was seen: that it is there, its size and time, its bytes, or the names in it. */
export type Aspect = 'presence' | 'stats' | 'content' | 'entries';

export interface Observation {
  path: string;
  aspect: Aspect;
  /** What `pathState` gave at the time. */
  state: string;
}

export interface Resolution {
  from: string;
  specifier: string;
  kind: 'import' | 'require';
  /** Null where nothing was found. */
  to: string | null;
}

/** How much of a module counts: the functions that ran, all its code, or its very text. */
export type Reach = 'executed' | 'code' | 'text';

/** All that one test file was seen to depend on. Paths are absolute, and leave out `node_modules`. */
export interface Recording {
  /** Each module's path and the hash of its text as it was compiled. */
  modules: [path: string, hash: string][];
  /** The ids of the functions that ran. */
  hits: number[];
  observations: Observation[];
  resolutions: Resolution[];
  /** It started a process or a thread, and what that depends on is unknown. */
  spawned: boolean;
  /** Modules of which more counts than what ran: one whose state outlasts a file, or one imported as text. */
  reaches: Record<string, Reach>;
  /** Paths that the worker holds on to: only a new worker sees a change to one of them. */
  held: string[];
}

/** The global that each function calls as it starts. */
export const HIT_GLOBAL = '__eg_hit';

/** A line of the journal, in which workers tell the watch what a test is about to do. */
export type JournalEntry =
  | { type: 'write' | 'prefix'; path: string }
  /** `spawn`: a process or a thread. `hold`: the worker takes on state that outlasts the file. */
  | { type: 'spawn' | 'hold' };
