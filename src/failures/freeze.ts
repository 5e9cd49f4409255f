import { types } from 'node:util';

const MAX_ENTRIES = 5000;
const MAX_DEPTH = 20;

/** A copy could not stand in for an object whose methods may read private fields or internal slots. */
function isCopyable(value: object): boolean {
  if (value === process.env || value === globalThis) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return true;
  const special = [Symbol.iterator, Symbol.toStringTag, Symbol.for('nodejs.util.inspect.custom'), 'asymmetricMatch'];
  if ([...special, 'toJSON', 'nodeType'].some((key) => key in value)) return false;
  return Object.prototype.toString.call(value) === '[object Object]' && value.toString === Object.prototype.toString;
}

/**
 * Makes a function that copies values as they are now, before a `finally` or the rest of a test changes them. It runs
 * none of the user's code, and what is one object stays one. Past its limits it keeps the original.
 */
export function freeze(): (value: unknown) => unknown {
  const copies = new Map<object, unknown>();
  let room = MAX_ENTRIES;

  function copyCollection(value: Map<unknown, unknown> | Set<unknown>, depth: number): unknown {
    if (value.size > room) return value;
    room -= value.size;
    const result = types.isMap(value) ? new Map() : new Set();
    copies.set(value, result);
    value.forEach((item, key) => {
      if (result instanceof Map) result.set(copy(key, depth), copy(item, depth));
      else result.add(copy(item, depth));
    });
    return result;
  }

  function copyProperties(value: object, depth: number): unknown {
    if (Array.isArray(value) && value.length > room) return value;
    const keys = Reflect.ownKeys(value);
    if (keys.length > room) return value;
    const properties = keys.map((key) => [key, Object.getOwnPropertyDescriptor(value, key) ?? {}] as const);
    if (properties.some(([, property]) => !('value' in property))) return value;
    room -= keys.length;
    const result = Array.isArray(value) ? [] : (Object.create(Object.getPrototypeOf(value)) as object);
    copies.set(value, result);
    for (const [key, property] of properties) {
      Object.defineProperty(result, key, { ...property, value: copy(property.value, depth) });
    }
    return result;
  }

  function copy(value: unknown, depth: number): unknown {
    if (typeof value !== 'object' || value === null || types.isProxy(value)) return value;
    if (copies.has(value)) return copies.get(value);
    copies.set(value, value);
    if (depth >= MAX_DEPTH || types.isModuleNamespaceObject(value)) return value;
    const prototype: unknown = Object.getPrototypeOf(value);
    if ((types.isMap(value) && prototype === Map.prototype) || (types.isSet(value) && prototype === Set.prototype)) {
      return copyCollection(value as Set<unknown>, depth + 1);
    }
    const copyable = Array.isArray(value) ? prototype === Array.prototype : isCopyable(value);
    return copyable ? copyProperties(value, depth + 1) : value;
  }

  return (value) => copy(value, 0);
}
