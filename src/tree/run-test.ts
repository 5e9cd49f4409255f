// Runs one test: its hooks, fixtures, body and plugins, as often as its retries allow.
import { now } from '../host/originals.ts';
import type { Failure } from '../protocol/failure.ts';
import { ID_SEPARATOR } from '../protocol/ids.ts';
import type { TestOutcome } from '../protocol/messages.ts';
import type { PluginTest, WorkerHooks } from '../protocol/plugins.ts';
import type { Status } from '../protocol/results.ts';
import { callBody, callHook, fixturesReady } from './call.ts';
import { fileDefaults } from './collect.ts';
import { attach } from './context.ts';
import { fixtureValues, type FixtureStore } from './fixtures.ts';
import type { Host } from './host.ts';
import { inherited, scopesOf, type Callable, type HookName, type ScopeNode, type TestNode } from './nodes.ts';
import { microtaskRounds, turn } from './pace.ts';
import { Trial } from './trial.ts';

export interface TestRun {
  /** Null when the run was stopped in the middle of it. */
  outcome: TestOutcome | null;
  /** The describe whose `beforeEach` or `afterEach` failed. */
  failedHookScope?: ScopeNode;
}

export function hookTimeout(host: Host, scope: ScopeNode): number {
  return inherited(scope, 'timeout') ?? fileDefaults().hookTimeout ?? host.settings.hookTimeout;
}

export function hooksOf(host: Host, scope: ScopeNode, name: HookName): Callable[] {
  const hooks = scope.hooks[name];
  return name.startsWith('after') && host.rules.afterHooks === 'reversed' ? hooks.toReversed() : hooks;
}

function statusOf(test: TestNode, { failures, cutShort }: Trial): Status {
  const failedItself = failures.some(({ phase }) => phase === 'call');
  const failedAround = failures.some(({ phase }) => phase !== 'call');
  if (failures.length === 0 && cutShort) return 'skipped';
  if (!inherited(test, 'xfail')) return failedItself ? 'failed' : failedAround ? 'error' : 'passed';
  // Ending the process, or misusing Evergreen, is never the failure that was expected.
  if (failedItself && failures.some(({ name, misuse }) => misuse || name === 'ExitError')) return 'failed';
  return failedAround ? 'error' : failedItself ? 'xfailed' : 'xpassed';
}

function pluginView(test: TestNode, trial: Trial): PluginTest {
  return {
    id: test.id,
    file: test.id.split(ID_SEPARATOR)[0] as string,
    titlePath: test.titlePath,
    shared: test.parent.shared,
    errors: trial.failures,
    attach: attach.bind(null, trial),
    get fixtures(): PluginTest['fixtures'] {
      return fixtureValues(trial);
    },
    get status(): Status {
      return statusOf(test, trial);
    },
  };
}

async function callPlugins(name: keyof WorkerHooks, view: PluginTest, trial: Trial): Promise<boolean> {
  const { plugins, settings } = trial.host;
  let allPassed = true;
  for (const plugin of plugins) {
    const hook = plugin.hooks[name];
    if (!hook) continue;
    const work = { during: `${name} of plugin ${plugin.name}`, timeout: settings.hookTimeout, site: trial.node.site };
    allPassed = (await trial.perform({ ...work, run: () => hook(view, plugin.options) })) && allPassed;
  }
  return allPassed;
}

async function attemptTest(test: TestNode, trial: Trial, store: FixtureStore, run: TestRun): Promise<void> {
  const { host } = trial;
  const body = test.body as Callable;
  const { turns, bareConcurrentTests } = host.rules;
  const scopes = bareConcurrentTests && test.options.concurrent ? [] : scopesOf(test);
  const view = host.plugins.length > 0 ? pluginView(test, trial) : null;
  const callEach = async (name: HookName, scope: ScopeNode): Promise<boolean> => {
    for (const hook of hooksOf(host, scope, name)) {
      if (await callHook(name, hook, trial, { store, timeout: hookTimeout(host, scope) })) continue;
      if (!trial.cutShort) run.failedHookScope = scope;
      if (name === 'beforeEach') return false;
    }
    return true;
  };

  host.beforeAttempt(trial.attempt);
  let isReady = true;
  let entered = 0;
  while (isReady && entered < scopes.length) {
    const scope = scopes[entered++] as ScopeNode;
    if (turns === 'before-hooks' && scope.kind !== 'root') await turn();
    if (scope.hooks.beforeEach.length > 0) isReady = await callEach('beforeEach', scope);
  }
  if (isReady && body.fixtures) isReady = await fixturesReady(body, trial, store);
  if (isReady && view) isReady = await callPlugins('beforeTest', view, trial);
  if (isReady) {
    trial.phase = 'call';
    const timeout = inherited(test, 'timeout') ?? fileDefaults().timeout ?? host.settings.timeout;
    const settling = (await callBody(body, trial, timeout)) && host.afterBody(trial.attempt);
    if (settling) await trial.perform({ during: null, timeout, site: body.site, run: () => settling });
  }

  if (turns === 'never') await microtaskRounds();
  trial.phase = 'teardown';
  if (view && (view.status === 'failed' || view.status === 'error')) await callPlugins('onTestFailure', view, trial);
  if (view) await callPlugins('afterTest', view, trial);
  for (const scope of (host.rules.afterEachScopes === 'all' ? scopes : scopes.slice(0, entered)).toReversed()) {
    if (turns === 'before-hooks' && scope.hooks.afterEach.length > 0) await turn();
    if (scope.hooks.afterEach.length > 0) await callEach('afterEach', scope);
  }
  if (trial.teardowns.length > 0) await trial.tearDown();
  // Node reports an unhandled rejection only once the microtasks have run dry.
  await (turns === 'never' ? microtaskRounds() : turn());
  trial.end();
}

function outcomeOf(test: TestNode, trial: Trial, retries: Failure[][], durationMs: number): TestOutcome {
  const status = statusOf(test, trial);
  const outcome: TestOutcome = { status, durationMs };
  const xfail = inherited(test, 'xfail');
  if (status === 'skipped' && trial.cutShort?.by === 'skip') outcome.reason = trial.cutShort.reason;
  else if (typeof xfail === 'string') outcome.reason = xfail;
  if (trial.failures.length > 0) outcome.errors = trial.failures;
  if (trial.steps.length > 0) outcome.steps = trial.steps;
  if (trial.attachments.length > 0) outcome.attachments = trial.attachments;
  if (retries.length > 0) outcome.retries = retries;
  if (retries.length > 0 && status === 'passed') outcome.flaky = true;
  return outcome;
}

export async function runTest(test: TestNode, host: Host, store: FixtureStore): Promise<TestRun> {
  const started = now();
  const retries: Failure[][] = [];
  let repeatsLeft = inherited(test, 'repeats') ?? 0;
  for (let number = 0; ; number++) {
    const run: TestRun = { outcome: null };
    const trial = new Trial(host, test, number);
    await attemptTest(test, trial, store, run);
    if (trial.cutShort?.by === 'cancel' && trial.failures.length === 0) return run;
    const status = statusOf(test, trial);
    const allowed = inherited(test, 'retry') ?? fileDefaults().retry ?? host.settings.retry;
    const isAbandoned = run.failedHookScope && host.rules.eachHookFailure === 'abandon';
    const mayRetry = (status === 'failed' || status === 'error') && !isAbandoned && retries.length < allowed;
    if (host.stopped() || !(mayRetry || (status === 'passed' && repeatsLeft-- > 0))) {
      return { ...run, outcome: outcomeOf(test, trial, retries, Math.round((now() - started) * 100) / 100) };
    }
    if (mayRetry) retries.push(trial.failures);
  }
}
