// What the main process and a worker say to each other, one line of JSON each, on pipes of their own.
import type { Failure, Phase } from './failure.ts';
import type { SnapshotSummary, Stream, TestResult } from './results.ts';
import type { Selection } from './selection.ts';
import type { Settings } from './settings.ts';

export const TO_MAIN_FD = 3;
export const TO_WORKER_FD = 4;

/** How often a worker whose event loop turns says so. */
export const HEARTBEAT_MS = 250;

/** How long a file may load without yielding. It may wait three times as long. */
export function loadLimit(timeout: number): number {
  return timeout === 0 ? Infinity : Math.max(8000, 2 * timeout);
}

export interface FileOrder {
  path: string;
  file: string;
  selection: Selection;
  /** After a crash: the indexes of the tests that have a result already, and of those that failed. */
  resume?: { done: number[]; failed: number[] };
}

export interface PluginModule {
  name: string;
  path: string;
  options: Record<string, unknown>;
}

/** Sent once for each suite, and again when it changes. */
export interface Preparation {
  settings: Settings;
  plugins: PluginModule[];
  /** How the main process's environment has changed since the worker started; null removes a variable. */
  env: Record<string, string | null>;
  /** The values for `inject`, in V8's serialisation and base64. Null when there are none. */
  provided: string | null;
}

export interface Order {
  /** One file, or all that must be loaded before any of them runs. */
  files: FileOrder[];
  /** Files that a dead worker finished and the others may rely on. Each is loaded again, ahead of `files[before]`. */
  finished?: (FileOrder & { before: number })[];
  /** `list` loads the files and runs nothing; `one-at-a-time` finds out which of several concurrent tests crashed. */
  mode: 'run' | 'list' | 'one-at-a-time';
  /** How many more tests may fail before the run stops. */
  failuresLeft: number | null;
  /** No file follows in this worker, so nothing needs to be restored. */
  isLast: boolean;
}

export type ToWorker =
  | { type: 'prepare'; preparation: Preparation }
  | { type: 'run'; order: Order }
  /** Start no more tests; with `now`, give up the running ones too. Teardowns still run. */
  | { type: 'stop'; now: boolean }
  | { type: 'invalidate'; paths: string[] | 'all' }
  | { type: 'close' };

export type TestOutcome = Pick<TestResult, 'status' | 'durationMs'> &
  Partial<Pick<TestResult, 'reason' | 'errors' | 'steps' | 'attachments' | 'retries' | 'flaky'>>;

/** For a test that did not run because of the `RunError` with this id. */
export function blockedOutcome(failure: Failure, id: string): TestOutcome {
  const { kind, name, message, location, during } = failure;
  const brief: Failure = { kind, name, message, location, explanation: [], frames: [], phase: 'setup', during };
  return { status: 'error', durationMs: 0, errors: [{ ...brief, causedBy: id }] };
}

export type ListedTest = Pick<TestResult, 'id' | 'titlePath' | 'index' | 'tags'>;

/** A describe or a file. `file` is a position in the order, or -1 for none; `tests` are its first and last index. */
export interface ScopeSubject {
  file: number;
  id: string;
  titlePath: string[];
  tests?: [number, number];
}

export type Subject = { file: number; test: number } | ScopeSubject;

/** Where one file's time went, in milliseconds. */
export interface FileProfile {
  resolving: number;
  compiling: number;
  evaluating: number;
  tests: number;
  restoring: number;
  imports: [path: string, ms: number][];
}

export type ToMain =
  /** A beat only says that the event loop turns; any other comes from work that goes forward. */
  | { type: 'alive'; isBeat?: true }
  /** Evergreen itself is at work, for as long as that takes; `alive` follows. */
  | { type: 'busy' }
  | { type: 'loading'; file: number }
  /** The tests are over, and what they left behind gets its chance to run. */
  | { type: 'settling' }
  | { type: 'collected'; file: number; tests: ListedTest[]; deselected: number; complaints: string[] }
  | { type: 'file-start'; file: number }
  | { type: 'calling'; subject: Subject; phase: Phase; during: string | null; timeout: number }
  | { type: 'hooks-end'; subject: ScopeSubject }
  | { type: 'test-end'; file: number; test: number; outcome: TestOutcome }
  /** `dropped` characters were left out before `text`. */
  | { type: 'output'; subject: Subject; phase: Phase; stream: Stream; text: string; dropped?: number }
  /** For a test, this comes after its result. */
  | { type: 'failure'; subject: Subject; failure: Failure; blocked: number }
  | { type: 'warning'; id: string | null; message: string }
  | { type: 'file-end'; file: number; snapshots?: SnapshotSummary }
  | { type: 'done'; retire: string | null; record?: unknown; coverage?: unknown; profile?: FileProfile }
  /** Evergreen's own fault. */
  | { type: 'fault'; stack: string };
