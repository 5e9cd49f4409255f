import { RULES, type Rules } from '../protocol/dialects.ts';
import type { Settings } from '../protocol/settings.ts';
import type { Attempt } from '../tree/current.ts';
import type { PendingAssertion } from './pending.ts';
import type { SnapshotSession } from './snapshots/session.ts';
import type { SnapshotSerializer, Tester } from './types.ts';

/** What assertions know about the file that is running. */
interface FileState {
  path: string;
  /** Absent outside a worker, where `expect` works but snapshots do not. */
  settings: Settings | undefined;
  equality: Rules['equality'];
  testers: Tester[];
  /** The newest first. */
  serializers: SnapshotSerializer[];
  /** What `expect.setState` was given. */
  userState: Record<string, unknown>;
  snapshots: SnapshotSession | undefined;
}

export const file: FileState = {
  path: '',
  settings: undefined,
  equality: RULES.evergreen.equality,
  testers: [],
  serializers: [],
  userState: {},
  snapshots: undefined,
};

/** Whether the checks that Jest 30 added apply. */
export function isJest30(): boolean {
  return file.equality === 'jest' && file.settings?.rules.edition !== 'jest-29';
}

/** One attempt's assertions. Each `site` is an error made where the promise was made, for its stack. */
export interface Tally {
  calls: number;
  exactly: { count: number; site: Error } | undefined;
  atLeastOne: { site: Error } | undefined;
  pending: Set<PendingAssertion> | undefined;
  /** The body is over, so nothing will look at `pending` again. */
  settled: boolean;
}

export function tallyOf(attempt: Attempt): Tally {
  attempt.tally ??= { calls: 0, exactly: undefined, atLeastOne: undefined, pending: undefined, settled: false };
  return attempt.tally as Tally;
}
