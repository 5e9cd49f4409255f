import type { Job } from '../config/run-config.ts';
import { failsRun, type Status, type Summary } from '../protocol/results.ts';
import { summarize } from '../reporters/results.ts';
import type { FileRecord } from './records.ts';
import { jobKey, type Verdict } from './verdicts.ts';

/** What is known of one test file. */
export interface Entry {
  job: Job;
  /**
   * `partial`: only the tests that the title filter lets through are up to date. `unrun`: the arguments left it out of
   * the first run, and nothing has affected it since. `asked`: it is fresh, and a key has asked for it again.
   */
  freshness: 'fresh' | 'partial' | 'stale' | 'unrun' | 'asked';
  record: FileRecord | null;
  /** Its dependencies are not all known, so any change in the project may affect it. */
  opaque: boolean;
  statuses: Map<string, Status>;
  /** The ids of what failed outside a test, and how many tests each kept from running. */
  errors: { id: string; blockedTests: number }[];
  snapshotsDiffer: boolean;
}

export function failingIds({ statuses, errors }: Entry): string[] {
  const tests = [...statuses].filter(([, status]) => failsRun(status));
  return [...errors.map(({ id }) => id), ...tests.map(([id]) => id)];
}

export function isFailing({ statuses, errors }: Entry): boolean {
  for (const status of statuses.values()) if (failsRun(status)) return true;
  return errors.length > 0;
}

export function isDue({ freshness }: Entry): boolean {
  return freshness === 'stale' || freshness === 'asked';
}

/** The latest result of every file of the suite, whichever run gave it. */
export class Board {
  #entries = new Map<string, Entry>();

  get entries(): Entry[] {
    return [...this.#entries.values()];
  }

  get records(): FileRecord[] {
    return this.entries.flatMap(({ record }) => record ?? []);
  }

  /** Takes a new list of files, keeping what is known of those that stay. */
  setJobs(jobs: Job[]): { added: Entry[]; removed: Entry[] } {
    const old = this.#entries;
    const blank = (job: Job): Entry => ({
      job,
      freshness: 'stale',
      record: null,
      opaque: true,
      statuses: new Map(),
      errors: [],
      snapshotsDiffer: false,
    });
    this.#entries = new Map(
      jobs.map((job) => [jobKey(job), Object.assign(old.get(jobKey(job)) ?? blank(job), { job })]),
    );
    return {
      added: this.entries.filter(({ job }) => !old.has(jobKey(job))),
      removed: [...old.values()].filter(({ job }) => !this.#entries.has(jobKey(job))),
    };
  }

  update({ job, tests, errors, snapshotsDiffer }: Verdict, record: FileRecord | null, partial: boolean): void {
    const entry = this.#entries.get(jobKey(job)) as Entry;
    if (!partial) entry.statuses.clear();
    for (const { id, status } of tests) entry.statuses.set(id, status);
    // A hook that the filter kept from running has not been seen to work.
    const standing =
      partial && entry.freshness === 'asked'
        ? entry.errors.filter(({ id }) => !errors.some((error) => error.id === id))
        : [];
    entry.errors = [...standing, ...errors.map(({ id, blockedTests }) => ({ id, blockedTests }))];
    entry.snapshotsDiffer = snapshotsDiffer;
    const isStillWhole = partial && entry.freshness === 'asked';
    entry.freshness = partial && !isStillWhole ? 'partial' : 'fresh';
    if (isStillWhole) return;
    entry.opaque = record?.spawned ?? true;
    // After a crash, the older record still names what lies outside the project.
    entry.record = record ?? entry.record;
  }

  summary(): Summary {
    const summary = summarize([], 0);
    for (const { statuses, errors } of this.#entries.values()) {
      for (const status of statuses.values()) summary[status]++;
      summary.error += errors.filter(({ blockedTests }) => blockedTests === 0).length;
    }
    return summary;
  }
}
