/** What ran of one module since the worker last reported. */
export interface ScriptHits {
  path: string;
  /** Names the compiled text that the offsets are in. */
  digest: string;
  /** Start, end and count of each of V8's ranges, in one flat list. */
  ranges: number[];
  /** Sent the first time only. */
  compiled?: { code: string; map: { mappings: string; sourcesContent: [source: string] } };
}
