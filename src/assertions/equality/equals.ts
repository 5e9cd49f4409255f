import { types } from 'node:util';
import { file } from '../state.ts';
import type { Tester } from '../types.ts';
import { sameBuiltIns } from './built-ins.ts';
import {
  enumerableKeys,
  type Fields,
  isAsymmetric,
  isDomNode,
  isError,
  isIterable,
  isObject,
  isPattern,
  namedKeys,
} from './kinds.ts';
import { pairUp } from './pair-up.ts';

/**
 * `loose` ignores `undefined` properties and classes; `keys` ignores classes only; `strict` ignores neither;
 * `subset` lets the received object have more than the expected one.
 */
export type Mode = 'loose' | 'keys' | 'strict' | 'subset';

interface Comparison {
  mode: Mode;
  testers: Tester[];
  /** The pairs being compared, outermost first, to notice cycles. */
  open: object[];
}

const { toString, propertyIsEnumerable } = Object.prototype;
const { getPrototypeOf, hasOwn, is, keys } = Object;
const { isArray } = Array;
/** An array longer than this is mostly holes, and is compared by its keys. */
const LONGEST_DENSE_ARRAY = 2 ** 26;

export function equals(actual: unknown, expected: unknown, mode: Mode = 'loose', testers = file.testers): boolean {
  return same(actual, expected, { mode, testers, open: [] });
}

/** Sets, Maps and other iterables are always compared by content, so as a tester this has nothing to add. */
export function iterableEquality(a: unknown, b: unknown, testers: Tester[] = []): boolean | undefined {
  return isIterable(a) && isIterable(b) ? equalsWith(a, b, testers) : undefined;
}

export function subsetEquality(a: unknown, b: unknown, testers: Tester[] = []): boolean | undefined {
  return isObject(b) ? equalsWith(a, b, [...testers, subsetEquality]) : undefined;
}

/** `this.equals` of custom matchers and testers. */
export function equalsWith(a: unknown, b: unknown, testers: Tester[] = [], strict = false): boolean {
  const own = testers.filter((tester) => tester !== iterableEquality && tester !== subsetEquality);
  return equals(a, b, testers.includes(subsetEquality) ? 'subset' : strict ? 'keys' : 'loose', own);
}

function same(a: unknown, b: unknown, how: Comparison): boolean {
  const { testers, open } = how;
  if (testers.length === 0 && is(a, b)) return true;
  const matcher = isAsymmetric(b) ? b : undefined;
  if (!isAsymmetric(a)) {
    if (matcher) return Boolean(matcher.asymmetricMatch(a, testers));
  } else if (!matcher) return Boolean(a.asymmetricMatch(b, testers));
  for (const tester of testers) {
    const result = tester.call({ equals: equalsWith }, a, b, testers);
    if (result !== undefined) return Boolean(result);
  }
  if (is(a, b)) return true;
  if (!isObject(b)) return false;
  if (!isObject(a)) {
    if (how.mode !== 'subset') return false;
    if (types.isRegExp(b)) return typeof a === 'string' && a.search(b) !== -1;
    return isPattern(a, b) && enumerableKeys(b).length === 0;
  }
  for (let i = open.length - 2; i >= 0; i -= 2) {
    if (open[i] === a && open[i + 1] === b) return true;
    // A cycle equals only a cycle of the same length, but a pattern may stop short of one.
    if (how.mode !== 'subset' && (open[i] === a || open[i + 1] === b)) return false;
  }
  open.push(a, b);
  const result = sameObjects(a, b, how);
  open.pop();
  open.pop();
  return result;
}

function sameObjects(a: Fields, b: Fields, how: Comparison): boolean {
  if (how.mode === 'subset' && isPattern(a, b)) {
    const wanted = file.equality === 'jest' ? enumerableKeys(b) : keys(b);
    return wanted.every((key) => key in a && same(a[key], b[key], how));
  }
  if (isArray(a) || isArray(b)) return isArray(a) && isArray(b) && sameArrays(a, b, how);
  if (how.mode === 'strict' && a.constructor !== b.constructor && !haveOwnConstructors(a, b)) return false;
  const tag = toString.call(a);
  const errors = (tag !== '[object Object]' || a instanceof Error) && isError(a) && isError(b);
  if (errors && file.equality !== 'vitest') return a.message === b.message;
  if (tag !== toString.call(b)) return false;
  if (errors) return sameErrors(a, b, how);
  const byValue = tag === '[object Object]' ? undefined : sameBuiltIns(a, b, tag);
  if (byValue !== undefined) return byValue;
  if (isIterable(a) && isIterable(b)) return sameIterables(a, b, tag, how);
  if (isDomNode(a) && isDomNode(b)) return a.isEqualNode(b);
  return sameFields(a, b, enumerableKeys(a), enumerableKeys(b), how);
}

/** `constructor` as plain data says nothing about the class. */
function haveOwnConstructors(a: Fields, b: Fields): boolean {
  return hasOwn(a, 'constructor') && hasOwn(b, 'constructor') && getPrototypeOf(a) === getPrototypeOf(b);
}

function sameErrors(a: Error & Fields, b: Error & Fields, how: Comparison): boolean {
  return (
    a.name === b.name &&
    a.message === b.message &&
    (b.cause === undefined || same(a.cause, b.cause, how)) &&
    (!(b instanceof AggregateError) || same(a.errors, b.errors, how)) &&
    same({ ...a }, { ...b }, how)
  );
}

function sameArrays(a: unknown[] & Fields, b: unknown[] & Fields, how: Comparison): boolean {
  const exact = how.mode === 'strict' || how.mode === 'keys';
  const jest = file.equality === 'jest';
  // Jest takes a missing item at the end for `undefined`.
  if (a.length !== b.length && (exact || !jest)) return false;
  if (how.mode === 'strict' && !jest && a.constructor !== b.constructor) return false;
  const length = Math.max(a.length, b.length);
  if (length > LONGEST_DENSE_ARRAY) return sameFields(a, b, enumerableKeys(a), enumerableKeys(b), how);
  for (let i = 0; i < length; i++) {
    const item = a[i];
    if (item === undefined && (exact ? i in a !== i in b : i >= a.length && isMissing(b[i], how))) return false;
    if (!same(item, b[i], how)) return false;
  }
  return sameFields(a, b, namedKeys(a), namedKeys(b), how);
}

/** Whether a value that has no counterpart makes a difference. */
function isMissing(value: unknown, how: Comparison): boolean {
  if (how.mode === 'strict' || how.mode === 'keys') return true;
  return value !== undefined && !(file.equality === 'jest' && isAsymmetric(value) && same(undefined, value, how));
}

function sameFields(a: Fields, b: Fields, aKeys: PropertyKey[], bKeys: PropertyKey[], how: Comparison): boolean {
  let shared = 0;
  for (let i = 0; i < aKeys.length; i++) {
    const key = aKeys[i] as PropertyKey;
    if (bKeys[i] === key || propertyIsEnumerable.call(b, key)) {
      shared++;
      if (!same(a[key], b[key], how)) return false;
    } else if (isMissing(a[key], how)) return false;
  }
  return shared === bKeys.length || bKeys.every((key) => propertyIsEnumerable.call(a, key) || !isMissing(b[key], how));
}

function sameIterables(a: Fields & Iterable<unknown>, b: typeof a, tag: string, how: Comparison): boolean {
  if (a.constructor !== b.constructor || a.size !== b.size) return false;
  const alike = (left: unknown, right: unknown): boolean => same(left, right, how);
  // Immutable.js marks its collections so, and keeps caches in their fields.
  const immutable = (kind: string): boolean => Boolean(a[`@@__IMMUTABLE_${kind}__@@`]);
  if (tag === '[object Set]' || (immutable('SET') && !immutable('ORDERED'))) {
    const [left, right] = [a, b] as unknown as [Set<unknown>, Set<unknown>];
    return pairUp(
      [...left].filter((item) => !right.has(item)),
      [...right].filter((item) => !left.has(item)),
      alike,
    );
  }
  if (tag === '[object Map]' || (immutable('KEYED') && !immutable('ORDERED'))) {
    const [left, right] = [a, b] as unknown as [Map<unknown, unknown>, Map<unknown, unknown>];
    const differs = ([key, value]: [unknown, unknown]): boolean => !right.has(key) || !alike(value, right.get(key));
    // A primitive key can equal no other, so the first difference decides.
    if (how.testers.length === 0 && ![...left.keys(), ...right.keys()].some(isObject)) return ![...left].some(differs);
    const unmatched = [...left].filter(differs);
    const open = new Set(unmatched.map(([key]) => key));
    return pairUp(
      unmatched,
      [...right].filter(([key]) => open.has(key) || !left.has(key)),
      alike,
    );
  }
  const others = b[Symbol.iterator]();
  for (const item of a) {
    const other = others.next();
    if (other.done || !alike(item, other.value)) return false;
  }
  if (!others.next().done) return false;
  return immutable('ITERABLE') || immutable('RECORD') || sameFields(a, b, keys(a), keys(b), how);
}
