// Decides how far from a shared object the baseline reaches.
import { EventEmitter } from 'node:events';
import { guardSetting } from './hidden-state.ts';
import { guardListeners } from './listeners.ts';
import {
  apply,
  define,
  each,
  enumerableKeys,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  hasOwn,
  isObject,
  ownKeys,
  realGlobal,
} from './primordials.ts';
import { acceptProperty, hasBaseline, takeBaseline } from './properties.ts';

type Holder = Record<PropertyKey, unknown>;

const OBJECT_PROTOTYPE = Object.prototype;
const { isArray } = Array;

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
  if (!isObject(prototype) || hasBaseline(prototype)) return;
  const owner = ownValue(prototype, 'constructor');
  const name = (isObject(owner) && ownValue(owner, 'name')) || 'a built-in';
  takeBaseline(prototype, `${name as string}.prototype`);
  guardPrototype(getPrototypeOf(prototype));
  guard(owner, name as string, 0);
}

/** Reads the getters of a module's exports, as Node does when it loads one, since a setter hides what it is given. */
function guardAccessor(object: Holder, key: string, name: string, depth: number): void {
  const descriptor = getOwnPropertyDescriptor(object, key);
  if (!descriptor || hasOwn(descriptor, 'value') || !descriptor.get) return;
  // A class that is a global too may be costly to load, and is guarded when the global is first read.
  if (isCapitalised(key) && (descriptor.set ? key in realGlobal : true)) return;
  let value: unknown;
  try {
    value = object[key];
  } catch {
    return;
  }
  guard(value, `${name}.${key}`, depth - 1);
  const { get, set } = descriptor;
  if (!set || ownValue(object, key) !== undefined) return;
  guardSetting(
    () => apply(get, object, []),
    (old) => apply(set, object, [old]),
  );
}

function guardMember(member: unknown, key: string | symbol, owner: string, depth: number): void {
  if (typeof key !== 'string' || key[0] === '_' || !isObject(member) || hasBaseline(member)) return;
  // A plain function matters only where it carries something, as `process.hrtime` does.
  if (typeof member === 'function' && !isCapitalised(key) && enumerableKeys(member).length === 0) return;
  guard(member, owner === 'globalThis' ? key : `${owner}.${key}`, depth);
}

/** Takes the baseline of a value, its prototypes, and its members down to `depth`. */
export function guard(value: unknown, name: string, depth: number): void {
  if (!isObject(value) || hasBaseline(value)) return;
  const parent = getPrototypeOf(value);
  const isPlain = parent === null || parent === OBJECT_PROTOTYPE || getPrototypeOf(parent) === OBJECT_PROTOTYPE;
  const isInstance = typeof value !== 'function' && !isArray(value) && (!isPlain || value instanceof EventEmitter);
  if (isInstance) {
    takeBaseline(value, name, isWorkingState);
    if (value instanceof EventEmitter) guardListeners(value);
    guard(ownValue(value, 'options'), `${name}.options`, 0);
  } else {
    // Registered before its getters are read, in case one of them leads back here.
    const { keys, descriptors } = takeBaseline(value, name);
    for (let i = 0; depth > 0 && i < keys.length; i++) {
      const key = keys[i] as string;
      const descriptor = descriptors[i] as PropertyDescriptor;
      if (!hasOwn(descriptor, 'value') && descriptor.enumerable && typeof key === 'string' && key[0] !== '_') {
        guardAccessor(value as Holder, key, name, depth);
        acceptProperty(value, key);
      }
      if (key !== 'prototype') guardMember((descriptors[i] as PropertyDescriptor).value, key, name, depth - 1);
    }
  }
  if (typeof value === 'function') guardPrototype(ownValue(value, 'prototype'));
  if (typeof parent === 'function') guard(parent, `the parent of ${name}`, 0);
  else guardPrototype(parent);
}

/** Leaves a lazy getter unread, and guards its value when something first asks for it. */
function guardOnFirstRead(object: object, key: string, descriptor: PropertyDescriptor, seen: Seen): void {
  let isRead = false;
  function get(this: unknown): unknown {
    const value: unknown = apply(descriptor.get as () => unknown, this, []);
    if (isRead) return value;
    isRead = true;
    // Many of them replace themselves with their value.
    if (value !== undefined && ownValue(object, key) === value) acceptProperty(object, key);
    seen(key, value);
    return value;
  }
  // Node's own setter may keep the value out of sight.
  function set(value: unknown): void {
    define(object, key, { value, writable: true, configurable: true, enumerable: descriptor.enumerable });
  }
  define(object, key, { ...descriptor, get, set: descriptor.set && set });
}

type Seen = (key: string, value: unknown) => void;

/** For `globalThis` and `process`, whose getters load parts of Node that most files never use. */
export function guardLazily(object: object, name: string, options: { skip: string[]; seen: Seen }): void {
  const members: [string, unknown][] = [];
  for (const key of ownKeys(object)) {
    if (typeof key !== 'string' || options.skip.includes(key)) continue;
    const descriptor = getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
    if (!descriptor.get) members.push([key, descriptor.value]);
    else if (descriptor.configurable) guardOnFirstRead(object, key, descriptor, options.seen);
  }
  takeBaseline(
    object,
    name,
    (key) => key === '_events' || key === '_eventsCount' || key === 'ppid' || key === FETCH_DISPATCHER,
  );
  guardPrototype(getPrototypeOf(object));
  each(members, ([key, value]) => guardMember(value, key, name, typeof value === 'function' ? 0 : 1));
}

/** Node's `fetch` defines it for good, so it has a clean-up of its own. */
export const FETCH_DISPATCHER = Symbol.for('undici.globalDispatcher.1');
