import type { KeyPath } from './formats/parsed.ts';

const MAX_DEPTH = 100;

/** The first part of a value that cannot be sent to a worker. A cycle shows as nesting without end. */
export function unsendable(
  value: unknown,
  takesBigInt = false,
  keys: KeyPath = [],
): { keys: KeyPath; what: string } | undefined {
  if (typeof value === 'function' || typeof value === 'symbol') return { keys, what: `a ${typeof value}` };
  if (typeof value === 'bigint' && !takesBigInt) return { keys, what: 'a BigInt' };
  if (typeof value !== 'object' || value === null) return undefined;
  if (keys.length >= MAX_DEPTH) return { keys: keys.slice(0, 1), what: `nested more than ${MAX_DEPTH} deep` };
  for (const [key, inner] of Object.entries(value)) {
    const found = unsendable(inner, takesBigInt, [...keys, Array.isArray(value) ? Number(key) : key]);
    if (found) return found;
  }
  return undefined;
}
