// Modules that are not evaluated by Evergreen: data, Node's own, and those left to Node.
import { createRequire } from 'node:module';

import { types } from 'node:util';
import { startTool } from '../compile/tools.ts';
import { parseJson } from '../host/originals.ts';
import { moduleApiOf } from './module-api.ts';
import { moduleObjectFor } from './module-object.ts';
import { registryOf, type Instance } from './state.ts';

const nodeRequire = createRequire(process.execPath);

/** Has every class name that it is asked for. */
function cssModule(hash: string): object {
  const scoped = (name: string): string => (hash ? `_${name}_${hash}` : name);
  const isClass = (key: string | symbol): boolean =>
    typeof key === 'string' && key !== '__esModule' && key !== 'then' && !(key in Object.prototype);
  return new Proxy({}, { get: (target, key) => (isClass(key) ? scoped(key as string) : Reflect.get(target, key)) });
}

export function valueFor(instance: Instance): void {
  const { unit } = instance;
  const { host } = instance.registry.graph;
  if (unit.origin === 'provided') instance.exports = host.provide?.(unit.id);
  else if (unit.origin === 'builtin')
    instance.exports = unit.id === 'node:module' ? moduleApiOf(registryOf(instance)) : nodeRequire(unit.id);
  else if (unit.code?.format === 'json') moduleObjectFor(instance).exports = parseJson(unit.code.code);
  else if (unit.code?.format === 'css-module') instance.exports = cssModule(unit.code.code);
  else if (unit.code?.format === 'external') {
    const value = nodeRequire.cache[unit.path] ? nodeRequire(unit.path) : startTool(() => nodeRequire(unit.path));
    host.onProgress?.();
    // A real namespace cannot be spied on.
    if (types.isModuleNamespaceObject(value)) instance.shape = 'module';
    instance.exports = instance.shape === 'module' ? { ...(value as object) } : value;
  } else throw new Error(`Cannot find module '${unit.id}': it exists only as a mock`);
}
