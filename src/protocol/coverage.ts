/** Defined on the global object while V8 counts. Cached bytecode has no counters, and must not be used then. */
export const COVERAGE_FLAG: unique symbol = Symbol.for('evergreen.coverage');

/** What ran of one module since the worker last reported. */
export interface ScriptHits {
  path: string;
  /** Names the compiled text that the offsets are in. */
  digest: string;
  /** Start, end and count of each of V8's ranges, in one flat list. */
  ranges: number[];
  /** Sent the first time only. With no map, the code is the source itself. */
  compiled?: { code: string; map: { mappings: string; sourcesContent?: (string | null)[] } | null };
}
