// Connects the executor to the assertions, the mocks and the main process.
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expectFor } from '../assertions/expect.ts';
import { beginAttempt, settleAssertions, watchHook } from '../assertions/lifecycle.ts';
import { fs } from '../host/originals.ts';
import { beforeTestMocks } from '../mocks/lifecycle.ts';
import type { Order, ScopeSubject } from '../protocol/messages.ts';
import { failsRun } from '../protocol/results.ts';
import { createFixtureStore } from '../tree/fixtures.ts';
import type { Host, WorkerPlugin } from '../tree/host.ts';
import type { TestNode } from '../tree/nodes.ts';
import { cancelTrials } from '../tree/trial.ts';
import { flushOutput } from './capture.ts';
import { queue, send } from './channel.ts';
import { rejectionsReported } from './guards.ts';
import type { Reporting } from './reporting.ts';
import type { Workplace } from './workplace.ts';

export const IS_DEBUGGED: boolean = process.execArgv.some((argument) => argument.startsWith('--inspect-wait'));

const workerFixtures = createFixtureStore();
let failuresLeft = Infinity;

export function allowFailures(order: Order): void {
  failuresLeft = order.failuresLeft ?? Infinity;
}

export function stopTests(now: boolean): void {
  failuresLeft = 0;
  if (now) cancelTrials();
}

export function isStopped(): boolean {
  return failuresLeft <= 0;
}

function makeTemporaryFolder(): ReturnType<Host['makeTemporaryFolder']> {
  const path = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'evergreen-')));
  return { path, remove: () => fs.rmSync(path, { recursive: true, force: true, maxRetries: 3 }) };
}

export interface HostParts extends Pick<Host, 'enterFile' | 'leaveFile'> {
  plugins: WorkerPlugin[];
  /** Gathers the tests whose every snapshot was asked for. */
  passed: Set<TestNode>;
  oneAtATime: boolean;
}

export function createHost(workplace: Workplace, reporting: Reporting, parts: HostParts): Host {
  const { settings } = workplace;
  return {
    rules: settings.rules,
    settings: parts.oneAtATime ? { ...settings, concurrency: { level: 'test', max: 1 } } : settings,
    isDebugged: IS_DEBUGGED,
    plugins: parts.plugins,
    workerFixtures,
    stopped: isStopped,
    describe: (thrown, site) => reporting.describe(thrown, site),
    attachment: (...args) => (require('./attachments.ts') as typeof import('./attachments.ts')).makeAttachment(...args),
    makeTemporaryFolder,
    lasting: workplace.lastingFixture,
    expectFor,
    beforeAttempt(attempt) {
      beginAttempt(attempt);
      beforeTestMocks();
    },
    afterBody: settleAssertions,
    watchHook,
    rejectionsReported,
    enterFile: parts.enterFile,
    leaveFile: parts.leaveFile,
    calling(node, phase, during, timeout) {
      send({ type: 'calling', subject: reporting.subjectOf(node), phase, during, timeout });
    },
    hooksEnded: (scope) => queue({ type: 'hooks-end', subject: reporting.subjectOf(scope) as ScopeSubject }),
    testEnded(test, outcome) {
      if (outcome.status === 'passed') parts.passed.add(test);
      // Tests that never ran for a broken hook count as its one failure.
      if (failsRun(outcome.status) && !outcome.errors?.[0]?.causedBy) failuresLeft--;
      flushOutput(test);
      queue({ type: 'test-end', file: test.fileIndex, test: test.index, outcome });
    },
    scopeFailed(scope, failure, blocked) {
      reporting.fail(reporting.subjectOf(scope), failure, blocked);
      failuresLeft--;
    },
    failedLate: (node, failure) => reporting.failLate(reporting.subjectOf(node), node.id, failure),
    warned: (node, message) => reporting.warn(node.id, message),
    wrote: (node, phase, stream, text) => reporting.write(node, phase, stream, text),
  };
}
