// Compilers are loaded and called in the middle of tests, and read `fs`, `JSON` and `process` like any library.
import fs from 'node:fs';
import path from 'node:path';

const { getOwnPropertyDescriptor, defineProperty, deleteProperty } = Reflect;

const PARTS: [object, string[]][] = [
  [fs, ['readFileSync', 'existsSync', 'statSync', 'lstatSync', 'realpathSync', 'openSync', 'readSync', 'closeSync']],
  [fs, ['fstatSync', 'writeFileSync', 'writeSync', 'unlinkSync']],
  [path, ['join', 'resolve', 'dirname', 'basename', 'extname', 'relative', 'isAbsolute']],
  [JSON, ['parse', 'stringify']],
  [process, ['platform', 'arch', 'cwd', 'version', 'versions']],
  [globalThis, ['process', 'JSON', 'Buffer', 'Uint8Array', 'ArrayBuffer', 'TextEncoder', 'TextDecoder', 'URL']],
  [globalThis, ['Map', 'Set', 'WeakMap', 'WeakSet', 'Promise', 'Symbol', 'Reflect', 'Proxy', 'BigInt', 'Atomics']],
];

const originals = PARTS.flatMap(([object, keys]) =>
  keys.map((key) => ({ object, key, real: getOwnPropertyDescriptor(object, key) })),
);

let inside = false;

/** Runs synchronous work with the parts of Node that tests commonly replace put back for its duration. */
export function withRealHost<T>(work: () => T): T {
  if (inside) return work();
  const undo: (() => void)[] = [];
  for (const { object, key, real } of originals) {
    const found = getOwnPropertyDescriptor(object, key);
    if (!real || (found && found.value === real.value && found.get === real.get)) continue;
    defineProperty(object, key, real);
    undo.push(() => (found ? defineProperty(object, key, found) : deleteProperty(object, key)));
  }
  inside = true;
  try {
    return work();
  } finally {
    inside = false;
    for (const step of undo) step();
  }
}
