import { isMockFunction } from '../../mocks/function.ts';
import type { MockInstance } from '../../mocks/types.ts';
import { equals } from '../equality/equals.ts';
import { plural, show } from '../expectation-error.ts';
import { type Explanation, type Matcher, type Subject, type Verdict, wrongType } from '../verdict.ts';

const LISTED_CALLS = 5;

/** One side of a mock's history: what it was called with, what it returned, or what that resolved to. */
interface Aspect {
  verb: string;
  /** One entry for each call; undefined for a call that did not return or resolve. */
  entries(mock: MockInstance): (unknown[] | undefined)[];
  /** What a diff compares. */
  unwrap(entry: unknown[]): unknown;
}

const CALLED: Aspect = { verb: 'been called', entries: ({ mock }) => mock.calls, unwrap: (args) => args };
const RETURNED: Aspect = {
  verb: 'returned',
  entries: ({ mock }) => mock.results.map(({ type, value }) => (type === 'return' ? [value] : undefined)),
  unwrap: ([value]) => value,
};
const RESOLVED: Aspect = {
  verb: 'resolved',
  entries: ({ mock }) => mock.settledResults.map(({ type, value }) => (type === 'fulfilled' ? [value] : undefined)),
  unwrap: ([value]) => value,
};

function asMock(value: unknown): MockInstance {
  if (!isMockFunction(value)) throw wrongType('this matcher', 'a mock function or a spy', value);
  return value;
}

function nameOf(mock: MockInstance): string {
  const name = mock.getMockName();
  return /^(vi\.fn\(\)|jest\.fn\(\)|spy)$/.test(name) ? 'the mock' : `the mock ${name}`;
}

function showList(values: unknown[]): string {
  return `(${values.map((value) => show(value)).join(', ')})`;
}

function history(mock: MockInstance, aspect: Aspect): string {
  const { calls, results } = mock.mock;
  const lines = aspect
    .entries(mock)
    .slice(0, LISTED_CALLS)
    .map((entry, i) => {
      const missing = results[i]?.type === 'throw' ? `threw ${show(results[i].value)}` : `has not ${aspect.verb}`;
      const outcome = aspect === CALLED ? '' : ` ${entry ? `${aspect.verb} ${show(entry[0])}` : missing}`;
      return `\n  call ${i + 1}: ${showList(calls[i] ?? [])}${outcome}`;
    });
  if (calls.length > LISTED_CALLS) lines.push(`\n  and ${calls.length - LISTED_CALLS} more`);
  return calls.length === 0
    ? ', but it was never called'
    : `\nIt was called ${plural(calls.length, 'time')}:${lines.join('')}`;
}

function explanation(mock: MockInstance, aspect: Aspect, claim: string): Explanation {
  return { subject: nameOf(mock), claim: `have ${aspect.verb}${claim}`, detail: history(mock, aspect) };
}

/** Holds for exactly `times`, or for any number but none. */
function counted(aspect: Aspect, { received }: Subject, times?: number): Verdict {
  const mock = asMock(received);
  const count = aspect.entries(mock).filter(Boolean).length;
  return {
    pass: times === undefined ? count > 0 : count === times,
    explain: () => explanation(mock, aspect, times === undefined ? '' : ` ${plural(times, 'time')}`),
  };
}

function sameEntry(entry: unknown[] | undefined, expected: unknown[]): boolean {
  return entry?.length === expected.length && entry.every((value, i) => equals(value, expected[i]));
}

function matching(
  aspect: Aspect,
  { received }: Subject,
  which: 'any' | 'only' | 'last' | number,
  args: unknown[],
): Verdict {
  const mock = asMock(received);
  const expected = aspect === CALLED ? args : [args[0]];
  const all = aspect.entries(mock);
  const entries = which === 'any' || which === 'only' ? all : [which === 'last' ? all.at(-1) : all[which - 1]];
  return {
    pass: (which !== 'only' || all.length === 1) && entries.some((entry) => sameEntry(entry, expected)),
    explain() {
      const when = { any: '', only: ' exactly once', last: ' last' }[which as string] ?? ` in call ${which}`;
      const likeness = (entry: unknown[]): number => expected.filter((value, i) => equals(entry[i], value)).length;
      const candidates = entries.filter((entry) => entry !== undefined);
      const nearest = candidates.reduce<unknown[] | undefined>(
        (best, entry) => (best && likeness(best) >= likeness(entry) ? best : entry),
        undefined,
      );
      const differs = nearest && !sameEntry(nearest, expected);
      return {
        ...explanation(mock, aspect, `${when} with ${aspect === CALLED ? showList(expected) : show(expected[0])}`),
        compared: differs ? { actual: aspect.unwrap(nearest), expected: aspect.unwrap(expected) } : undefined,
      };
    },
  };
}

function wholeNumber(value: unknown, least: number): number {
  if (Number.isInteger(value) && (value as number) >= least) return value as number;
  throw wrongType('this matcher', `a whole number from ${least}`, value);
}

function family(aspect: Aspect, has: string, word: string): Record<string, Matcher> {
  return {
    [`${has}${word}`]: (subject) => counted(aspect, subject),
    [`${has}${word}Times`]: (subject, times: unknown) => counted(aspect, subject, wholeNumber(times, 0)),
    [`${has}${word}With`]: (subject, ...args: unknown[]) => matching(aspect, subject, 'any', args),
    [`${has}Last${word}With`]: (subject, ...args: unknown[]) => matching(aspect, subject, 'last', args),
    [`${has}Nth${word}With`]: (subject, n: unknown, ...args: unknown[]) =>
      matching(aspect, subject, wholeNumber(n, 1), args),
  };
}

function inOrder(relation: 'before' | 'after'): Matcher {
  return ({ received }, other: unknown, mustBeCalled: boolean = true) => {
    const [mock, otherMock] = [asMock(received), asMock(other)];
    const firstCalls = [mock, otherMock].map((each) => each.mock.invocationCallOrder[0]);
    const [early, late] = relation === 'before' ? firstCalls : firstCalls.reverse();
    return {
      pass: early === undefined ? !mustBeCalled : late !== undefined && early < late,
      explain: () => ({ subject: nameOf(mock), claim: `have been called ${relation} ${nameOf(otherMock)}` }),
    };
  };
}

export const callMatchers: Record<string, Matcher> = {
  ...family(CALLED, 'toHaveBeen', 'Called'),
  ...family(RETURNED, 'toHave', 'Returned'),
  ...family(RESOLVED, 'toHave', 'Resolved'),
  toHaveBeenCalledOnce: (subject) => counted(CALLED, subject, 1),
  toHaveBeenCalledExactlyOnceWith: (subject, ...args: unknown[]) => matching(CALLED, subject, 'only', args),
  toHaveBeenCalledBefore: inOrder('before'),
  toHaveBeenCalledAfter: inOrder('after'),
};
