import { enumerableKeys, isAsymmetric, isObject, isPattern } from './kinds.ts';

/** `actual` without the properties that the pattern does not ask for, so that a diff shows only what matters. */
export function subsetView(actual: unknown, pattern: unknown, open: unknown[] = []): unknown {
  if (!isObject(actual) || !isObject(pattern) || isAsymmetric(pattern) || open.includes(pattern)) return actual;
  const inner = [...open, pattern];
  if (Array.isArray(actual) && Array.isArray(pattern)) {
    return actual.map((item, i) => subsetView(item, pattern[i], inner));
  }
  if (!isPattern(actual, pattern)) return actual;
  const present = enumerableKeys(pattern).filter((key) => key in actual);
  if (present.length === 0 && enumerableKeys(pattern).length > 0) return actual;
  const view = Object.fromEntries(present.map((key) => [key, subsetView(actual[key], pattern[key], inner)]));
  return Object.setPrototypeOf(view, Object.getPrototypeOf(pattern));
}
