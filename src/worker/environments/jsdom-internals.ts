// Each jsdom object is a wrapper round an implementation. Until version 29 the two find each other through symbols,
// and after it through private fields, which only one of its modules can read.
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { realGlobal } from '../isolation/primordials.ts';
import type { LibraryWindow } from './global-window.ts';
import type { Overlay } from './overlay.ts';

type Conversions = Record<string, ((value: unknown, ...rest: unknown[]) => unknown) | undefined>;

const TO_IMPLEMENTATION = ['tryImplForWrapper', 'implForWrapperWithInterface', 'requireImplForWrapper'];
let conversions: Conversions | undefined;

export function findConversions(entry: string): void {
  const modules = Object.entries(createRequire(entry).cache).filter(([path]) => path.startsWith(dirname(entry)));
  const found = modules.find(([, module]) => Object.hasOwn(Object(module?.exports), 'requireImplForWrapper'));
  conversions = (found?.[1]?.exports as Conversions | undefined) ?? conversions;
}

function symbolNamed(object: object, name: string): symbol | undefined {
  return Object.getOwnPropertySymbols(object).find(({ description }) => description === name);
}

export function implementationOf<T = LibraryWindow>(wrapper: unknown): T {
  const symbol = symbolNamed(wrapper as object, 'impl');
  const implementation = symbol ? (wrapper as LibraryWindow)[symbol] : conversions?.implForWrapper?.(wrapper);
  if (!implementation)
    throw new Error('This version of jsdom is not supported: its objects are not built as expected.');
  return implementation as T;
}

function convertGlobalAsWindow(window: LibraryWindow, table: Conversions, overlay: Overlay): void {
  for (const key of TO_IMPLEMENTATION) {
    const convert = table[key];
    if (!convert) continue;
    overlay.set(table, key, (value: unknown, ...rest: unknown[]) =>
      convert(value === realGlobal ? window : value, ...rest),
    );
  }
  const { tryWrapperForImpl } = table;
  overlay.set(table, 'tryWrapperForImpl', (implementation: unknown) => {
    const wrapper = tryWrapperForImpl?.(implementation);
    return wrapper === window ? realGlobal : wrapper;
  });
}

/** Makes jsdom give out the global object wherever it would give its window, and accept it in return. */
export function standInForWindow(window: LibraryWindow, overlay: Overlay): void {
  const implementation = implementationOf(window);
  const implementationKey = symbolNamed(window, 'impl');
  if (!implementationKey) return convertGlobalAsWindow(window, conversions as Conversions, overlay);
  overlay.define(realGlobal, implementationKey, { value: implementation });
  overlay.define(window, symbolNamed(implementation, 'wrapper') as symbol, { value: realGlobal });
  for (const key of ['_globalProxy', '_top', '_parent']) overlay.set(window, key, realGlobal);
}
