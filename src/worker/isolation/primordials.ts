// Code that runs before the built-ins are repaired cannot trust them. It uses these, counted loops, and no spread.

export const {
  apply,
  construct,
  deleteProperty,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  isExtensible,
  ownKeys,
  setPrototypeOf,
} = Reflect;
export const { is, hasOwn, keys: enumerableKeys } = Object;
export const RealPromise: PromiseConstructor = Promise;
export const RealProxy: ProxyConstructor = Proxy;
export const realGlobal = globalThis as unknown as Record<PropertyKey, unknown>;
export const realProcess: NodeJS.Process = process;

const { defineProperty } = Reflect;
const RealMap = Map;
const MAP_METHODS = Object.getOwnPropertyDescriptors(Map.prototype);
const { defineProperties } = Object;

/** Cuts off the prototype, so that nothing added to `Object.prototype` shows through. */
export function bare<T extends object>(object: T): T {
  setPrototypeOf(object, null);
  return object;
}

const SAFE_MAP_PROTOTYPE = defineProperties(bare({}), MAP_METHODS as PropertyDescriptorMap);

export function safeMap<K, V>(): Map<K, V> {
  const map = new RealMap<K, V>();
  setPrototypeOf(map, SAFE_MAP_PROTOTYPE);
  return map;
}

export function define(object: object, key: PropertyKey, descriptor: PropertyDescriptor): boolean {
  return defineProperty(object, key, bare({ ...descriptor }));
}

export function append<T>(list: T[], item: T): void {
  list[list.length] = item;
}

export function each<T>(list: readonly T[], visit: (item: T) => void): void {
  for (let i = 0; i < list.length; i++) visit(list[i] as T);
}

export function some<T>(list: readonly T[], test: (item: T) => boolean): boolean {
  for (let i = 0; i < list.length; i++) if (test(list[i] as T)) return true;
  return false;
}

export function filter<T>(list: readonly T[], test: (item: T) => boolean): T[] {
  const kept: T[] = [];
  for (let i = 0; i < list.length; i++) if (test(list[i] as T)) kept[kept.length] = list[i] as T;
  return kept;
}

export function isObject(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}
