import { exportChanged } from '../modules/namespace.ts';
import { createMock, isMockFunction } from './function.ts';
import { state } from './state.ts';
import { mockStyle } from './styles.ts';
import type { Mock, Mockable, MockInstance, ReplacedProperty } from './types.ts';

type Holder = Record<PropertyKey, unknown>;

/** What each spy puts back. */
const spies = new WeakMap<object, () => void>();

function findProperty(caller: string, object: unknown, key: PropertyKey): PropertyDescriptor {
  if (Object(object) !== object) throw new TypeError(`${caller} needs an object, but got ${String(object)}`);
  for (let owner = object; owner !== null; owner = Object.getPrototypeOf(owner)) {
    const descriptor = Object.getOwnPropertyDescriptor(owner, key);
    if (descriptor) return descriptor;
  }
  // A Proxy may have a value that it does not describe.
  const value = (object as Holder)[key];
  if (value !== undefined) return { value, writable: true, enumerable: true, configurable: true };
  throw new TypeError(`${caller} cannot replace ${String(key)}: the object has no such property`);
}

/** Redefines a property until the function that it returns is called, or all mocks are restored. */
function replace(object: object, key: PropertyKey, descriptor: PropertyDescriptor): () => void {
  const own = Object.getOwnPropertyDescriptor(object, key);
  const before = 'value' in descriptor ? (object as Holder)[key] : undefined;
  const defined = Reflect.defineProperty(object, key, { ...descriptor, configurable: own?.configurable ?? true });
  if (!defined) throw new TypeError(`${String(key)} cannot be replaced: it is read-only, or its object is frozen`);
  // A Proxy may take a value only by assignment.
  const assigned = 'value' in descriptor && !Object.is((object as Holder)[key], descriptor.value);
  if (assigned) Reflect.set(object, key, descriptor.value);
  exportChanged(object, key);

  function restore(): void {
    if (!state.restorers.delete(restore)) return;
    if (assigned) Reflect.set(object, key, before);
    if (own) Reflect.defineProperty(object, key, own);
    else Reflect.deleteProperty(object, key);
    exportChanged(object, key);
  }
  state.restorers.add(restore);
  return restore;
}

export function spyOn(object: object, key: PropertyKey, access?: 'get' | 'set'): MockInstance {
  const found = findProperty('spyOn', object, key);
  const { enumerable, get, set } = found;
  const isData = !get && !set;
  let value: unknown = found.value;
  const accessors = isData ? { get: () => value, set: (given: unknown) => void (value = given) } : { get, set };
  const original = access ? (accessors[access] ?? (() => {})) : (object as Holder)[key];
  if (typeof original !== 'function') {
    const instead = "Use spyOn(object, key, 'get') or replaceProperty";
    throw new TypeError(
      `spyOn cannot replace ${String(key)}: it is of type ${typeof original}, not a function. ${instead}.`,
    );
  }
  const { names, secondSpy } = mockStyle();
  if (isMockFunction(original) && secondSpy === 'reuse') return original;
  const removeEarlier = secondSpy === 'succeed' ? spies.get(original) : undefined;
  if (removeEarlier) {
    spies.delete(original);
    removeEarlier();
    const inherited = (original as Mock).getMockImplementation();
    const successor = spyOn(object, key, access);
    return inherited ? successor.mockImplementation(inherited) : successor;
  }

  const name = names === 'plain' ? undefined : original.name || String(key);
  const spy = createMock({ name, original: original as Mockable, restore: () => restore() });
  const descriptor = access
    ? { ...accessors, [access]: spy }
    : isData
      ? { ...found, value: spy }
      : { value: spy, writable: true };
  const restore = replace(object, key, { enumerable, ...descriptor });
  spies.set(spy, restore);
  return spy;
}

export function replaceProperty<T extends object, K extends keyof T>(
  object: T,
  key: K,
  value: T[K],
): ReplacedProperty<T[K]> {
  const found = findProperty('replaceProperty', object, key);
  if (found.get || found.set || typeof found.value === 'function') {
    throw new TypeError(`replaceProperty cannot replace ${String(key)}: it is a function or an accessor. Use spyOn.`);
  }
  const replaced: ReplacedProperty<T[K]> = {
    restore: replace(object, key, { ...found, value }),
    replaceValue(next) {
      Object.defineProperty(object, key, { ...found, value: next });
      exportChanged(object, key);
      return replaced;
    },
  };
  return replaced;
}

/** Newest first, so that a property that was replaced twice ends as it began. */
export function restoreSpies(): void {
  for (const restore of [...state.restorers].reverse()) restore();
}
