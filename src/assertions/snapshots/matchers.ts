import { BUNDLE_DIR } from '../../host/installation.ts';
import { MisuseError } from '../../protocol/errors.ts';
import { type Attempt, currentAttempt } from '../../tree/current.ts';
import { equals } from '../equality/equals.ts';
import { isError, isObject } from '../equality/kinds.ts';
import { subsetView } from '../equality/subset-view.ts';
import { show } from '../expectation-error.ts';
import { thrownBy } from '../matchers/throws.ts';
import { file } from '../state.ts';
import { type Explanation, type Subject, type Verdict, wrongType } from '../verdict.ts';
import { compareEntry, compareFile, compareInline, type SnapshotResult } from './compare.ts';
import { snapshotName } from './keys.ts';
import { withProperties } from './serialize.ts';
import { currentSession, type Use } from './session.ts';

interface Request {
  kind: 'entry' | 'inline' | 'file';
  hint?: string;
  properties?: unknown;
  /** Takes the snapshot of what the subject throws. */
  ofThrown?: true;
  compare(attempt: Attempt | undefined, use: Use, value: unknown): SnapshotResult;
}

function explain({ label, actual, expected, conflict }: SnapshotResult, attempt: Attempt | undefined): Explanation {
  if (expected === undefined) {
    const where = BUNDLE_DIR ? 'in a bundle' : 'under CI without -u';
    const why = attempt?.expectsFailure ? 'for a test that is expected to fail' : where;
    return { message: `${label} does not exist, and none is written ${why}` };
  }
  const message = conflict
    ? `${label} is reached again with a different value; in a loop, use toMatchSnapshot`
    : `the value does not match ${label}${BUNDLE_DIR ? '' : ' (-u updates it)'}`;
  return { message, compared: { actual, expected } };
}

function failing(explanation: Explanation): Verdict {
  return { pass: false, explain: () => explanation };
}

/** Jest keeps an error's message and those of its causes; Vitest keeps the error. */
function errorSnapshot(thrown: unknown, style: string): unknown {
  if (style !== 'jest') return thrown;
  const chain = new Set([thrown]);
  for (const link of file.settings?.rules.edition === 'jest-29' ? [] : chain) {
    const cause = isObject(link) ? link.cause : undefined;
    if (isError(cause) || typeof cause === 'string') chain.add(cause);
  }
  const messages = [...chain].map((link) => (isObject(link) ? link.message : link));
  return messages.length === 1 ? (thrown as Error | undefined)?.message : messages.join('\nCause: ');
}

function match(subject: Subject, request: Request): Verdict {
  if (subject.isNot) throw new MisuseError('A snapshot matcher cannot be used with .not.');
  const attempt = subject.attempt ?? currentAttempt();
  // What a timed-out test does later must not become a snapshot, least of all the next file's.
  if (attempt?.state === 'abandoned') return { pass: true, explain: () => ({ message: '' }) };
  const { kind, hint, properties } = request;
  const session = currentSession();
  if (!attempt && kind === 'entry' && session.snap.style !== 'jest') {
    throw new MisuseError('A snapshot is named after its test, but this one is outside any. Move it into a test.');
  }
  const style = kind === 'entry' ? session.snap.style : (file.settings?.rules.snapshots ?? 'evergreen');
  let value = subject.received;
  if (request.ofThrown) {
    const thrown = subject.promise ? { value } : thrownBy('A snapshot of an error', subject);
    if (!thrown) return failing({ message: 'expected the function to throw, but it did not throw' });
    value = errorSnapshot(thrown.value, style);
  }

  const use = session.open(attempt, attempt ? snapshotName(attempt, hint, session.snap.style) : '');
  if (kind === 'entry') use.target = { kind, key: session.keyOf(use) };
  if (properties !== undefined) {
    for (const each of [properties, value]) {
      if (!isObject(each)) throw wrongType('A snapshot with property matchers', 'an object', each);
    }
    if (!equals(value, properties, 'subset')) {
      const compared = { actual: subsetView(value, properties), expected: properties };
      return failing({ claim: `match the snapshot's properties ${show(properties)}`, compared });
    }
    value = withProperties(value, properties);
  }
  const result = request.compare(attempt, use, value);
  return { pass: result.pass, explain: () => explain(result, attempt) };
}

function inline({ site }: Subject, snapshot: unknown, leading: number): Request {
  if (snapshot !== undefined && typeof snapshot !== 'string')
    throw wrongType('An inline snapshot', 'a string', snapshot);
  return {
    kind: 'inline',
    compare: (attempt, use, value) => compareInline(attempt, use, value, { snapshot, leading, site }),
  };
}

export function toMatchSnapshot(subject: Subject, first?: unknown, second?: string): Verdict {
  const [properties, hint] = typeof first === 'string' ? [undefined, first] : [first, second];
  return match(subject, { kind: 'entry', hint, properties, compare: compareEntry });
}

export function toMatchInlineSnapshot(subject: Subject, first?: unknown, second?: string, third?: string): Verdict {
  return typeof first === 'string' || (first === undefined && second === undefined)
    ? match(subject, { ...inline(subject, first, 0), hint: second })
    : match(subject, { ...inline(subject, second, 1), properties: first, hint: third });
}

export function toMatchFileSnapshot(subject: Subject, path: unknown, hint?: string): Promise<Verdict> {
  if (typeof path !== 'string' || path === '') throw wrongType('toMatchFileSnapshot', 'a path', path);
  const compare: Request['compare'] = (attempt, use, value) => compareFile(attempt, use, value, path);
  return Promise.resolve(match(subject, { kind: 'file', hint, compare }));
}

export function toThrowErrorMatchingSnapshot(subject: Subject, hint?: string): Verdict {
  return match(subject, { kind: 'entry', hint, ofThrown: true, compare: compareEntry });
}

export function toThrowErrorMatchingInlineSnapshot(subject: Subject, snapshot?: string, hint?: string): Verdict {
  return match(subject, { ...inline(subject, snapshot, 0), hint, ofThrown: true });
}
