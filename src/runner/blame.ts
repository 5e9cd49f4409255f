// Gives a dead worker's failure to what it was running, so that the rest can go on in another.
import { now } from '../host/originals.ts';
import type { Failure } from '../protocol/failure.ts';
import { blockedOutcome, type ScopeSubject } from '../protocol/messages.ts';
import { failureOfDeath, plainFailure } from './deaths.ts';
import type { FileLedger } from './file-ledger.ts';
import type { Call, Follower } from './follower.ts';
import type { Death } from './worker-process.ts';

/** Fails a file or describe, and with it its tests that have no result. */
export function block(ledger: FileLedger, failure: Failure, during: string, scope?: ScopeSubject): void {
  const [first, last] = scope?.tests ?? [0, Infinity];
  const blocked = ledger.unfinished().filter((index) => first <= index && index <= last);
  const { id, titlePath } = scope && scope.file >= 0 ? scope : { id: ledger.id, titlePath: [] };
  ledger.fail(failure, during, { id, titlePath, blockedTests: blocked.length });
  for (const index of blocked) ledger.endTest(index, blockedOutcome({ ...failure, during }, id));
}

function blameScope({ subject, phase, during }: Call<ScopeSubject>, failure: Failure, follower: Follower): void {
  const ledger = follower.ledgers[follower.file] as FileLedger;
  const stage = during ?? 'a hook';
  if (phase === 'teardown') return ledger.fail(failure, stage, { id: subject.id, titlePath: subject.titlePath });
  if (subject.file >= 0) return block(ledger, failure, stage, subject);
  for (const each of follower.ledgers) block(each, failure, stage);
}

/** Gives the failure when several tests were running, and only running them one at a time can tell whose it is. */
export function blame(follower: Follower, death: Death, isOneAtATime: boolean): Failure | null {
  const { ledgers, running, scopeCalls, settings, stage, fault } = follower;
  const ledger = ledgers[follower.file] as FileLedger;
  const explain = (what: string): Failure =>
    fault === null
      ? failureOfDeath(death, what, settings)
      : plainFailure('crash', 'InternalError', `Evergreen itself failed during ${what}`, fault.split('\n'));
  const [call] = running.values();
  const [scopeCall] = scopeCalls.values();

  if (running.size + scopeCalls.size > 1 && !isOneAtATime) return explain('one of several concurrent tests');
  if (call) {
    const { subject, phase, during, at } = call;
    const failure = { ...explain(during ?? 'the test'), phase, ...(during && { during }) };
    const durationMs = Math.round(now() - at);
    ledger.endTest(subject.test, { status: phase === 'call' ? 'failed' : 'error', durationMs, errors: [failure] });
  } else if (scopeCall) blameScope(scopeCall, explain(scopeCall.during ?? 'a hook'), follower);
  else if (stage === 'after-tests') ledger.fail(explain('work that the tests left running'), 'work left running');
  else if (stage === 'running') block(ledger, explain('work that a test left running'), 'work left running');
  else block(ledger, explain('the loading of the file'), 'loading');
  return null;
}
