import type { Failure } from '../../protocol/failure.ts';
import type { Problem } from './problems.ts';

/** Fewer failures than this with one cause are all shown in full. */
const MANY = 10;
const EXAMPLES = 2;

/** Failures that read the same, of which only the first few are shown. */
export interface Repeat {
  failure: Failure;
  count: number;
  hidden: number;
}

export interface Folding {
  /** `brief` goes without its listing. `repeat` is on the last example of a cause whose other failures are left out. */
  shown: { problem: Problem; brief: boolean; repeat?: Repeat }[];
  repeats: Repeat[];
}

function siteOf({ name, location }: Failure): string {
  return `${name}\n${location?.file}:${location?.line}`;
}

function signatureOf(failure: Failure): string {
  const { explanation, locals = [], members = [], cause } = failure;
  const linked = cause ? [...members, cause] : members;
  const texts = [...explanation.map(({ text }) => text), ...locals.map(({ value }) => value)];
  return [siteOf(failure), failure.message, ...texts, ...linked.map(signatureOf)].join('\n');
}

export function unfolded(problems: Problem[]): Folding {
  return { shown: problems.map((problem) => ({ problem, brief: false })), repeats: [] };
}

/** Keeps hundreds of failures with one cause from burying the one that has another. */
export function foldRepeats(problems: Problem[]): Folding {
  if (problems.length < MANY) return unfolded(problems);
  const groups = new Map<string, { count: number; seen: number }>();
  const members = problems.map((problem) => {
    const signature = problem.failures.map(signatureOf).join('\n');
    const group = groups.get(signature) ?? { count: 0, seen: 0 };
    groups.set(signature, group);
    group.count++;
    return { problem, group };
  });

  const folding: Folding = { shown: [], repeats: [] };
  const listings = new Map<string, number>();
  for (const { problem, group } of members) {
    const [failure] = problem.failures;
    const { count } = group;
    const folds = failure !== undefined && count >= MANY;
    if (++group.seen > EXAMPLES && folds) continue;
    const repeat = folds && group.seen === EXAMPLES ? { failure, count, hidden: count - EXAMPLES } : undefined;
    if (repeat) folding.repeats.push(repeat);
    const site = problem.failures.map(siteOf).join('\n');
    const earlier = listings.get(site) ?? 0;
    listings.set(site, earlier + 1);
    folding.shown.push({ problem, brief: earlier >= MANY, repeat });
  }
  return folding;
}
