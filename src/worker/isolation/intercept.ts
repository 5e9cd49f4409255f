import { apply, bare, construct, define, getOwnPropertyDescriptor, RealProxy } from './primordials.ts';

type Callable = (...args: unknown[]) => unknown;
type Around<Self> = (call: () => unknown, args: unknown[], self: Self) => unknown;

/** A proxy keeps the function's name, length and `promisify` form. Nothing happens where this Node lacks the function. */
function trap(object: object, key: string, handler: ProxyHandler<Callable>): void {
  const original = (object as Record<string, unknown>)[key];
  if (typeof original !== 'function') return;
  const proxy = new RealProxy(original as Callable, bare(handler));
  const { writable = true, configurable = true, enumerable } = getOwnPropertyDescriptor(object, key) ?? {};
  // Defined, not assigned: what is a plain property in one version of Node is a getter in the next.
  define(object, key, { value: proxy, writable, configurable, enumerable });
}

export function aroundCall<Self>(object: object, key: string, around: Around<Self>): void {
  trap(object, key, { apply: (target, self: Self, args) => around(() => apply(target, self, args), args, self) });
}

export function afterCall<Result, Self = unknown>(
  object: object,
  key: string,
  observe: (result: Result, args: unknown[], self: Self) => void,
): void {
  trap(object, key, {
    apply(target, self: Self, args) {
      const result = apply(target, self, args) as Result;
      observe(result, args, self);
      return result;
    },
  });
}

export function afterNew<Instance extends object>(
  object: object,
  key: string,
  observe: (made: Instance) => void,
): void {
  trap(object, key, {
    construct(target, args, newTarget) {
      const made = construct(target, args, newTarget) as Instance;
      observe(made);
      return made;
    },
  });
}
