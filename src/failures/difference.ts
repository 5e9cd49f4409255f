// Finds where two values differ. The verdict was the matcher's; this only has to agree with it well enough to explain.
import { types } from 'node:util';
import { isAsymmetric, isError, isObject, orElse, read } from './reading.ts';
import { atomText, bytesOf, extraKeysOf, HOLE, itemAt, keysOf, kindOf, type Kind } from './shape.ts';

/** `equal` overlooks prototypes, holes and undefined properties; `subset` also what only the received value has. */
export type Mode = 'equal' | 'strict' | 'subset';

export interface Pair {
  expected: unknown;
  received: unknown;
  key?: PropertyKey;
  parent?: Pair;
}

/** Cycles are looked for only after this many steps, so that comparing small values stays cheap. */
const STEPS_BEFORE_MEMO = 100;
/** Members of a Set or Map that are objects are paired by trying them out, at most this many for each. */
const MAX_TRIES = 200;

/** Collections being compared further up. Meeting one again is a cycle. */
const open = new Set<unknown>();

/** The keys to compare, in the order that the received value has them. */
export function sharedKeys(expected: object, received: object, mode: Mode): (string | symbol)[] {
  const list = kindOf(expected) === 'list';
  const keysIn = (value: object): (string | symbol)[] => (list ? extraKeysOf(value as unknown[]) : keysOf(value));
  if (list && mode !== 'strict') return [];
  const [wanted, found] = [keysIn(expected), keysIn(received)];
  if (wanted.length === found.length && wanted.every((key, index) => key === found[index])) return found;
  const all = [...new Set([...found, ...wanted])];
  if (mode !== 'subset') return all;
  const asked = new Set(wanted);
  return all.filter((key) => asked.has(key));
}

export function propertyPair(pair: Pair, key: PropertyKey, mode: Mode): Pair {
  const valueIn = (owner: unknown): unknown => {
    const present =
      mode === 'subset' || isError(owner) ? key in (owner as object) : Object.hasOwn(owner as object, key);
    return present ? read(owner, key) : HOLE;
  };
  return { expected: valueIn(pair.expected), received: valueIn(pair.received), key, parent: pair };
}

export interface Pairing {
  /** Keys of the expected collection, and the received keys that equal them. */
  matched: [expected: unknown, received: unknown][];
  missing: unknown[];
  extra: unknown[];
}

export function pairKeys(expected: unknown, received: unknown, mode: Mode): Pairing {
  const [wanted, found] = [expected, received] as [Set<unknown>, Set<unknown>];
  const pairing: Pairing = { matched: [], missing: [], extra: [] };
  const spare = new Set([...found.keys()].filter((key) => !wanted.has(key)));
  const equalSpare = (key: unknown): unknown => {
    let tries = 0;
    for (const other of spare) {
      if (isSame(key, other, mode)) return other;
      if (++tries > (pairing.missing.length > MAX_TRIES ? 2 : MAX_TRIES)) break;
    }
    return HOLE;
  };
  for (const key of wanted.keys()) {
    const other = found.has(key) ? key : isObject(key) ? equalSpare(key) : HOLE;
    if (other === HOLE) pairing.missing.push(key);
    else pairing.matched.push([key, other]);
    spare.delete(other);
  }
  return { ...pairing, extra: [...spare] };
}

function collectionPairs(pair: Pair, kind: Kind, mode: Mode): Pair[] | false {
  const [expected, received] = [pair.expected, pair.received] as [Map<unknown, unknown>, Map<unknown, unknown>];
  if (expected.size !== received.size) return false;
  if (open.has(expected)) return [];
  open.add(expected);
  try {
    const { matched, missing } = pairKeys(expected, received, mode);
    if (missing.length > 0) return false;
    if (kind === 'set') return [];
    return matched.map(([a, b]) => ({ expected: expected.get(a), received: received.get(b), parent: pair }));
  } finally {
    open.delete(expected);
  }
}

function isSameAtom(expected: object, received: object): boolean {
  if (typeof expected === 'function' || types.isPromise(expected) || types.isWeakMap(expected)) return false;
  return atomText(expected) === atomText(received);
}

/** Whether a difference of prototype counts. A buffer's or an error's always does. */
export function isOtherClass({ expected, received }: Pair, mode: Mode): boolean {
  const counts = mode === 'strict' || isError(expected) || ArrayBuffer.isView(expected);
  return counts && Object.getPrototypeOf(expected) !== Object.getPrototypeOf(received);
}

/** False when the two differ in themselves; otherwise what is left to compare inside them. */
function innerPairs(pair: Pair, mode: Mode): Pair[] | false {
  const { expected, received } = pair;
  if (isAsymmetric(expected)) return expected.asymmetricMatch(received === HOLE ? undefined : received) && [];
  if (!isObject(expected) || !isObject(received)) {
    const absent = (value: unknown): boolean => value === HOLE || value === undefined;
    return (
      (mode === 'equal' || (mode === 'subset' && typeof pair.key === 'number')) &&
      absent(expected) &&
      absent(received) &&
      []
    );
  }
  const kind = kindOf(expected);
  if (isOtherClass(pair, mode) || (kind !== kindOf(received) && !(mode === 'subset' && kind === 'record')))
    return false;
  if (kind === 'atom') return isSameAtom(expected, received) && [];
  if (kind === 'bytes') return bytesOf(expected).equals(bytesOf(received)) && [];
  if (kind === 'map' || kind === 'set') return collectionPairs(pair, kind, mode);
  const properties = sharedKeys(expected, received, mode).map((key) => propertyPair(pair, key, mode));
  if (kind === 'record') return properties;
  const [wanted, found] = [expected, received] as [unknown[], unknown[]];
  if (wanted.length !== found.length) return false;
  const pairs: Pair[] = [];
  for (let key = 0; key < wanted.length; key++) {
    const [a, b] = [itemAt(wanted, key), itemAt(found, key)];
    if (Object.is(a, b)) continue;
    pairs.push({ expected: a, received: b, key, parent: pair });
    // Nothing after two different primitives can be the first difference.
    if (!isObject(a) && typeof a !== 'symbol' && a !== undefined) break;
  }
  return [...pairs, ...properties];
}

/** The first pair of parts that differ, with the way to it. It does not recurse, so depth is no limit. */
export function firstDifference(expected: unknown, received: unknown, mode: Mode): Pair | undefined {
  const pending: Pair[] = [{ expected, received }];
  const seen = new Map<unknown, unknown[]>();
  for (let steps = 0, pair = pending.pop(); pair; pair = pending.pop()) {
    if (Object.is(pair.expected, pair.received)) continue;
    if (seen.get(pair.expected)?.includes(pair.received)) continue;
    const current = pair;
    const inner = orElse(() => innerPairs(current, mode), false);
    if (!inner) return pair;
    // Only what leads on to other objects can be part of a cycle.
    if (++steps > STEPS_BEFORE_MEMO && inner.some((next) => isObject(next.expected))) {
      seen.set(pair.expected, [pair.received, ...(seen.get(pair.expected) ?? []).slice(0, MAX_TRIES)]);
    }
    for (const next of inner.reverse()) pending.push(next);
  }
  return undefined;
}

export function isSame(expected: unknown, received: unknown, mode: Mode): boolean {
  if (Object.is(expected, received)) return true;
  const isPlain = typeof expected === 'string' || typeof expected === 'number';
  return !isPlain && firstDifference(expected, received, mode) === undefined;
}
