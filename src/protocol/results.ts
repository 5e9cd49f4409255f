import type { Failure, Phase } from './failure.ts';

export const REPORT_VERSION = 1;

export const STATUSES = ['passed', 'failed', 'error', 'skipped', 'todo', 'xfailed', 'xpassed'] as const;
export type Status = (typeof STATUSES)[number];

export function failsRun(status: Status): boolean {
  return status === 'failed' || status === 'error' || status === 'xpassed';
}

export type Stream = 'stdout' | 'stderr';

export interface CapturedOutput {
  phase: Phase;
  stream: Stream;
  text: string;
}

export interface Step {
  title: string;
  status: 'passed' | 'failed';
  durationMs: number;
  steps: Step[];
}

export interface Attachment {
  name: string;
  contentType: string;
  encoding: 'utf8' | 'base64';
  body: string;
}

export interface TestResult {
  /** Unique within its suite. */
  id: string;
  file: string;
  suite: string | null;
  titlePath: string[];
  /** Position among the file's tests in source order. */
  index: number;
  status: Status;
  durationMs: number;
  /** Why it was skipped or expected to fail. */
  reason: string | null;
  errors: Failure[];
  /** All that it printed, in order. */
  output: string;
  /** The same text by phase and stream. Absent when it printed nothing. */
  captured?: CapturedOutput[];
  steps: Step[];
  attachments: Attachment[];
  tags?: string[];
  /** The failures of each earlier attempt, oldest first. */
  retries?: Failure[][];
  /** It passed on a retry. */
  flaky?: true;
}

/** A failure of no one test: a file that would not load, a `beforeAll`, a global teardown. */
export interface RunError extends Failure {
  /** The id of the file or describe it belongs to; for the run as a whole, the set-up file or plugin, or `run`. */
  id: string;
  file: string | null;
  suite: string | null;
  titlePath: string[];
  /** `loading`, `describe`, `beforeAll`, `afterAll`, `global teardown` and so on. */
  during: string;
  /** How many tests did not run because of it. */
  blockedTests: number;
  captured?: CapturedOutput[];
}

export interface Warning {
  message: string;
  /** The test or file that it is about. */
  id: string | null;
}

export interface SnapshotSummary {
  matched: number;
  failed: number;
  written: number;
  updated: number;
  removed: number;
  /** Keys that no test asked for. */
  obsolete: string[];
}

export interface FileResult {
  file: string;
  suite: string | null;
  durationMs: number;
  /** How many of its tests the selection left out. */
  deselected: number;
  /** False when the run stopped before all its chosen tests had a result. */
  complete: boolean;
  snapshots?: SnapshotSummary;
  /** What it printed outside any test: while loading, in `beforeAll` or in `afterAll`. */
  captured?: CapturedOutput[];
}

export type Summary = Record<Status, number> & { durationMs: number };

export interface Shard {
  /** From 1. */
  index: number;
  count: number;
  /** Names the whole set of files and its split, so that a merge can tell shards of different runs apart. */
  digest: string;
}

export interface RunInfo {
  evergreen: string;
  node: string;
  /** ISO 8601. */
  startedAt: string;
  workers: number;
  fileCount: number;
  /** Further lines of the header: the other runner's config, the seed, what `--lf` chose. */
  notes: string[];
  seed: number | null;
  shard: Shard | null;
}

/** Why a run ended before all its tests had run. */
export interface Stop {
  cause: 'interrupted' | 'maxfail' | 'timeout';
  message: string;
}

/** What `--reporter json` writes. Files are in path order and their tests in source order. */
export interface Report {
  version: typeof REPORT_VERSION;
  summary: Summary;
  tests: TestResult[];
  errors: RunError[];
  warnings: Warning[];
  files: FileResult[];
  run: RunInfo;
  interrupted: boolean;
  stop: Stop | null;
  exitCode: number;
  /** Istanbul's data by root-relative path, with `--coverage`. */
  coverage?: Record<string, unknown>;
  /** The table of the `text` coverage reporter. */
  coverageText?: string;
}
