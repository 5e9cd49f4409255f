import { isBuiltin } from 'node:module';
import { dirname, resolve as resolvePath } from 'node:path';
import type { ModuleFunction } from '../compile/module-code.ts';
import { isRelative } from '../compile/resolve/resolver.ts';
import { defaultRuleOf } from './interop.ts';
import { extensions, loadThroughHooks } from './module-api.ts';
import { moduleObjectFor, RUNNER, searchPaths } from './module-object.ts';
import { importInstance, instanceFor, requireInstance } from './registry.ts';
import { requireCacheOf } from './require-cache.ts';
import { hasFile, registryOf, type Exports, type Instance } from './state.ts';
import { locate, tryLocate, unitOf } from './units.ts';

export function requirePlainly(importer: Instance, specifier: string): unknown {
  if (typeof specifier !== 'string' || specifier === '') {
    const [code, given] =
      specifier === '' ? ['ERR_INVALID_ARG_VALUE', "''"] : ['ERR_INVALID_ARG_TYPE', typeof specifier];
    throw Object.assign(new TypeError(`require() needs the name of a module, and was given ${given}`), { code });
  }
  return requireInstance(instanceFor(importer, specifier, 'require'), importer);
}

export function requireFrom(importer: Instance, specifier: string): unknown {
  return importer.moduleObject ? importer.moduleObject.require(specifier) : loadThroughHooks(importer, specifier);
}

export function resolveFrom(importer: Instance, specifier: string, options?: { paths?: string[] }): string {
  const registry = registryOf(importer);
  const { graph } = registry;
  const bases = options?.paths?.map((folder) => unitOf(graph, resolvePath(folder, 'module'))) ?? [importer.unit];
  const base = bases.find((from) => tryLocate(graph, from, specifier, 'require')) ?? bases[0] ?? importer.unit;
  const unit = locate(registry, base, specifier, 'require');
  if (unit.origin === 'provided') return graph.source.resolve(specifier, base.path, 'require') ?? specifier;
  return hasFile(unit) ? unit.path : specifier;
}

export function requireFor(instance: Instance): NodeJS.Require {
  const registry = registryOf(instance);
  const { path } = instance.unit;
  const require = (specifier: string): unknown => requireFrom(instance, specifier);
  const resolve = (specifier: string, options?: { paths?: string[] }): string =>
    resolveFrom(instance, specifier, options);
  resolve.paths = (specifier: string): string[] | null => {
    if (isBuiltin(specifier)) return null;
    return isRelative(specifier) ? [dirname(path)] : searchPaths(path);
  };
  // Under Jest the test file is the main module.
  const entry =
    registry.graph.settings.moduleMocks === 'jest' && registry.entry && registry.instances.get(registry.entry);
  require.resolve = resolve;
  require.cache = requireCacheOf(registry);
  require.extensions = extensions;
  require.main = entry ? moduleObjectFor(entry) : RUNNER;
  return require as unknown as NodeJS.Require;
}

export function importFor(instance: Instance): (specifier: unknown) => Promise<Exports> {
  return (specifier) => {
    const find = (): Instance => instanceFor(instance, `${specifier}`, 'import', true);
    return importInstance(registryOf(instance), find, defaultRuleOf(instance));
  };
}

export function runCommonJs(instance: Instance, run: ModuleFunction): void {
  const { path, folder } = instance.unit;
  const module = moduleObjectFor(instance);
  run.call(module.exports, module.exports, requireFor(instance), module, path, folder, { import: importFor(instance) });
}
