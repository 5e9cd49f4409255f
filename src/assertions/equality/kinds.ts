// What kind of value something is, as far as equality cares.
import { inspect, types } from 'node:util';
import type { Tester } from '../types.ts';

export type Fields = Record<PropertyKey, unknown>;

const { toString, propertyIsEnumerable } = Object.prototype;
const { getOwnPropertySymbols, keys } = Object;
const { isArray } = Array;
const LONG_ARRAY = 1000;

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null;
}

export function isError(value: unknown): value is Error {
  return value instanceof Error || types.isNativeError(value) || toString.call(value) === '[object DOMException]';
}

export function isAsymmetric(
  value: unknown,
): value is { asymmetricMatch(other: unknown, testers?: Tester[]): boolean } {
  return isObject(value) && 'asymmetricMatch' in value && typeof value.asymmetricMatch === 'function';
}

export function isIterable(value: unknown): value is Fields & Iterable<unknown> {
  return isObject(value) && typeof value[Symbol.iterator] === 'function' && !isArray(value);
}

export function isDomNode(value: Fields): value is Fields & { isEqualNode(other: unknown): boolean } {
  return 'nodeType' in value && typeof value.nodeType === 'number' && typeof value.isEqualNode === 'function';
}

const WHOLE_VALUES =
  /^\[object (Array|Date|RegExp|URL|Set|Map|(Shared)?ArrayBuffer|Number|String|Boolean|BigInt|Symbol|Temporal\..*)\]$/;

/** Whether `toMatchObject` takes `expected` for a list of properties, and not for a value to compare whole. */
export function isPattern(actual: unknown, expected: object): boolean {
  if (isError(expected) || ArrayBuffer.isView(expected) || (isIterable(actual) && isIterable(expected))) return false;
  const tag = toString.call(expected);
  return tag === '[object Object]' || !WHOLE_VALUES.test(tag);
}

export function enumerableKeys(object: object): PropertyKey[] {
  const names: PropertyKey[] = keys(object);
  const symbols = getOwnPropertySymbols(object);
  // Node puts symbols on each promise to follow which test it belongs to.
  if (symbols.length === 0 || types.isPromise(object)) return names;
  for (const symbol of symbols) if (propertyIsEnumerable.call(object, symbol)) names.push(symbol);
  return names;
}

/** The keys of an array that are not indexes, which are listed last. */
export function namedKeys(array: unknown[]): PropertyKey[] {
  // Listing the keys makes a string of every index, whereas `inspect` can skip them.
  const brief = { maxArrayLength: 0, depth: 0, customInspect: false, colors: false, compact: 3 };
  if (array.length > LONG_ARRAY && /^\[ \.{3} \d+ more items \]$/.test(inspect(array, brief))) return [];
  const all = enumerableKeys(array);
  let start = all.length;
  while (start > 0 && !isIndex(all[start - 1] as PropertyKey)) start--;
  return all.slice(start);
}

function isIndex(key: PropertyKey): boolean {
  return typeof key === 'string' && String(Number(key) >>> 0) === key;
}
