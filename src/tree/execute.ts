// Walks a planned tree: each scope's `beforeAll`, its children, its `afterAll`.
import type { Failure } from '../protocol/failure.ts';
import { blockedOutcome, type TestOutcome } from '../protocol/messages.ts';
import { failsRun } from '../protocol/results.ts';
import { openAround } from './around.ts';
import { batchesOf, runBatch, withinLimits } from './concurrency.ts';
import { createFixtureStore, type FixtureStore } from './fixtures.ts';
import type { Host } from './host.ts';
import { flowOf, inherited, scopesOf, testsIn } from './nodes.ts';
import type { Callable, ScopeNode, TestNode, TreeNode } from './nodes.ts';
import { microtaskRounds, turn } from './pace.ts';
import { hooksOf, runHook, runTest } from './run-test.ts';
import { Trial, type Work } from './trial.ts';

interface Walk {
  host: Host;
  /** The running file's fixtures. */
  store: FixtureStore;
  /** Scopes whose remaining tests do not run, with the outcome that they get instead. */
  closed: Map<ScopeNode, TestOutcome>;
}

function skipped(reason: string | null): TestOutcome {
  return { status: 'skipped', durationMs: 0, reason };
}

/** The outcome of a test that its own definition keeps from running. */
function declaredOutcome(test: TestNode): TestOutcome | undefined {
  const skip = inherited(test, 'skip');
  if (inherited(test, 'todo') || (!test.body && !skip)) return { status: 'todo', durationMs: 0 };
  return skip ? skipped(skip === true ? null : skip) : undefined;
}

function standingOutcome(test: TestNode, { closed }: Walk): TestOutcome | undefined {
  const closedScope = closed.size > 0 ? scopesOf(test).find((scope) => closed.has(scope)) : undefined;
  return declaredOutcome(test) ?? (closedScope && closed.get(closedScope));
}

/** Skips what follows a failed test in its flow, or in a describe that bails. */
function closeFlow(test: TreeNode, closed: Walk['closed']): void {
  const flow = flowOf(test);
  if (flow && !closed.has(flow)) closed.set(flow, skipped(`an earlier test of the flow failed: ${test.title}`));
  const bailing = inherited(test, 'bail') && scopesOf(test).find(({ options }) => options.bail);
  if (bailing) closed.set(bailing, skipped(`an earlier test of its describe failed: ${test.title}`));
}

function endTest(test: TestNode, outcome: TestOutcome, walk: Walk): void {
  if (failsRun(outcome.status)) closeFlow(test, walk.closed);
  walk.host.testEnded(test, outcome);
}

async function visitTest(test: TestNode, walk: Walk): Promise<void> {
  const { host } = walk;
  const standing = standingOutcome(test, walk);
  if (standing) return endTest(test, standing, walk);
  const run = await withinLimits(test, host.settings.concurrency, async () =>
    host.stopped() ? null : runTest(test, host, walk.store),
  );
  if (!run?.outcome) return;
  endTest(test, run.outcome, walk);
  if (run.failedHookScope && host.rules.eachHookFailure === 'abandon') {
    const cause = run.outcome.errors?.find(({ during }) => during !== undefined) as Failure;
    if (cause)
      walk.closed.set(run.failedHookScope, skipped(`${cause.during} failed for an earlier test: ${test.title}`));
  }
}

function breakScope(scope: ScopeNode, failures: Failure[], walk: Walk): void {
  const blocked = testsIn(scope).filter((test) => !standingOutcome(test, walk)).length;
  failures.forEach((failure, index) => walk.host.scopeFailed(scope, failure, index === 0 ? blocked : 0));
  const cause = failures[0] as Failure;
  // No test of its own is left to fail, and so to stop the flow.
  if (blocked === 0 && flowOf(scope)) closeFlow(scope, walk.closed);
  const skips = walk.host.rules.skipsBlockedTests && !scope.broken;
  walk.closed.set(scope, skips ? skipped(`${cause.during ?? 'a hook'} failed`) : blockedOutcome(cause, scope.id));
}

/** A failure that stops the run still makes errors of the tests that it blocked. */
function endBlocked(node: TreeNode, walk: Walk): void {
  for (const test of testsIn(node)) {
    const outcome = standingOutcome(test, walk);
    if (outcome?.status === 'error') endTest(test, outcome, walk);
  }
}

/** Resolves to the teardowns that the hooks left. */
async function enterScope(scope: ScopeNode, walk: Walk): Promise<Work[]> {
  const { host, store } = walk;
  if (scope.hooks.beforeAll.length === 0) return [];
  if (host.rules.turns === 'before-hooks') await turn();
  const trial = new Trial(host, scope, 0);
  for (const hook of scope.hooks.beforeAll) {
    if (!(await runHook('beforeAll', hook, scope, trial, store))) break;
  }
  trial.end();
  if (trial.failures.length > 0) breakScope(scope, trial.failures, walk);
  else if (trial.cutShort?.by === 'skip') walk.closed.set(scope, skipped(trial.cutShort.reason));
  return trial.teardowns;
}

export async function tearDownScope(
  scope: ScopeNode,
  host: Host,
  teardowns: Work[],
  store?: FixtureStore,
): Promise<void> {
  if (teardowns.length === 0 && (!store || scope.hooks.afterAll.length === 0)) return;
  const trial = new Trial(host, scope, 0);
  trial.phase = 'teardown';
  trial.teardowns.push(...teardowns.splice(0));
  if (store) {
    for (const hook of hooksOf(host, scope, 'afterAll')) {
      await runHook('afterAll', hook, scope, trial, store);
    }
  }
  await trial.tearDown();
  trial.end();
  for (const failure of trial.failures) host.scopeFailed(scope, failure, 0);
}

function hasWork(node: TreeNode, walk: Walk): boolean {
  return node.kind === 'test' ? !standingOutcome(node, walk) : node.children.some((child) => hasWork(child, walk));
}

async function visitInside(scope: ScopeNode, walk: Walk): Promise<void> {
  const { host } = walk;
  const isEntered = hasWork(scope, walk);
  const teardowns = isEntered ? await enterScope(scope, walk) : [];
  for (const batch of batchesOf(scope.children, host.settings.concurrency)) {
    await runBatch(batch, async (node) => {
      if (!host.stopped()) await (node.kind === 'test' ? visitTest(node, walk) : visitScope(node, walk));
      else if (walk.closed.size > 0) endBlocked(node, walk);
    });
  }
  if (isEntered) await tearDownScope(scope, host, teardowns, walk.store);
}

async function surround(scope: ScopeNode, [hook, ...inner]: Callable[], walk: Walk): Promise<void> {
  if (!hook || !hasWork(scope, walk)) return visitInside(scope, walk);
  const trial = new Trial(walk.host, scope, 0);
  const opened = await openAround(hook, trial, walk.store);
  trial.end();
  if (trial.failures.length > 0) breakScope(scope, trial.failures, walk);
  else if (!opened) walk.closed.set(scope, skipped(trial.cutShort?.by === 'skip' ? trial.cutShort.reason : null));
  await (opened ? opened.inside(() => surround(scope, inner, walk)) : visitInside(scope, walk));
  await tearDownScope(scope, walk.host, opened?.teardowns ?? trial.teardowns);
}

async function visitScope(scope: ScopeNode, walk: Walk): Promise<void> {
  const { host } = walk;
  if (scope.kind === 'file') await host.enterFile(scope);
  // Waiting empties the call stack, which the deepest nesting allowed would overflow.
  else if (scope.titlePath.length % 100 === 99) await microtaskRounds();
  if (scope.broken) {
    const during = scope.kind === 'rows' ? `the rows of "${scope.title}"` : 'describe';
    breakScope(scope, [{ ...host.describe(scope.broken.thrown, scope.site), during }], walk);
  }
  await surround(scope, scope.hooks.aroundAll, walk);
  if (scope.kind !== 'file' && scope.kind !== 'root') return;
  await tearDownScope(scope, host, walk.store.teardowns);
  walk.store.values.clear();
  if (scope.kind !== 'file') return;
  if (host.rules.turns === 'never') await host.rejectionsReported();
  await host.leaveFile(scope);
}

/** `failedEarlier` are tests that failed in a worker that has since died: their flows stay stopped. */
export function execute(root: ScopeNode, host: Host, failedEarlier: TestNode[] = []): Promise<void> {
  const closed: Walk['closed'] = new Map();
  for (const test of failedEarlier) closeFlow(test, closed);
  const failedLate: Host['failedLate'] = (node, failure) => {
    if (node.kind === 'test') closeFlow(node, closed);
    host.failedLate(node, failure);
  };
  return visitScope(root, { host: { ...host, failedLate }, store: createFixtureStore(), closed });
}
