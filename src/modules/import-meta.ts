import { isAbsolute } from 'node:path';
import { pathToFileURL, URL } from 'node:url';
import { splitId } from '../compile/module-code.ts';
import { isRelative } from '../compile/resolve/resolver.ts';
import type { GlobOptions } from './import-glob.ts';
import { registryOf, type Exports, type Instance, type Unit } from './state.ts';
import { locate, tryLocate } from './units.ts';

const FLAGS = new Set<string | symbol>(['DEV', 'PROD', 'SSR']);

function defaults(): Record<string | symbol, unknown> {
  const PROD = process.env.NODE_ENV === 'production';
  return { BASE_URL: '/', MODE: 'test', DEV: !PROD, PROD, SSR: !('document' in globalThis), __proto__: null };
}

/** `process.env` with Vite's own values underneath, three of which are booleans. */
const env = new Proxy(
  {},
  {
    get(_, key) {
      const value = typeof key === 'string' ? process.env[key] : undefined;
      if (value === undefined) return defaults()[key];
      return FLAGS.has(key) ? !['', '0', 'false'].includes(value) : value;
    },
    set: (_, key, value) => Reflect.set(process.env, key, FLAGS.has(key) ? (value ? '1' : '') : value),
    deleteProperty: (_, key) => Reflect.deleteProperty(process.env, key),
    has: (_, key) => key in process.env || key in defaults(),
    ownKeys: () => Object.keys({ ...defaults(), ...process.env }),
    getOwnPropertyDescriptor: (_, key): PropertyDescriptor | undefined =>
      key in env ? { value: Reflect.get(env, key), writable: true, enumerable: true, configurable: true } : undefined,
  },
);

function urlOf({ id }: Unit): string {
  const [path, query] = splitId(id);
  return isAbsolute(path) ? pathToFileURL(path).href + query : id;
}

export function importMetaFor(instance: Instance): object {
  const { unit } = instance;
  const url = urlOf(unit);
  return {
    __proto__: null,
    dirname: unit.folder,
    env,
    filename: unit.path,
    glob: (patterns: string | string[], options?: GlobOptions) =>
      (require('./import-glob.ts') as typeof import('./import-glob.ts')).importGlob(instance, patterns, options),
    get jest(): unknown {
      const { settings, host } = instance.registry.graph;
      return settings.moduleMocks === 'jest'
        ? (host.provide?.('@jest/globals') as Exports | undefined)?.jest
        : undefined;
    },
    resolve(specifier: string): string {
      const registry = registryOf(instance);
      const asWritten = isRelative(specifier) || /^(?:\/|[a-z]+:)/.test(specifier);
      // Node gives a URL for a path whether or not a file is there.
      if (asWritten && (specifier.endsWith('/') || !tryLocate(registry.graph, unit, specifier, 'import')))
        return new URL(specifier, url).href;
      return urlOf(locate(registry, unit, specifier, 'import'));
    },
    url,
    get vitest(): unknown {
      const { entry, graph } = instance.registry;
      return graph.settings.moduleMocks === 'vitest' && entry === unit ? graph.host.provide?.('vitest') : undefined;
    },
  };
}
