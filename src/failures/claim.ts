import type { Comparison } from './compare.ts';
import { isObject, read, readString } from './reading.ts';

/** What a failed assertion claimed, in one form for `expect`, `assert`, `check`, `node:assert` and chai. */
export interface Claim {
  /** What the assertion was about: for `resolves` and `rejects`, what the promise settled with. */
  subject?: { value: unknown; settled: boolean };
  /** Set where the error's own wording is replaced by `expected ACTUAL PHRASE EXPECTED`. */
  phrase?: string;
  expected: unknown;
  /** The user's own words. */
  message?: string;
  /** How `actual` should have been like `expected`. Absent when there is no diff to show. */
  comparison?: Comparison;
  /** What was compared: the received value, or something of it, such as a mock's arguments. */
  actual: unknown;
}

const MATCHERS: Record<string, Comparison> = {
  toBe: 'identity',
  toEqual: 'equal',
  toStrictEqual: 'strict',
  toMatchObject: 'subset',
};

const NODE_OPERATORS: Record<string, [phrase: string, comparison?: Comparison]> = {
  '==': ['to loosely equal', 'identity'],
  '!=': ['not to loosely equal'],
  strictEqual: ['to be', 'identity'],
  notStrictEqual: ['not to be'],
  deepEqual: ['to equal', 'equal'],
  notDeepEqual: ['not to equal'],
  deepStrictEqual: ['to strictly equal', 'strict'],
  notDeepStrictEqual: ['not to strictly equal'],
  partialDeepStrictEqual: ['to match object', 'subset'],
  match: ['to match'],
  doesNotMatch: ['not to match'],
};

/** Some versions of Node put a diff of their own after the user's message. */
const NODE_DIFF = /\n\+ actual - expected[^]*|\n\n.* !== .*\n$/;

/** chai gives every comparison the same `operator`, so only its wording tells equality from `above` or `include`. */
const CHAI_EQUALITY = /^(?:([^]*?): )?expected [^]* to (not )?(deeply )?equal /;

function fromMatcher(matcher: object, claim: Claim): Claim {
  const known = read(matcher, 'custom') ? undefined : MATCHERS[readString(matcher, 'name') ?? ''];
  return {
    ...claim,
    subject: read(matcher, 'custom')
      ? undefined
      : { value: read(matcher, 'received'), settled: Boolean(read(matcher, 'promise')) },
    message: readString(matcher, 'message'),
    comparison: claim.comparison && !read(matcher, 'negated') ? (known ?? 'guess') : undefined,
  };
}

function fromNode(error: object, claim: Claim): Claim {
  const [phrase, comparison] = NODE_OPERATORS[readString(error, 'operator') ?? ''] ?? [];
  const message = read(error, 'generatedMessage') === false ? readString(error, 'message') : undefined;
  const subject = phrase ? { value: claim.actual, settled: false } : undefined;
  return { ...claim, subject, phrase, comparison, message: message?.replace(NODE_DIFF, '') };
}

function fromChai(error: object, claim: Claim): Claim {
  const [found, message, not, deeply] = CHAI_EQUALITY.exec(readString(error, 'message')?.slice(0, 2000) ?? '') ?? [];
  if (!found || !claim.comparison) return claim;
  const phrase = `${not ? 'not to' : 'to'} ${deeply ? 'equal' : 'be'}`;
  return { ...claim, phrase, message, comparison: not ? undefined : deeply ? 'equal' : 'identity' };
}

/** Undefined when the error is not an assertion's. */
export function claimOf(error: object): Claim | undefined {
  const matcher = read(error, 'matcher');
  const hasMatcher = isObject(matcher) && Array.isArray(read(matcher, 'args'));
  const isNode = read(error, 'code') === 'ERR_ASSERTION';
  const isNamed = readString(error, 'name')?.endsWith('AssertionError') || read(error, 'matcherResult');
  if (!hasMatcher && !isNode && !isNamed) return undefined;
  const actual = read(error, 'actual');
  const expected = read(error, 'expected');
  const showDiff = read(error, 'showDiff') ?? (actual !== undefined && expected !== undefined);
  const claim: Claim = { actual, expected, comparison: showDiff ? 'guess' : undefined };
  if (hasMatcher) return fromMatcher(matcher, claim);
  return isNode ? fromNode(error, claim) : fromChai(error, claim);
}
