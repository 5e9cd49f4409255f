import { ModuleObject, moduleObjectFor } from './module-object.ts';
import { createInstance, hasFile, type Instance, type Registry } from './state.ts';
import { unitOf } from './units.ts';

function createRequireCache(registry: Registry): object {
  // Jest drops writes in silence, and suites that make them pass because they change nothing.
  const isReadOnly = registry.graph.settings.moduleMocks === 'jest';
  const at = (key: string | symbol): Instance | undefined => {
    const unit = typeof key === 'string' ? registry.graph.units.get(key) : undefined;
    return unit && hasFile(unit) ? (registry.instances.get(unit) ?? registry.graph.kept.get(unit)) : undefined;
  };
  const get = (_: object, key: string | symbol): unknown => {
    const instance = at(key);
    return instance && moduleObjectFor(instance);
  };
  const deleteProperty = (_: object, key: string | symbol): true => {
    if (isReadOnly) return true;
    const instance = at(key);
    if (instance) registry.instances.delete(instance.unit);
    registry.renewed = true;
    return true;
  };
  return new Proxy(Object.create(null), {
    get,
    deleteProperty,
    has: (_, key) => at(key) !== undefined,
    ownKeys: () => [...registry.instances.keys()].filter(hasFile).map(({ id }) => id),
    getOwnPropertyDescriptor: (_, key) =>
      at(key) && { value: get(_, key), writable: true, enumerable: true, configurable: true },
    set(_, key, module) {
      if (!module || isReadOnly) return deleteProperty(_, key);
      const unit = unitOf(registry.graph, String(key));
      registry.instances.set(
        unit,
        ModuleObject.instanceOf(module) ?? { ...createInstance(registry, unit, undefined), state: 'done', module },
      );
      return true;
    },
  });
}

/** `require.cache`: deleting an entry has the module evaluated again, and setting one stands in for it. */
export function requireCacheOf(registry: Registry): object {
  return (registry.requireCache ??= createRequireCache(registry));
}
