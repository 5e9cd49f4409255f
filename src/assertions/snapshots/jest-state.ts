import type { Attempt } from '../../tree/current.ts';
import { compareEntry, compareInline } from './compare.ts';
import { currentSession, type SnapshotSession } from './session.ts';

interface JestRequest {
  testName: string;
  received: unknown;
  isInline?: boolean;
  inlineSnapshot?: string;
  error?: Error;
}

const tallies = new WeakMap<SnapshotSession, object>();

/** `this.snapshotState`, through which matchers built on the package jest-snapshot keep their snapshots. */
export function snapshotStateFor(attempt: Attempt | undefined): object {
  const session = currentSession();
  // Matchers that keep files of their own count in these fields.
  const tally = tallies.get(session) ?? { _counters: new Map(), added: 0, matched: 0, unmatched: 0, updated: 0 };
  tallies.set(session, tally);
  return Object.assign(tally, {
    _updateSnapshot: session.update,
    _snapshotPath: session.snap.path,
    fail: (testName: string): string => session.keyOf(session.open(attempt, testName)),
    match({ testName, received, isInline, inlineSnapshot, error }: JestRequest): object {
      const use = session.open(attempt, testName);
      const result = isInline
        ? compareInline(attempt, use, received, { snapshot: inlineSnapshot, leading: 0, site: error })
        : compareEntry(attempt, use, received);
      return { ...result, count: use.number, key: session.keyOf(use) };
    },
  });
}
