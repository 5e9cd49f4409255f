import { EXIT } from '../protocol/exit-codes.ts';
import { failsRun, type Report, type RunError } from '../protocol/results.ts';
import { plainFailure } from './deaths.ts';
import type { Dispatch } from './dispatch.ts';
import { runError, type FileLedger } from './file-ledger.ts';

/** An id or a line that matched nothing is only known once its file is loaded. */
export function complaintErrors(ledgers: FileLedger[]): RunError[] {
  const errors = new Map<string, RunError>();
  for (const { complaints, id, job, suite } of ledgers) {
    for (const complaint of complaints) {
      const failure = { ...plainFailure('exception', 'UsageError', complaint), misuse: true as const };
      errors.set(complaint, runError(failure, id, 'choosing the tests', { file: job.file, suite }));
    }
  }
  return [...errors.values()];
}

export function exitCodeOf(
  { tests, errors }: Pick<Report, 'tests' | 'errors'>,
  { stop, hasFault, ledgers }: Dispatch,
  { signal, mayBeEmpty }: { signal?: AbortSignal; mayBeEmpty?: boolean },
): number {
  if (stop?.cause === 'interrupted') return signal?.reason === 'SIGTERM' ? EXIT.SIGTERM : EXIT.SIGINT;
  if (hasFault) return EXIT.internal;
  if (ledgers.some(({ complaints }) => complaints.length > 0)) return EXIT.usage;
  if (stop || errors.length > 0 || tests.some(({ status }) => failsRun(status))) return EXIT.failed;
  return mayBeEmpty || ledgers.some((ledger) => ledger.tests?.size) ? EXIT.ok : EXIT.noTests;
}
