// A thrown or printed value may be a revoked Proxy, or have getters that throw.
import { types } from 'node:util';

export function isObject(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

export function orElse<T>(work: () => T, fallback: T): T {
  try {
    return work();
  } catch {
    return fallback;
  }
}

export function read(value: unknown, key: PropertyKey): unknown {
  return orElse(() => (value as Record<PropertyKey, unknown> | undefined)?.[key], undefined);
}

export function readString(value: unknown, key: PropertyKey): string | undefined {
  const found = read(value, key);
  return typeof found === 'string' ? found : undefined;
}

export function isPlain(value: object): boolean {
  return Object.getPrototypeOf(value) === Object.prototype;
}

export function isError(value: unknown): value is Error {
  return (
    isObject(value) && orElse(() => !isPlain(value) && (value instanceof Error || types.isNativeError(value)), false)
  );
}

export function enumerableKeys(value: object): (string | symbol)[] {
  const symbols = Object.getOwnPropertySymbols(value);
  const keys = Object.keys(value);
  if (symbols.length === 0) return keys;
  return [...keys, ...symbols.filter((key) => Object.prototype.propertyIsEnumerable.call(value, key))];
}

/** Null for an object with no prototype. */
export function className(value: object): string | null {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null ? null : readString(read(prototype, 'constructor'), 'name') || '(anonymous)';
}

export interface AsymmetricMatcher {
  asymmetricMatch(other: unknown): boolean;
}

export function isAsymmetric(value: unknown): value is AsymmetricMatcher {
  return isObject(value) && 'asymmetricMatch' in value && typeof value.asymmetricMatch === 'function';
}
