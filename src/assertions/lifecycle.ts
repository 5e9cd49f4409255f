import { noteFileUse } from '../host/file-use.ts';
import { fs } from '../host/originals.ts';
import { activeLoader } from '../modules/active.ts';
import type { SnapshotSummary } from '../protocol/results.ts';
import type { Settings } from '../protocol/settings.ts';

import { type Attempt, currentAttempt } from '../tree/current.ts';
import { trialOf } from '../tree/trial.ts';
import { expect, resetExpect } from './expect.ts';
import { AssertionError, placeAt, plural } from './expectation-error.ts';
import { installJestRegistry } from './jest-registry.ts';
import { reportUnawaited } from './pending.ts';
import { snapshotPathOf } from './snapshots/path.ts';
import { file, type Tally, tallyOf } from './state.ts';
import type { SnapshotSerializer } from './types.ts';

export async function beginAssertions({ path, settings }: { path: string; settings: Settings }): Promise<void> {
  Object.assign(file, { path, settings, equality: settings.rules.equality, snapshots: undefined });
  if (file.equality === 'jest') installJestRegistry();
  // The first in the config is asked first.
  for (const module of settings.snapshots.serializers.toReversed()) {
    const exports = await activeLoader().importFile(module);
    const serializer = (exports.default ?? exports) as SnapshotSerializer;
    if (!file.serializers.includes(serializer)) expect.addSnapshotSerializer(serializer);
  }
}

export function beginAttempt(attempt: Attempt): void {
  if (attempt.kind === 'test') file.snapshots?.forget(attempt.id);
}

export function countAssertion(): void {
  const attempt = currentAttempt();
  if (attempt !== undefined) tallyOf(attempt).calls++;
}

function checkCount(attempt: Attempt, { calls, exactly, atLeastOne }: Tally): void {
  if (exactly && calls !== exactly.count) {
    const message = `expected ${plural(exactly.count, 'assertion')}, but the test made ${calls}`;
    attempt.record(placeAt(new AssertionError(message), exactly.site));
  } else if (calls === 0 && !exactly && (atLeastOne || file.settings?.requireAssertions)) {
    const error = new AssertionError('expected at least one assertion, but the test made none');
    attempt.record(atLeastOne ? placeAt(error, atLeastOne.site) : error);
  }
}

/** After a body that passed: reports assertions that nobody awaited, and a wrong number of assertions. */
export function settleAssertions(attempt: Attempt): Promise<void> | undefined {
  const tally = tallyOf(attempt);
  tally.settled = true;
  function finish(): void {
    if (attempt.kind !== 'test') return;
    const trial = file.equality === 'jest' ? trialOf(attempt) : undefined;
    if (!trial) return checkCount(attempt, tally);
    // Jest also counts the assertions of `afterEach`. This runs last, and its failure is the test's own.
    const run = (): void => {
      trial.phase = 'call';
      checkCount(attempt, tally);
      trial.phase = 'teardown';
    };
    trial.teardowns.unshift({ during: null, timeout: 0, site: trial.node.site, run });
  }
  if (tally.pending?.size) return reportUnawaited(attempt, [...tally.pending]).then(finish);
  finish();
  return undefined;
}

/** Before a hook that no body follows. What it gives reports the assertions that the hook did not await. */
export function watchHook(attempt: Attempt): () => Promise<void> | undefined {
  const tally = Object.assign(tallyOf(attempt), { pending: undefined, settled: false }) as Tally;
  return () => {
    tally.settled = true;
    return tally.pending?.size ? reportUnawaited(attempt, [...tally.pending]) : undefined;
  };
}

/** Saves the file's snapshots. `tests` is null when the file did not load, and nothing is then obsolete. */
export async function endAssertions(
  tests: { titlePath: string[]; ranToEnd: boolean }[] | null,
  { keep }: { keep: boolean },
): Promise<SnapshotSummary | undefined> {
  try {
    const path = snapshotPathOf(file.path);
    noteFileUse(path, 'read');
    if (!file.snapshots && !fs.existsSync(path)) return undefined;
    const { currentSession } = require('./snapshots/session.ts') as typeof import('./snapshots/session.ts');
    return currentSession().finish(tests);
  } finally {
    file.snapshots = undefined;
    if (!keep) resetExpect();
  }
}
