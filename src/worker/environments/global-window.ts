// There is one realm, so the global object itself plays the window: `window === globalThis`, as in a browser.
import { guard } from '../isolation/guard.ts';
import { define, hasOwn, realGlobal } from '../isolation/primordials.ts';
import type { Overlay } from './overlay.ts';

export type LibraryWindow = Record<PropertyKey, unknown>;

const SELF_NAMES = ['window', 'self', 'top', 'parent', 'frames'];

/** Node's stay: the libraries build their own on these, or offer less. */
export const NODE_GLOBALS: readonly string[] = `
  globalThis global process Buffer console undefined NaN Infinity constructor
  setTimeout clearTimeout setInterval clearInterval setImmediate clearImmediate queueMicrotask
  atob btoa structuredClone crypto Crypto TextEncoder TextDecoder ReadableStream WritableStream TransformStream
  performance Performance PerformanceEntry PerformanceObserver PerformanceObserverEntryList
`
  .trim()
  .split(/\s+/);

function forward(
  window: LibraryWindow,
  key: string,
  { enumerable, set, writable }: PropertyDescriptor,
): PropertyDescriptor {
  return {
    enumerable,
    get: () => window[key],
    set(value: unknown) {
      // Tests put stand-ins in place of `location`, `localStorage` and the like, which a browser would not let them.
      const isStandIn = key === 'location' ? typeof value !== 'string' : !set && !writable;
      if (isStandIn) define(realGlobal, key, { value, writable: true, configurable: true, enumerable });
      else window[key] = value;
    },
  };
}

/**
 * Set-up files add `matchMedia` and its like with `Object.defineProperty(window, …)`, which by default cannot be taken
 * back. Every file would then cost a new worker and a new load of the library.
 */
function keepAdditionsConfigurable(overlay: Overlay): void {
  const original = Object.defineProperty;
  function defineProperty(object: object, key: PropertyKey, given?: PropertyDescriptor): object {
    const isAddition = object === realGlobal && given && given.configurable === undefined && !hasOwn(object, key);
    return original(object, key, isAddition ? { ...given, configurable: true } : (given as PropertyDescriptor));
  }
  // A bound function prints as native code, which libraries check before they rely on it.
  overlay.set(Object, 'defineProperty', defineProperty.bind(undefined));
}

/** `isLive` picks the plain values that the library reads back, so that they cannot simply be copied. */
export function exposeWindow(
  window: LibraryWindow,
  overlay: Overlay,
  { keep, isLive }: { keep: readonly string[]; isLive(key: string, value: unknown): boolean },
): void {
  const skipped = new Set([...keep, ...SELF_NAMES]);
  for (const key of Object.getOwnPropertyNames(window)) {
    if (skipped.has(key)) continue;
    const descriptor = Object.getOwnPropertyDescriptor(window, key) as PropertyDescriptor;
    const { value, enumerable } = descriptor as { value: unknown; enumerable: boolean };
    if (value !== undefined && value === Object.getOwnPropertyDescriptor(realGlobal, key)?.value) continue;
    const isCopied = 'value' in descriptor && !isLive(key, value);
    const exposed = isCopied ? { value, writable: true } : forward(window, key, descriptor);
    overlay.define(realGlobal, key, { ...exposed, enumerable: enumerable && !key.startsWith('_') });
  }
  for (const key of SELF_NAMES) overlay.set(realGlobal, key, realGlobal);
  overlay.define(realGlobal, Symbol.toStringTag, { value: 'Window' });
  keepAdditionsConfigurable(overlay);
}

/** For classes that a library shares between its windows, where a test's patch would outlive the file. */
export function guardClasses(window: LibraryWindow, names: RegExp): void {
  for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(window))) {
    if (typeof value === 'function' && names.test(key)) guard(value, key, 0);
  }
}
