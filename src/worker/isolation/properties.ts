// The baseline: every own property of every shared object, as descriptors, so that no getter is called.
import {
  append,
  define,
  deleteProperty,
  each,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  hasOwn,
  is,
  isExtensible,
  ownKeys,
  safeMap,
  setPrototypeOf,
  some,
} from './primordials.ts';

type Key = string | symbol;
type Descriptor = PropertyDescriptor | undefined;

export interface Baseline {
  object: object;
  name: string;
  prototype: object | null;
  extensible: boolean;
  keys: Key[];
  /** In step with `keys`. Undefined for a key that should not be there, or that is ignored. */
  descriptors: Descriptor[];
  /** Keys that hold working state, which is not a test's doing. */
  ignores: ((key: Key) => boolean) | undefined;
}

interface Change {
  baseline: Baseline;
  key: Key;
  was: Descriptor;
  now: Descriptor;
}

const baselines: Baseline[] = [];
const byObject = safeMap<object, Baseline>();

/** What to call when a value takes a lazy getter's place in the baseline. */
export const lazyGetters = safeMap<unknown, (value: unknown) => void>();

export function baselineOf(object: object): Baseline | undefined {
  return byObject.get(object);
}

export function takeBaseline(object: object, name: string, ignores?: Baseline['ignores']): void {
  const keys = ownKeys(object);
  const descriptors: Descriptor[] = [];
  for (let i = 0; i < keys.length; i++) {
    descriptors[i] = ignores?.(keys[i] as Key) ? undefined : getOwnPropertyDescriptor(object, keys[i] as Key);
  }
  const prototype = getPrototypeOf(object);
  const baseline = { object, name, prototype, extensible: isExtensible(object), keys, descriptors, ignores };
  append(baselines, baseline);
  byObject.set(object, baseline);
}

function indexOfKey(keys: Key[], key: Key): number {
  for (let i = 0; i < keys.length; i++) if (keys[i] === key) return i;
  return -1;
}

/** Makes what the property is now the state to go back to. */
export function acceptProperty(object: object, key: Key): void {
  const baseline = byObject.get(object);
  if (!baseline) return;
  const found = indexOfKey(baseline.keys, key);
  const index = found < 0 ? baseline.keys.length : found;
  baseline.keys[index] = key;
  const was = baseline.descriptors[index];
  const now = getOwnPropertyDescriptor(object, key);
  baseline.descriptors[index] = now;
  if (was && now && hasOwn(now, 'value')) lazyGetters.get(was.get)?.(now.value);
}

function same(a: Descriptor, b: Descriptor): boolean {
  if (a === undefined || b === undefined) return a === b;
  return (
    is(a.value, b.value) &&
    a.writable === b.writable &&
    a.enumerable === b.enumerable &&
    a.configurable === b.configurable &&
    (hasOwn(a, 'value') || (a.get === b.get && a.set === b.set))
  );
}

function findChanges(baseline: Baseline, changes: Change[]): void {
  const { object, keys, descriptors, ignores } = baseline;
  let present = 0;
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i] as Key;
    const was = descriptors[i];
    if (was === undefined && ignores?.(key)) {
      if (hasOwn(object, key)) present++;
      continue;
    }
    if (was !== undefined && !was.configurable && was.writable !== true) {
      // The language forbids any change to it.
      present++;
      continue;
    }
    const now = getOwnPropertyDescriptor(object, key);
    if (now !== undefined) present++;
    if (!same(was, now)) append(changes, { baseline, key, was, now });
  }
  const current = ownKeys(object);
  // New keys are mostly at the end, and the count says when all have been found.
  for (let i = current.length - 1; i >= 0 && present < current.length; i--) {
    const key = current[i] as Key;
    if (indexOfKey(keys, key) >= 0) continue;
    present++;
    if (!ignores?.(key)) append(changes, { baseline, key, was: undefined, now: getOwnPropertyDescriptor(object, key) });
  }
}

function allChanges(): Change[] {
  const changes: Change[] = [];
  for (let i = 0; i < baselines.length; i++) findChanges(baselines[i] as Baseline, changes);
  return changes;
}

/** Returns a function that accepts whatever has changed since this call, and nothing that had changed before. */
export function markProperties(): () => void {
  const before = allChanges();
  return () =>
    each(allChanges(), ({ baseline, key, now }) => {
      const isOld = some(before, (old) => old.baseline === baseline && old.key === key && same(old.now, now));
      if (!isOld) acceptProperty(baseline.object, key);
    });
}

function undo({ baseline: { object }, key, was, now }: Change): boolean {
  if (was === undefined) return deleteProperty(object, key);
  // Some of Node's properties, such as `process.title`, look like data and act only on assignment.
  if (now && hasOwn(now, 'value') && now.writable && hasOwn(was, 'value')) {
    (object as Record<Key, unknown>)[key] = was.value;
    if (same(was, getOwnPropertyDescriptor(object, key))) return true;
  }
  return define(object, key, was);
}

/** Puts everything back. Gives the objects that had changed, and the first thing that could not be undone. */
export function restoreProperties(): { changed: object[]; stuck: string | null } {
  const changed: object[] = [];
  let stuck: string | null = null;
  each(baselines, ({ object, name, prototype, extensible }) => {
    if (extensible && !isExtensible(object)) stuck ??= `${name} was frozen, sealed or closed to new properties`;
    if (getPrototypeOf(object) !== prototype) setPrototypeOf(object, prototype);
  });
  each(allChanges(), (change) => {
    const { baseline, key } = change;
    append(changed, baseline.object);
    if (undo(change)) return;
    stuck ??= `${baseline.name}${typeof key === 'string' ? `.${key}` : `[${key.description}]`} is not configurable`;
  });
  return { changed, stuck };
}
