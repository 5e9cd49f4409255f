import { isObject, read, readString } from './reading.ts';

/** What a failed assertion claimed, in one form for `expect`, `assert`, `check`, `node:assert` and chai. */
export interface Claim {
  /** A matcher's name, or `ok` for a condition. Null where the error's own message says it best. */
  name: string | null;
  negated: boolean;
  received: unknown;
  args: unknown[];
  promise?: string;
  /** The user's own words. */
  message?: string;
  /** The two values that the error asks to have compared. */
  compared?: { actual: unknown; expected: unknown };
}

const NODE_OPERATORS: Record<string, [name: string, negated: boolean]> = {
  '==': ['looselyEqual', false],
  '!=': ['looselyEqual', true],
  strictEqual: ['strictEqual', false],
  notStrictEqual: ['strictEqual', true],
  deepEqual: ['toEqual', false],
  notDeepEqual: ['toEqual', true],
  deepStrictEqual: ['toStrictEqual', false],
  notDeepStrictEqual: ['toStrictEqual', true],
  partialDeepStrictEqual: ['toMatchObject', false],
  match: ['toMatch', false],
  doesNotMatch: ['toMatch', true],
};

/** chai gives every comparison the same `operator`, so only its wording tells equality from `above` or `include`. */
const CHAI_EQUALITY = /^(?:([^]*?): )?expected [^]* to (not )?(deeply )?equal /;

function fromMatcher(matcher: object): Claim {
  const args = read(matcher, 'args');
  return {
    name: read(matcher, 'custom') ? null : (readString(matcher, 'name') ?? null),
    negated: read(matcher, 'negated') === true,
    received: read(matcher, 'received'),
    args: Array.isArray(args) ? args : [],
    promise: readString(matcher, 'promise'),
    message: readString(matcher, 'message'),
  };
}

function fromNode(error: object, claim: Claim): Claim {
  const [name, negated] = NODE_OPERATORS[readString(error, 'operator') ?? ''] ?? [null, false];
  const message = read(error, 'generatedMessage') === false ? readString(error, 'message') : undefined;
  const isCondition = name === 'looselyEqual' && !negated && claim.args[0] === true && !claim.received;
  return { ...claim, name: isCondition ? 'ok' : name, negated, message };
}

function fromChai(error: object, claim: Claim): Claim {
  const text = readString(error, 'message') ?? '';
  const [found, message, not, deeply] = CHAI_EQUALITY.exec(text.slice(0, 2000)) ?? [];
  if (!found || !claim.compared) return claim;
  return { ...claim, name: deeply ? 'toEqual' : 'strictEqual', negated: not !== undefined, message };
}

/** Undefined when the error is not an assertion's. */
export function claimOf(error: object): Claim | undefined {
  const matcher = read(error, 'matcher');
  const hasMatcher = isObject(matcher) && Array.isArray(read(matcher, 'args'));
  const isNode = read(error, 'code') === 'ERR_ASSERTION';
  const jestResult = read(error, 'matcherResult');
  if (!hasMatcher && !isNode && !jestResult && !readString(error, 'name')?.endsWith('AssertionError')) return undefined;
  const actual = read(error, 'actual');
  const expected = read(error, 'expected');
  const showDiff = read(error, 'showDiff') ?? (!isNode && actual !== undefined && expected !== undefined);
  const compared = showDiff && (actual !== undefined || expected !== undefined) ? { actual, expected } : undefined;
  const bare: Claim = { name: null, negated: false, received: actual, args: [expected], compared };
  if (hasMatcher) return { ...fromMatcher(matcher), compared };
  return isNode ? fromNode(error, bare) : fromChai(error, bare);
}
