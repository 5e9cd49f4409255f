import Module, { createRequire } from 'node:module';
import { performance } from 'node:perf_hooks';
import { realGlobal } from '../isolation/primordials.ts';
import type { LibraryWindow } from './global-window.ts';
import { findConversions } from './jsdom-internals.ts';
import { loadLibrary } from './library.ts';

export interface VirtualConsole {
  on(event: string, listener: (...args: unknown[]) => void): void;
  /** Named `sendTo` until version 27. */
  forwardTo?(console: object): void;
  sendTo?(console: object): void;
}

export interface JsdomLibrary {
  JSDOM: new (html: string, options: object) => { window: LibraryWindow };
  VirtualConsole: new () => VirtualConsole;
  CookieJar: new () => object;
  /** Until version 28. */
  ResourceLoader?: new (options: object) => object;
}

interface Compiling {
  _compile(source: string, path: string, ...rest: unknown[]): unknown;
  clocks?: object;
}

export const TIMER_NAMES = ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] as const;
const SCHEDULERS = [...TIMER_NAMES, 'setImmediate', 'clearImmediate', 'queueMicrotask'] as const;
type Timers = Record<(typeof SCHEDULERS)[number], (...args: unknown[]) => unknown>;

const libraries = new Map<string, JsdomLibrary>();
let timers = realGlobal as Timers;
let hasOwnClocks = false;

const clocks = {
  ...Object.fromEntries(SCHEDULERS.map((name) => [name, (...args: unknown[]) => timers[name](...args)])),
  performance,
};

/** Under Jest, jsdom lives outside the tests' realm, so fake timers and spies do not see its own timers. */
export function setJsdomTimers(source: object): void {
  timers = source as Timers;
}

/** False where something else had loaded jsdom first, so that it reads the clocks from the global object. */
export function jsdomHasOwnClocks(): boolean {
  return hasOwnClocks;
}

/** Declared at the end of the module, which leaves its positions and its `use strict` as they are. */
function withClocks(source: string): string {
  const names = Object.keys(clocks).filter(
    (name) => source.includes(name) && !new RegExp(`^(?:const|let|function) [^=(]*\\b${name}\\b`, 'm').test(source),
  );
  return names.length === 0 ? source : `${source}\n;var { ${names.join(', ')} } = module.clocks;`;
}

function requireWithClocks(entry: string): JsdomLibrary {
  const prototype = Module.prototype as unknown as Compiling;
  const compile = prototype._compile;
  prototype._compile = function (source, path, ...rest) {
    if (!/[\\/]jsdom[\\/]lib[\\/]/.test(path)) return compile.call(this, source, path, ...rest);
    hasOwnClocks = true;
    this.clocks = clocks;
    return compile.call(this, withClocks(source), path, ...rest);
  };
  try {
    return createRequire(entry)(entry) as JsdomLibrary;
  } finally {
    prototype._compile = compile;
  }
}

export function loadJsdom(entry: string): JsdomLibrary {
  const known = libraries.get(entry);
  if (known) return known;
  const library = loadLibrary('jsdom', entry, () => requireWithClocks(entry));
  findConversions(entry);
  libraries.set(entry, library);
  return library;
}
