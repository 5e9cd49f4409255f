// `evergreen bisect`: finds the earlier tests that make a test fail.
import { resolve } from 'node:path';
import type { Job, RunConfig } from '../config/run-config.ts';
import { UsageError } from '../protocol/errors.ts';
import { EXIT } from '../protocol/exit-codes.ts';
import type { Reporter } from '../protocol/events.ts';
import { escapeControls, ID_SEPARATOR, isWithin, makeId } from '../protocol/ids.ts';
import { failsRun, type TestResult } from '../protocol/results.ts';
import { discover } from './discover.ts';
import { schedule } from './schedule.ts';
import { openSession, type Session } from './session.ts';

/** The smallest part of the suspects that still `breaks`, given that all of them together do and none does not. */
export async function minimise<T>(
  suspects: T[],
  breaks: (chosen: T[]) => Promise<boolean>,
  fixed: T[] = [],
): Promise<T[]> {
  if (suspects.length <= 1) return suspects;
  const middle = suspects.length >> 1;
  const [early, late] = [suspects.slice(0, middle), suspects.slice(middle)];
  for (const half of [late, early]) if (await breaks([...fixed, ...half])) return minimise(half, breaks, fixed);
  const ofEarly = await minimise(early, breaks, [...fixed, ...late]);
  return [...ofEarly, ...(await minimise(late, breaks, [...fixed, ...ofEarly]))];
}

function say(line: string): void {
  process.stdout.write(`${line}\n`);
}

function counted(count: number): string {
  return `${count} earlier test${count === 1 ? '' : 's'}`;
}

interface Files {
  earlier: Job[];
  target: Job;
  /** With several workers, these too may have run before it. */
  later: Job[];
}

async function search(session: Session, { earlier: before, target, later }: Files, id: string): Promise<number> {
  const jobs = [...before, ...later, target];
  /** The results in the order that they came, up to and with the target's. */
  const run = async (chosen: Job[]): Promise<TestResult[]> => {
    const ended: TestResult[] = [];
    const recorder: Reporter = { onEvent: (event) => void (event.type === 'test-end' && ended.push(event.test)) };
    const { report } = await session.run({ jobs: chosen, reporters: [recorder], keepOrder: true, isTrial: true });
    await session.restartWorkers();
    const isTarget = (test: TestResult): boolean => test.id === id && test.suite === target.suite.name;
    const [result, error] = [report.tests.find(isTarget), report.errors[0]];
    if (result) return [...ended.slice(0, ended.findIndex(isTarget)), result];
    throw new UsageError(error ? `${id} did not run: ${error.id} - ${error.message}` : `no test has the id ${id}`);
  };
  const fails = (results: TestResult[]): boolean => failsRun((results.at(-1) as TestResult).status);
  const after = (earlier: TestResult[]): Job[] =>
    jobs.flatMap((job) => {
      const ids = earlier
        .filter(({ file, suite }) => file === job.file && suite === job.suite.name)
        .map((test) => test.id);
      if (job === target) ids.push(id);
      return ids.length > 0 ? [{ ...job, selection: { ...job.selection, onlyIds: ids } }] : [];
    });

  if (fails(await run(after([])))) {
    say(`${id} fails alone too, so no earlier test is to blame.`);
    return EXIT.failed;
  }
  let whole = await run([...before, target]);
  if (!fails(whole) && later.length > 0) whole = await run(jobs);
  if (!fails(whole)) {
    say(`${id} passes alone and after the tests before it. If it failed in a shuffled run, give that run's --seed.`);
    return EXIT.failed;
  }
  const suspects = whole.slice(0, -1).filter(({ status }) => status !== 'skipped' && status !== 'todo');
  say(`${id} passes alone, and fails after ${counted(suspects.length)}. Searching…`);
  const breaks = async (chosen: TestResult[]): Promise<boolean> => fails(await run(after(chosen)));
  const culprits = await minimise(suspects, breaks);
  if (await breaks([])) {
    say('It now fails alone too: the run left something behind outside the process, such as a file or a row.');
    say('Clear that, and have the tests clean up after themselves; until then the search cannot tell who left it.');
    return EXIT.failed;
  }
  if (!(await breaks(culprits))) {
    say('The failure did not come back: the test may be flaky, whatever runs before it.');
    return EXIT.failed;
  }
  say(`It fails after ${culprits.length === 1 ? 'this test' : 'these tests together'}:`);
  for (const culprit of culprits) say(`  ${culprit.id}`);
  return EXIT.ok;
}

/** The file may be named from the root, from the working directory or in full. */
function idOf(typed: string, jobs: Job[], { cwd }: RunConfig): string {
  const [file = '', ...titles] = typed.split(ID_SEPARATOR);
  const job = jobs.find(({ path }) => path === resolve(cwd, file));
  return escapeControls([job ? makeId(job.file, []) : file, ...titles].join(ID_SEPARATOR));
}

/** Resolves to 0 when it names a culprit, and to 1 when there is none to name. */
export async function bisect(given: RunConfig, typedId: string): Promise<number> {
  const config = { ...given, workers: 1, maxFail: null, coverage: null, profile: false };
  const jobs = schedule(await discover(config), config, {});
  const id = idOf(typedId, jobs, config);
  const at = jobs.findIndex(({ file }) => isWithin(id, makeId(file, [])));
  if (at < 0) throw new UsageError(`${id} is not in any test file. Give an id as \`evergreen list\` prints it.`);
  const session = await openSession(config);
  try {
    const [earlier, later] = [jobs.slice(0, at), given.workers > 1 && !given.serial ? jobs.slice(at + 1) : []];
    return await search(session, { earlier, later, target: jobs[at] as Job }, id);
  } finally {
    for (const error of await session.close()) say(escapeControls(`ERROR in ${error.during}: ${error.message}`));
  }
}
