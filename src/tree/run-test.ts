// Runs one test: its hooks, fixtures, body and plugins, as often as its retries allow.
import { now, setTimeout } from '../host/originals.ts';
import type { Failure } from '../protocol/failure.ts';
import { ID_SEPARATOR } from '../protocol/ids.ts';
import type { TestOutcome } from '../protocol/messages.ts';
import type { PluginTest, WorkerHooks } from '../protocol/plugins.ts';
import type { Status } from '../protocol/results.ts';
import { openAround } from './around.ts';
import { callBody, callHook, fixturesReady } from './call.ts';
import { fileDefaults } from './collect.ts';
import { attach } from './context.ts';
import { fixtureValues, type FixtureStore } from './fixtures.ts';
import type { Host } from './host.ts';
import { inherited, scopesOf, type Callable, type HookName, type ScopeNode, type TestNode } from './nodes.ts';
import { microtaskRounds, turn } from './pace.ts';
import { countRepeat } from './task.ts';
import { Trial, type Work } from './trial.ts';

export interface TestRun {
  /** Null when the run was stopped in the middle of it. */
  outcome: TestOutcome | null;
  /** The describe whose `beforeEach` or `afterEach` failed. */
  failedHookScope?: ScopeNode;
}

function hookTimeout(host: Host, scope: ScopeNode, { defaults }: Callable): number {
  if (defaults) return defaults.hookTimeout ?? host.settings.hookTimeout;
  return inherited(scope, 'timeout') ?? fileDefaults().hookTimeout ?? host.settings.hookTimeout;
}

export async function runHook(
  name: HookName,
  hook: Callable,
  scope: ScopeNode,
  trial: Trial,
  store: FixtureStore,
): Promise<boolean> {
  const how = { store, timeout: hookTimeout(trial.host, scope, hook) };
  if (!hook.args) return callHook(name, hook, trial, how);
  // A row that is spread asks for no fixtures, so they are set up first.
  if (!(await fixturesReady(hook, trial, store))) return false;
  return callHook(name, { ...hook, row: { form: 'spread', values: hook.args(trial) } }, trial, how);
}

export function hooksOf(host: Host, scope: ScopeNode, name: HookName): Callable[] {
  const hooks = scope.hooks[name];
  return name.startsWith('after') && host.rules.afterHooks === 'reversed' ? hooks.toReversed() : hooks;
}

function statusOf(test: TestNode, { failures, cutShort, host }: Trial): Status {
  const failedItself = failures.some(({ phase }) => phase === 'call');
  const failedAround = failures.some(({ phase }) => phase !== 'call');
  if (failures.length === 0 && cutShort) return 'skipped';
  if (!inherited(test, 'xfail')) return failedItself ? 'failed' : failedAround ? 'error' : 'passed';
  // Ending the process, or misusing Evergreen, is never the failure that was expected.
  if (failedItself && failures.some(({ name, misuse }) => misuse || name === 'ExitError')) return 'failed';
  if (failedAround && host.rules.xfailCoversHooks) return 'xfailed';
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

/** The last runs first. The temporary folder outlasts them all. */
const TEARDOWN_KINDS = ['fixture tmpDir', 'onTestFailed', 'onFinished', 'fixture', 'before'];

function kindOf({ during }: Work): number {
  return TEARDOWN_KINDS.findIndex((kind) => during?.startsWith(kind));
}

/** A condition that throws is a failure of the test too, and allows no retry. */
function isWorthRetrying(test: TestNode, trial: Trial): boolean {
  try {
    return Boolean(inherited(test, 'retryIf')?.(trial.failures.at(-1) as Failure) ?? !inherited(test, 'retryIf'));
  } catch (thrown) {
    trial.failures.push(trial.host.describe(thrown, test.site));
    return false;
  }
}

async function attemptTest(test: TestNode, trial: Trial, store: FixtureStore, run: TestRun): Promise<void> {
  const { host } = trial;
  const body = test.body as Callable;
  const { turns, bareConcurrentTests } = host.rules;
  const scopes = bareConcurrentTests && test.options.concurrent ? [] : scopesOf(test);
  const view = host.plugins.length > 0 ? pluginView(test, trial) : null;
  const callEach = async (name: HookName, scope: ScopeNode): Promise<boolean> => {
    for (const hook of hooksOf(host, scope, name)) {
      if (await runHook(name, hook, scope, trial, store)) continue;
      if (!trial.cutShort) run.failedHookScope = scope;
      if (name === 'beforeEach') return false;
    }
    return true;
  };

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
    const timeout = inherited(test, 'timeout') ?? (body.defaults ?? fileDefaults()).timeout ?? host.settings.timeout;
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
  if (host.rules.teardownsByKind) trial.teardowns.sort((one, other) => kindOf(one) - kindOf(other));
  if (trial.teardowns.length > 0) await trial.tearDown();
}

async function surround(
  [hook, ...inner]: Callable[],
  trial: Trial,
  store: FixtureStore,
  work: () => Promise<void>,
): Promise<void> {
  if (!hook) return work();
  const opened = await openAround(hook, trial, store);
  await opened?.inside(() => surround(inner, trial, store, work));
  trial.teardowns.push(...(opened?.teardowns ?? []));
  await trial.tearDown();
}

async function runTrial(test: TestNode, trial: Trial, store: FixtureStore, run: TestRun): Promise<void> {
  const { turns } = trial.host.rules;
  const hooks = scopesOf(test).flatMap((scope) => scope.hooks.aroundEach);
  trial.host.beforeAttempt(trial.attempt);
  const attempt = (): Promise<void> => attemptTest(test, trial, store, run);
  await (hooks.length > 0 ? surround(hooks, trial, store, attempt) : attempt());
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
    if (number > retries.length) countRepeat(trial, number - retries.length);
    await runTrial(test, trial, store, run);
    if (trial.cutShort?.by === 'cancel' && trial.failures.length === 0) return run;
    const status = statusOf(test, trial);
    const allowed = inherited(test, 'retry') ?? fileDefaults().retry ?? host.settings.retry;
    const isAbandoned = run.failedHookScope && host.rules.eachHookFailure === 'abandon';
    const mayRetry =
      (status === 'failed' || status === 'error') &&
      !isAbandoned &&
      retries.length < allowed &&
      isWorthRetrying(test, trial);
    if (host.stopped() || !(mayRetry || (status === 'passed' && repeatsLeft-- > 0))) {
      return { ...run, outcome: outcomeOf(test, trial, retries, Math.round((now() - started) * 100) / 100) };
    }
    if (mayRetry) retries.push(trial.failures);
    const delay = mayRetry && inherited(test, 'retryDelay');
    if (delay) {
      host.calling(test, 'setup', 'the delay before a retry', delay);
      await new Promise((resolve) => setTimeout(resolve, delay));
    }
  }
}
