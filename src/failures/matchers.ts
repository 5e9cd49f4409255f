// The wording of the common matchers. Any other keeps the message that it came with.
import type { ExplanationLine } from '../protocol/failure.ts';
import type { Claim } from './claim.ts';
import { compare, type Comparison } from './compare.ts';
import { formatValue } from './format.ts';
import type { Limits } from './limits.ts';
import { read } from './reading.ts';

export interface Wording {
  headline: string;
  details: ExplanationLine[];
}

/** What follows `expected X to`, and how the two values were compared. */
const PHRASES: Record<string, [phrase: string, comparison?: Comparison]> = {
  toBe: ['be', 'identity'],
  strictEqual: ['be', 'identity'],
  looselyEqual: ['loosely equal', 'identity'],
  toEqual: ['equal', 'equal'],
  toStrictEqual: ['strictly equal', 'strict'],
  toMatchObject: ['match', 'subset'],
  toMatch: ['match'],
  toContain: ['contain'],
  toContainEqual: ['contain an item equal to'],
  toBeOneOf: ['be one of'],
  isIn: ['be in'],
  toBeGreaterThan: ['be greater than'],
  toBeGreaterThanOrEqual: ['be at least'],
  toBeLessThan: ['be less than'],
  toBeLessThanOrEqual: ['be at most'],
  toBeInstanceOf: ['be an instance of'],
  toBeTypeOf: ['be of type'],
  toHaveLength: ['have length'],
};

const STATES: Record<string, string> = {
  toBeTruthy: 'truthy',
  toBeFalsy: 'falsy',
  toBeNull: 'null',
  toBeUndefined: 'undefined',
  toBeDefined: 'defined',
  toBeNaN: 'NaN',
};

export function matcherWording({ name, negated, received, args }: Claim, limits: Limits): Wording | undefined {
  if (name === null) return undefined;
  const start = `expected ${formatValue(received, limits.headline)} ${negated ? 'not to' : 'to'}`;
  if (Object.hasOwn(STATES, name)) return { headline: `${start} be ${STATES[name]}`, details: [] };
  const [phrase, comparison] = (Object.hasOwn(PHRASES, name) && PHRASES[name]) || [];
  if (phrase === undefined) return undefined;
  const [expected] = args;
  const object = (name === 'toBeInstanceOf' && read(expected, 'name')) || formatValue(expected, limits.headline);
  const length = name === 'toHaveLength' && !negated ? (read(received, 'length') ?? read(received, 'size')) : undefined;
  return {
    headline: `${start} ${phrase} ${object}${length === undefined ? '' : `, but it has ${formatValue(length)}`}`,
    details: comparison && !negated ? compare({ expected, received }, comparison, limits) : [],
  };
}
