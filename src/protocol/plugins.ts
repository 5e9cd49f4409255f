import type { Failure } from './failure.ts';
import type { Report, Status, TestResult } from './results.ts';

export type AttachmentSource =
  | string
  | Uint8Array
  | { body: string | Uint8Array; contentType?: string }
  | { path: string; contentType?: string };

/** Adds text, bytes or a file to the test's result. The content type is guessed from the name where not given. */
export type Attach = (name: string, source: AttachmentSource, contentType?: string) => void;

/** A test as a plugin's worker module sees it. It is the same object in every hook of one attempt. */
export interface PluginTest {
  id: string;
  file: string;
  titlePath: readonly string[];
  /** The fixtures that are set up, by name. */
  fixtures: Readonly<Record<string, unknown>>;
  shared: Record<string, unknown>;
  /** As it stands before teardown. */
  status: Status;
  errors: readonly Failure[];
  attach: Attach;
}

type WorkerHook = (test: PluginTest, options: Record<string, unknown>) => unknown;

/** What a plugin's `worker` module may export. */
export interface WorkerHooks {
  /** After the fixtures and `beforeEach` hooks, just before the body. */
  beforeTest?: WorkerHook;
  /** Before any teardown, when the test has failed. */
  onTestFailure?: WorkerHook;
  /** Before any teardown, whatever the outcome. */
  afterTest?: WorkerHook;
}

export interface Plugin<Config = Record<string, unknown>> {
  name: string;
  initialize?(config: Config): unknown;
  /** Always runs once `initialize` was reached. */
  shutdown?(): unknown;
  beforeRun?(): unknown;
  afterRun?(report: Report): unknown;
  beforeSuite?(suite: { name: string | null }): unknown;
  afterSuite?(suite: { name: string | null; tests: TestResult[] }): unknown;
  /** A module of `WorkerHooks`: a file URL, or a path from the plugin's module or else from the root. */
  worker?: string | { href: string };
  /** Plain data for the worker module's hooks. */
  options?: Record<string, unknown>;
}
