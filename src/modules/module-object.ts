import Module from 'node:module';
import { dirname } from 'node:path';
import { functionOf } from '../compile/module-code.ts';
import { packageFolders } from '../compile/resolve/node-rules.ts';
import { runCommonJs } from './commonjs.ts';
import { loadThroughHooks, moduleApiOf } from './module-api.ts';
import { hasFile, registryOf, type Instance } from './state.ts';

/** Evergreen's own entry, which is the main module here as Mocha's or Vitest's is there. */
export const RUNNER = Module.createRequire(process.execPath).main;

export const searchPaths = (path: string): string[] => [...packageFolders(dirname(path), ['node_modules'])];

const FACTS = {
  // Some modules take having no parent to mean that they were run as a program.
  parent: ({ parent }: Instance) => (parent ? moduleObjectFor(parent) : RUNNER),
  paths: ({ unit }: Instance) => searchPaths(unit.path),
  path: ({ unit }: Instance) => dirname(unit.path),
  children: ({ needs }: Instance) => needs.filter(({ unit }) => hasFile(unit)).map(moduleObjectFor),
  loaded: ({ state }: Instance) => state === 'done',
  constructor: (instance: Instance) => moduleApiOf(registryOf(instance)),
};

/** CommonJS's `module`. What few modules read is worked out on demand. */
export class ModuleObject {
  id: string;
  filename: string;
  exports: unknown = {};
  readonly #instance: Instance;

  constructor(instance: Instance) {
    this.#instance = instance;
    this.id = this.filename = instance.unit.path;
  }

  require(specifier: string): unknown {
    // The file may have replaced `Module.prototype.require`.
    const api = registryOf(this.#instance).moduleApi as typeof Module | undefined;
    return api ? api.prototype.require.call(this, specifier) : loadThroughHooks(this.#instance, specifier);
  }

  /** How a `require.extensions` hook runs the code that it has made. */
  _compile(code: string): void {
    runCommonJs(this.#instance, functionOf({ format: 'commonjs', code, path: this.filename, source: null }));
  }

  static instanceOf(value: unknown): Instance | undefined {
    return typeof value === 'object' && value !== null && #instance in value ? value.#instance : undefined;
  }

  static {
    for (const [key, fact] of Object.entries(FACTS)) {
      const settle = (module: object, value: unknown): unknown => {
        Object.defineProperty(module, key, { value, writable: true, enumerable: true, configurable: true });
        return value;
      };
      Object.defineProperty(this.prototype, key, {
        configurable: true,
        get(this: ModuleObject) {
          const instance = ModuleObject.instanceOf(this);
          const value = instance && fact(instance);
          // Modules add to `paths`.
          return key === 'paths' ? settle(this, value) : value;
        },
        set(this: ModuleObject, value: unknown) {
          settle(this, value);
        },
      });
    }
    Object.setPrototypeOf(this.prototype, Module.prototype);
  }
}

/** An ES module has one too, for `module.parent` and `require.cache`, but its exports are not taken from it. */
export function moduleObjectFor(instance: Instance): ModuleObject {
  if (!instance.moduleObject) {
    instance.moduleObject = new ModuleObject(instance);
    if (instance.module) instance.moduleObject.exports = instance.module.exports;
    else if (instance.shape === 'module' || instance.exports !== undefined)
      instance.moduleObject.exports = instance.exports;
    else instance.module = instance.moduleObject;
  }
  return instance.moduleObject;
}
