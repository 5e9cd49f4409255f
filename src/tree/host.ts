import type { Rules } from '../protocol/dialects.ts';
import type { Failure, Phase } from '../protocol/failure.ts';
import type { TestOutcome } from '../protocol/messages.ts';
import type { AttachmentSource, WorkerHooks } from '../protocol/plugins.ts';
import type { Attachment, Stream } from '../protocol/results.ts';
import type { Settings } from '../protocol/settings.ts';
import type { Attempt } from './current.ts';
import type { FixtureStore } from './fixtures.ts';
import type { ScopeNode, Site, TestNode, TreeNode } from './nodes.ts';

export interface WorkerPlugin {
  name: string;
  hooks: WorkerHooks;
  options: Record<string, unknown>;
}

/** The executor's only view of the world: what it is told, and where its events go. */
export interface Host {
  rules: Rules;
  settings: Pick<Settings, 'timeout' | 'hookTimeout' | 'retry' | 'concurrency'>;
  /** A debugger may pause the code, so no timeout holds, not even a test's own. */
  isDebugged: boolean;
  plugins: WorkerPlugin[];
  workerFixtures: FixtureStore;
  /** Once true, nothing more is started but teardowns. */
  stopped(): boolean;

  describe(thrown: unknown, site: Site): Failure;
  attachment(name: string, source: AttachmentSource, contentType?: string): Attachment;
  makeTemporaryFolder(): { path: string; remove(): void };
  /** Runs the set-up of a worker's fixture, whose handles outlast the file. */
  lasting<T>(setUp: () => Promise<T>): Promise<T>;
  expectFor(attempt: Attempt): unknown;
  beforeAttempt(attempt: Attempt): void;
  /** After a body that did not throw. */
  afterBody(attempt: Attempt): Promise<void> | undefined;
  /** Before a hook that no body follows. What it gives reports the assertions that the hook did not await. */
  watchHook(attempt: Attempt): () => Promise<void> | undefined;

  /** Resolves once Node has told of the rejections that are unhandled by now, before any timer has fired. */
  rejectionsReported(): Promise<void>;

  enterFile(file: ScopeNode): Promise<void> | void;
  leaveFile(file: ScopeNode): Promise<void> | void;
  /** The user's code is about to run. `during` is null for a test's body; a timeout of 0 is none. */
  calling(node: TreeNode, phase: Phase, during: string | null, timeout: number): void;
  /** The scope's `beforeAll` hooks, or its teardowns, are over. */
  hooksEnded(scope: ScopeNode): void;
  testEnded(test: TestNode, outcome: TestOutcome): void;
  /** A failure of a describe or file. `blocked` of its tests did not run for it. */
  scopeFailed(scope: ScopeNode, failure: Failure, blocked: number): void;
  /** Work that the node started failed after the node had ended. */
  failedLate(node: TreeNode, failure: Failure): void;
  warned(node: TreeNode, message: string): void;
  wrote(node: TreeNode, phase: Phase, stream: Stream, text: string): void;
}
