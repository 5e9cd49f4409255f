// Builds a value of the same shape as another, with a mock in place of each function.
import { promisify } from 'node:util';
import { createMock, isMockFunction } from './function.ts';

type Members = Record<PropertyKey, unknown>;
type Callable = (this: unknown, ...args: unknown[]) => unknown;

export interface AutomockOptions {
  /** Functions keep their behaviour, and other values stay as they are. */
  spy: boolean;
  /** Jest empties regular expressions, and leaves out accessors. */
  jest: boolean;
}

const BUILT_IN_PROTOTYPES = new Set<unknown>([null, Object.prototype, Function.prototype, RegExp.prototype]);
const FUNCTION_OWN = new Set<PropertyKey>(['arguments', 'caller', 'callee', 'length', 'name', 'prototype']);

const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** Own and inherited members, the nearest of each name. */
function membersOf(value: object): Map<PropertyKey, PropertyDescriptor> {
  const members = new Map<PropertyKey, PropertyDescriptor>();
  for (let owner = value; !BUILT_IN_PROTOTYPES.has(owner); owner = Object.getPrototypeOf(owner)) {
    for (const key of Reflect.ownKeys(owner)) {
      const isPlumbing = typeof value === 'function' ? FUNCTION_OWN.has(key) || key === Symbol.toStringTag : false;
      if (!isPlumbing && !members.has(key))
        members.set(key, Object.getOwnPropertyDescriptor(owner, key) as PropertyDescriptor);
    }
  }
  return members;
}

/** Each instance records its own calls, and passes them on to the prototype's mock, which sees those of all. */
function giveOwnMethods(instance: Members, prototype: Members): void {
  for (const key of Reflect.ownKeys(prototype)) {
    const shared: unknown = Object.getOwnPropertyDescriptor(prototype, key)?.value;
    if (key === 'constructor' || !isMockFunction(shared) || instance[key] !== shared) continue;
    const original = function (this: unknown, ...args: unknown[]): unknown {
      return (prototype[key] as Callable).apply(this, args);
    };
    Reflect.defineProperty(instance, key, {
      value: createMock({ name: shared.name, original }),
      writable: true,
      configurable: true,
    });
  }
}

export function automock<T>(original: T, { spy, jest }: AutomockOptions): T {
  const made = new Map<unknown, unknown>();

  function fill(target: object, source: object): void {
    // Compiled ES modules export through getters.
    const isModule =
      tagOf(source) === 'Module' || Object.getOwnPropertyDescriptor(source, '__esModule')?.value === true;
    for (const [key, { get, set, value, enumerable }] of membersOf(source)) {
      const isMockApi = typeof target === 'function' && key in target && (target as unknown as Members)[key] !== value;
      if (key === 'constructor' || isMockApi || key === promisify.custom) continue;
      const define = (descriptor: PropertyDescriptor): boolean =>
        Reflect.defineProperty(target, key, { ...descriptor, enumerable, configurable: true });
      if (!get && !set) define({ value: mockOf(value), writable: true });
      else if (isModule || (!jest && key === 'promises')) define({ value: mockOf(read(source, key)), writable: true });
      else if (spy) define({ get, set });
      else if (!jest) define({ get: get && (() => undefined), set: set && (() => {}) });
    }
  }

  function read(source: object, key: PropertyKey): unknown {
    try {
      return (source as Members)[key];
    } catch {
      // Not initialised yet, in a cycle.
      return undefined;
    }
  }

  function mockFunction(source: Callable): unknown {
    const mock = createMock({
      name: source.name,
      original: spy ? source : undefined,
      onConstruct: (instance) => giveOwnMethods(instance as Members, mock.prototype),
    });
    made.set(source, mock);
    if (typeof source.prototype === 'object' && source.prototype !== null) {
      if (spy) mock.prototype = Object.create(source.prototype);
      made.set(source.prototype, mock.prototype);
      fill(mock.prototype, source.prototype);
    }
    fill(mock, source);
    return mock;
  }

  function mockOf(value: unknown): unknown {
    if ((typeof value !== 'object' && typeof value !== 'function') || value === null) return value;
    if (made.has(value)) return made.get(value);
    if (typeof value === 'function') return isMockFunction(value) ? value : mockFunction(value as Callable);
    const tag = tagOf(value);
    if (tag === 'Array') return spy ? (value as unknown[]).map(mockOf) : [];
    if (tag !== 'Object' && tag !== 'Module') return jest && tag === 'RegExp' ? new RegExp('') : value;
    const copy = spy ? Object.create(Object.getPrototypeOf(value)) : {};
    made.set(value, copy);
    fill(copy, value);
    return copy;
  }

  return mockOf(original) as T;
}
