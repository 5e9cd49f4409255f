// Each jsdom object is a wrapper round an implementation, and the two find each other through private symbols.
import type { LibraryWindow } from './global-window.ts';

export function symbolNamed(object: object, name: 'impl' | 'wrapper'): symbol {
  const symbol = Object.getOwnPropertySymbols(object).find(({ description }) => description === name);
  if (!symbol) throw new Error('This version of jsdom is not supported: its objects are not built as expected.');
  return symbol;
}

export function implementationOf<T = LibraryWindow>(wrapper: unknown): T {
  return (wrapper as LibraryWindow)[symbolNamed(wrapper as object, 'impl')] as T;
}
