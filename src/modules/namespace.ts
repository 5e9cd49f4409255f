// An ES module's exports are plain data properties. A change to one is pushed to the modules that re-export it.
import { isObject, valueOf, type Exports, type Follower, type Instance, type ModuleBody } from './state.ts';

const { defineProperty, getOwnPropertyDescriptor } = Reflect;
const { keys } = Object;

/** The instances that are re-exported from. A `WeakMap` of them would carry each file's modules into the old heap. */
let followed: Instance[] = [];

export function forgetFollowers(): void {
  followed = followed.filter(({ lasting }) => lasting);
  for (const source of followed) source.followers = source.followers?.filter(({ instance }) => instance.lasting);
}

export function exportsOf(instance: Instance): Exports {
  const value = instance.shape === 'module' ? instance.exports : valueOf(instance);
  return isObject(value) ? value : Object(value ?? {});
}

/** The first `export *` of `instance` that leads to a module with `name` of its own. */
function starFor(instance: Instance, name: string, path: Instance[] = []): Instance | undefined {
  return instance.stars?.find((star) => {
    if (!(name in exportsOf(star)) || star === instance || path.includes(star)) return false;
    return !star.stars || star.body?.own?.has(name) || starFor(star, name, [...path, instance]) !== undefined;
  });
}

function takesFrom(instance: Instance, source: Instance, name: string): boolean {
  return name !== 'default' && !instance.body?.own?.has(name) && starFor(instance, name) === source;
}

function notify(source: Instance, name: string, value: unknown, seen: Follower[] = []): void {
  for (const follower of source.followers ?? []) {
    const { instance } = follower;
    const applies = follower.name === undefined ? takesFrom(instance, source, name) : follower.name === name;
    // Re-exports may form a cycle.
    if (!applies || seen.includes(follower)) continue;
    const as = follower.as ?? name;
    (instance.exports as Exports)[as] = value;
    if (instance.followers) notify(instance, as, value, [...seen, follower]);
  }
}

export function setExport(instance: Instance, name: string, value: unknown): void {
  (instance.exports as Exports)[name] = value;
  if (instance.followers) notify(instance, name, value);
}

/** To be called after a spy has replaced or restored `object[key]`. Does nothing unless that is re-exported. */
export function exportChanged(object: object, key: PropertyKey): void {
  const instance = followed.find((source) => exportsOf(source) === object || source.view?.namespace === object);
  if (instance && typeof key === 'string') notify(instance, key, (object as Exports)[key]);
}

function follow(source: Instance, follower: Follower): void {
  if (source.followers) return void source.followers.push(follower);
  source.followers = [follower];
  followed.push(source);
}

/** Gives `instance` a name that the source may not have initialised yet, or may compute at each read. */
function copyCarefully(instance: Instance, as: string, from: Exports, name: string): void {
  if (!getOwnPropertyDescriptor(from, name)?.get) return setExport(instance, as, name in from ? from[name] : undefined);
  (instance.body as ModuleBody).lazy = true;
  defineLazily(instance.exports as Exports, as, () => from[name]);
  // Those that took everything from this module before it had the name take it now.
  for (const { instance: next, name: only } of instance.followers ?? []) {
    if (only === undefined && !(as in exportsOf(next)) && takesFrom(next, instance, as))
      copyCarefully(next, as, from, name);
  }
}

/** An accessor that becomes a data property when it is first assigned. */
export function defineLazily(object: Exports, name: string, get: () => unknown): void {
  const set = (value: unknown): void =>
    void defineProperty(object, name, { value, writable: true, enumerable: true, configurable: true });
  defineProperty(object, name, { get, set, enumerable: true, configurable: true });
}

/** A finished ES module outside any cycle: all its exports are data, and it will gain no more. */
const isSettled = ({ state, body }: Instance): boolean => state === 'done' && body?.linkedAhead === false && !body.lazy;

/** `export { name as as } from`. `from` is the object that holds the name. */
export function forward(instance: Instance, source: Instance, from: Exports, name: string, as: string): void {
  if (!isSettled(source)) copyCarefully(instance, as, from, name);
  else if (name in from) setExport(instance, as, from[name]);
  // Only a type has that name.
  else delete (instance.exports as Exports)[as];
  follow(source, { instance, name, as });
}

/** `export * from`. With `strict`, a name that two sources give differently is given by neither. */
export function forwardAll(instance: Instance, source: Instance, strict: boolean): void {
  const target = instance.exports as Exports;
  const from = exportsOf(source);
  const body = instance.body as ModuleBody;
  const own = (body.own ??= new Set(keys(target)));
  const settled = isSettled(source);
  (instance.stars ??= []).push(source);
  for (const name of keys(from)) {
    if (name === 'default' || name === '__esModule') continue;
    if (!(name in target)) {
      if (own.size > 0 && own.has(name)) continue;
      if (settled) setExport(instance, name, from[name]);
      else copyCarefully(instance, name, from, name);
    } else if (strict && settled && !own.has(name) && !body.lazy && !Object.is(target[name], from[name])) {
      own.add(name);
      delete target[name];
    }
  }
  follow(source, { instance });
}

/** Node lists exports by name. Those from `export *` arrive out of order, and are sorted when someone can tell. */
export function sortExports(instance: Instance): void {
  const namespace = instance.exports as Exports;
  const names = keys(namespace);
  if (names.every((name, index) => index === 0 || (names[index - 1] as string) < name)) return;
  for (const name of names.sort()) {
    const descriptor = getOwnPropertyDescriptor(namespace, name) as PropertyDescriptor;
    if (Reflect.deleteProperty(namespace, name)) defineProperty(namespace, name, descriptor);
  }
}
