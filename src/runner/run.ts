// A whole run, and a listing, from a config.
import type { Job, RunConfig } from '../config/run-config.ts';
import { REPORT_VERSION, type Report, type RunError, type RunInfo } from '../protocol/results.ts';
import { createReporters } from '../reporters/create.ts';
import { Broadcast } from './broadcast.ts';
import { Crew } from './crew.ts';
import { discover } from './discover.ts';
import { Dispatch } from './dispatch.ts';
import { applyHistory, readHistory } from './history.ts';
import { openSession, type RunOutcome, type RunRequest } from './session.ts';
import { complaintErrors, exitCodeOf } from './verdict.ts';

type Choice = Pick<RunRequest, 'jobs' | 'keepOrder' | 'shard' | 'mayBeEmpty' | 'aroundStart'> & {
  notes: string[];
  save?(outcome: RunOutcome): void;
};

async function chooseJobs(config: RunConfig): Promise<Choice> {
  const found = await discover(config);
  const choice: Choice = { jobs: found, notes: [], mayBeEmpty: config.passWithNoTests };
  const narrow = ({ jobs, notes, ...rest }: Choice): void => {
    Object.assign(choice, rest, { jobs, notes: [...choice.notes, ...notes] });
    choice.mayBeEmpty ||= found.length > 0 && (jobs.length === 0 || config.shard !== null);
  };
  if (config.shard) {
    const { jobs, shard } = (await import('./shard.ts')).takeShard(found, config);
    narrow({ jobs, shard, notes: [`shard ${shard.index}/${shard.count}: ${jobs.length} of ${found.length} files`] });
  }
  if (config.affected || config.changed !== null) {
    const { selectAffected, selectChanged } = await import('../watch/affected.ts');
    narrow(await (config.affected ? selectAffected : selectChanged)(choice.jobs, config));
  }
  if (config.history) {
    const { jobs, note } = applyHistory(choice.jobs, config.history, readHistory(config));
    narrow({ jobs: jobs ?? choice.jobs, keepOrder: jobs !== undefined, notes: note ? [note] : [] });
  }
  return choice;
}

/** Throws `UsageError`. */
export async function runTests(given: RunConfig, { signal }: { signal?: AbortSignal } = {}): Promise<Report> {
  const config = given.history === 'stepwise' ? { ...given, workers: 1, maxFail: 1 } : given;
  const { save, ...choice } = await chooseJobs(config);
  const reporters = await createReporters(config.reporters, config);
  const session = await openSession(config);
  const outcome = await session.run({ ...choice, reporters, signal, isFinal: true });
  save?.(outcome);
  return outcome.report;
}

export interface Listing {
  suites: { name: string | null; ids: string[] }[];
  errors: RunError[];
  exitCode: number;
}

/** Loads the files and runs no test, hook, plugin or global set-up. */
export async function listTests(config: RunConfig): Promise<Listing> {
  const { jobs, mayBeEmpty } = await chooseJobs(config);
  const broadcast = new Broadcast([]);
  const crew = new Crew(config);
  const parts = { config, crew, broadcast, extensions: null, isFinal: true, onDone: (): void => {} };
  const dispatch = new Dispatch(jobs, { ...parts, mode: 'list' });
  broadcast.emit({ type: 'run-start', version: REPORT_VERSION, run: {} as RunInfo });
  await dispatch.run();
  await Promise.all(crew.living().map((worker) => worker.kill()));
  const errors = [...broadcast.results.report().errors, ...complaintErrors(dispatch.ledgers)];
  const idsOf = (suite: Job['suite']): string[] =>
    dispatch.ledgers
      .flatMap(({ job, tests }) => (job.suite === suite ? [...(tests?.values() ?? [])] : []))
      .map(({ id }) => id);
  const suites = config.suites.map((suite) => ({ name: suite.name, ids: idsOf(suite) }));
  return { suites, errors, exitCode: exitCodeOf({ tests: [], errors }, dispatch, { mayBeEmpty }) };
}
