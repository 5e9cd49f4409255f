import { join } from 'node:path';
import { compileFunction } from 'node:vm';
import { DIST_DIR } from '../host/installation.ts';
import { readText } from '../host/text.ts';

/** A DOM environment replaces these, and chai needs two that belong together. */
const NODE_GLOBALS = { Event, EventTarget };

const compiled = new Map<string, (...args: unknown[]) => void>();

/** A new copy of a library that keeps state, so that nothing one test file does to it reaches the next. */
export function freshLibrary(name: 'chai' | 'fake-timers'): unknown {
  let evaluate = compiled.get(name);
  if (evaluate === undefined) {
    const filename = join(DIST_DIR, `${name}.js`);
    const parameters = ['module', 'require', ...Object.keys(NODE_GLOBALS)];
    evaluate = compileFunction(readText(filename), parameters, { filename }) as (...args: unknown[]) => void;
    compiled.set(name, evaluate);
  }
  const module = { exports: {} };
  evaluate(module, process.getBuiltinModule, ...Object.values(NODE_GLOBALS));
  return module.exports;
}
