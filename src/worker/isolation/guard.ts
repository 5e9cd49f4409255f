// Decides how far from a shared object the baseline reaches.
import { EventEmitter } from 'node:events';
import { guardSetting } from './hidden-state.ts';
import { guardListeners } from './listeners.ts';
import {
  apply,
  define,
  enumerableKeys,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  hasOwn,
  isObject,
  ownKeys,
  realGlobal,
  safeMap,
  some,
} from './primordials.ts';
import { acceptProperty, type Baseline, baselineOf, lazyGetters, takeBaseline } from './properties.ts';

type Holder = Record<PropertyKey, unknown>;

const OBJECT_PROTOTYPE = Object.prototype;
const { isArray } = Array;
/** How deep the members of an object have been guarded. A class is often met first as the parent of another. */
const explored = safeMap<object, number>();

function isCapitalised(key: string): boolean {
  return (key[0] as string) >= 'A' && (key[0] as string) <= 'Z';
}

/** In a stream or an agent, Node keeps its working state under these. */
function isWorkingState(key: string | symbol): boolean {
  if (typeof key === 'symbol' || key === 'totalSocketCount') return true;
  return key[0] === '_' && key !== '_write' && key !== '_writev' && key !== '_maxListeners';
}

function ownValue(object: object, key: string): unknown {
  const descriptor = getOwnPropertyDescriptor(object, key);
  return descriptor && hasOwn(descriptor, 'value') ? descriptor.value : undefined;
}

/** A prototype, its class, and all that they inherit from. */
export function guardPrototype(prototype: unknown): void {
  if (!isObject(prototype) || baselineOf(prototype)) return;
  const owner = ownValue(prototype, 'constructor');
  const name = (isObject(owner) && ownValue(owner, 'name')) || 'a built-in';
  takeBaseline(prototype, `${name as string}.prototype`);
  guardPrototype(getPrototypeOf(prototype));
  guard(owner, name as string, 0);
}

/** Reads a getter among a module's exports, as Node does when it loads one, since a setter hides what it is given. */
function guardAccessor(
  object: Holder,
  key: string,
  { get, set }: PropertyDescriptor,
  name: string,
  depth: number,
): void {
  if (!get || getOwnPropertyDescriptor(object, key)?.get !== get) return;
  // A class that is a global too may be costly to load, and is guarded when the global is first read.
  if (isCapitalised(key) && key in realGlobal) return;
  let value: unknown;
  try {
    value = object[key];
  } catch {
    return;
  }
  guardMember(value, key, name, depth - 1);
  if (getOwnPropertyDescriptor(object, key)?.get !== get) return acceptProperty(object, key);
  if (!set) return;
  guardSetting(
    () => apply(get, object, []),
    (old) => apply(set, object, [old]),
  );
}

function guardMember(member: unknown, key: string, owner: string, depth: number): void {
  if (key[0] === '_' || key === 'prototype' || !isObject(member)) return;
  // A plain function matters only where it carries something, as `process.hrtime` does.
  if (typeof member === 'function' && !isCapitalised(key) && enumerableKeys(member).length === 0) return;
  guard(member, owner === 'globalThis' ? key : `${owner}.${key}`, depth);
}

function isInstance(value: object): boolean {
  if (typeof value === 'function' || isArray(value)) return false;
  const parent = getPrototypeOf(value);
  // The console's prototype is an empty object.
  return parent !== null && parent !== OBJECT_PROTOTYPE && hasOwn(parent, 'constructor');
}

function guardItself(value: object, name: string): void {
  if (isInstance(value)) {
    takeBaseline(value, name, isWorkingState);
    explored.set(value, Infinity);
    if (value instanceof EventEmitter) guardListeners(value);
    guard(ownValue(value, 'options'), `${name}.options`, 0);
  } else takeBaseline(value, name);
  if (typeof value === 'function') guardPrototype(ownValue(value, 'prototype'));
  const parent = getPrototypeOf(value);
  if (typeof parent === 'function' && hasOwn(parent, 'prototype'))
    guard(parent, `${ownValue(parent, 'name') as string}`, 0);
  else guardPrototype(parent);
}

/** Takes the baseline of a value, its prototypes, and its members down to `depth`. */
export function guard(value: unknown, name: string, depth: number): void {
  if (!isObject(value)) return;
  if (!baselineOf(value)) guardItself(value, name);
  if (depth <= (explored.get(value) ?? 0)) return;
  explored.set(value, depth);
  const { keys, descriptors } = baselineOf(value) as Baseline;
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    const descriptor = descriptors[i];
    if (typeof key !== 'string' || descriptor === undefined) continue;
    if (hasOwn(descriptor, 'value')) guardMember(descriptor.value, key, name, depth - 1);
    else if (descriptor.enumerable && key[0] !== '_') guardAccessor(value as Holder, key, descriptor, name, depth);
  }
}

/** Leaves a lazy getter unread, and guards its value when something first asks for it. */
function guardOnFirstRead(object: object, key: string, descriptor: PropertyDescriptor, seen: Seen): void {
  let isRead = false;
  function note(value: unknown): void {
    if (isRead) return;
    isRead = true;
    seen(key, value);
  }
  function get(this: unknown): unknown {
    const value: unknown = apply(descriptor.get as () => unknown, this, []);
    // Many of them replace themselves with their value.
    if (!isRead && value !== undefined && ownValue(object, key) === value) acceptProperty(object, key);
    note(value);
    return value;
  }
  lazyGetters.set(get, note);
  // Node's own setter may keep the value out of sight.
  function set(value: unknown): void {
    define(object, key, { value, writable: true, configurable: true, enumerable: descriptor.enumerable });
  }
  define(object, key, { ...descriptor, get, set: descriptor.set && set });
}

type Seen = (key: string, value: unknown) => void;

/** For `globalThis` and `process`, whose getters load parts of Node that most files never use. */
export function guardLazily(
  object: object,
  name: string,
  { shallow, ignored, seen }: { shallow: string[]; ignored: (string | symbol)[]; seen: Seen },
): void {
  const members: [string, unknown][] = [];
  for (const key of ownKeys(object)) {
    if (typeof key !== 'string' || shallow.includes(key)) continue;
    const descriptor = getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
    if (!descriptor.get) members.push([key, descriptor.value]);
    else if (descriptor.configurable) guardOnFirstRead(object, key, descriptor, seen);
  }
  takeBaseline(object, name, (key) => some(ignored, (other) => other === key));
  explored.set(object, Infinity);
  guardPrototype(getPrototypeOf(object));
  for (const [key, value] of members) {
    // In newer versions of Node, looking at a lazy class has loaded it.
    if (typeof value === 'function' && isCapitalised(key)) seen(key, value);
    else guardMember(value, key, name, typeof value === 'function' ? 0 : 1);
  }
}
