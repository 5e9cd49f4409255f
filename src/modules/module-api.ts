// `node:module` as a test file sees it. Tools such as proxyquire and module-alias work by calling and replacing parts
// of Node's CommonJS loader; here those parts lead to this file's registry, and the replacements end with it.
import Module, { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { requireFor, requirePlainly, resolveFrom } from './commonjs.ts';
import { ModuleObject, moduleObjectFor } from './module-object.ts';
import { requireCacheOf } from './require-cache.ts';
import { createInstance, registryOf, type Instance, type Registry } from './state.ts';
import { unitOf } from './units.ts';

export const { extensions } = createRequire(process.execPath);

const NODES_HANDLER = extensions['.js'];

function instanceAt(registry: Registry, path: string): Instance {
  const unit = unitOf(registry.graph, /[\\/]$/.test(path) ? `${path}module` : path);
  return registry.graph.kept.get(unit) ?? registry.instances.get(unit) ?? createInstance(registry, unit, undefined);
}

function createModuleApi(registry: Registry): object {
  const importerOf = (parent?: { filename?: string | null }): Instance =>
    ModuleObject.instanceOf(parent) ?? instanceAt(registry, parent?.filename ?? `${process.cwd()}/`);
  const cache = requireCacheOf(registry);
  const prototype = {
    __proto__: Module.prototype,
    require(this: NodeJS.Module, specifier: string): unknown {
      const importer = ModuleObject.instanceOf(this);
      return importer ? loadThroughHooks(importer, specifier) : Module.prototype.require.call(this, specifier);
    },
  };
  const parts: Record<PropertyKey, unknown> = {
    __proto__: null,
    prototype,
    [Symbol.hasInstance]: (value: unknown) => value instanceof Module,
    createRequire(from: string | URL) {
      // Node checks the argument.
      createRequire(from);
      return requireFor(
        instanceAt(registry, String(from).startsWith('file:') ? fileURLToPath(String(from)) : String(from)),
      );
    },
    _cache: cache,
    _load(specifier: string, parent?: NodeJS.Module) {
      const importer = importerOf(parent);
      const { _resolveFilename: resolve } = registry.hooks ?? {};
      return requirePlainly(
        importer,
        resolve ? resolve.call(face, specifier, moduleObjectFor(importer), false) : specifier,
      );
    },
    _resolveFilename: (specifier: string, parent?: NodeJS.Module, _?: boolean, options?: { paths?: string[] }) =>
      resolveFrom(importerOf(parent), specifier, options),
  };
  const initial = { ...parts };
  let setAside: Registry['instances'] | undefined;

  const face: object = new Proxy(Module, {
    get: (target, key) => (key in parts ? parts[key] : Reflect.get(target, key)),
    set(target, key, value) {
      if (!(key in parts)) return Reflect.set(target, key, value);
      if (key === '_cache') {
        // Another cache means that every module is to be evaluated again, until the first is put back.
        const { instances } = registry;
        registry.instances = value === cache ? (setAside ?? instances) : new Map();
        setAside = value === cache ? undefined : (setAside ?? instances);
        return true;
      }
      parts[key] = value;
      const isHooked = parts._load !== initial._load || parts._resolveFilename !== initial._resolveFilename;
      registry.hooks = isHooked ? (parts as Registry['hooks']) : undefined;
      return true;
    },
  });
  parts.Module = face;
  return face;
}

export function moduleApiOf(registry: Registry): object {
  return (registry.moduleApi ??= createModuleApi(registry));
}

export function loadThroughHooks(importer: Instance, specifier: string): unknown {
  const registry = registryOf(importer);
  if (!registry.hooks || registry.graph.host.provide?.(specifier)) return requirePlainly(importer, specifier);
  return registry.hooks._load.call(registry.moduleApi, specifier, moduleObjectFor(importer), false);
}

/** The hook in `require.extensions` for a kind of file that Evergreen does not compile, such as `.coffee`. */
export function foreignHook({ unit }: Instance): ((module: NodeJS.Module, path: string) => unknown) | undefined {
  return unit.foreignExtension === undefined ? undefined : extensions[unit.foreignExtension];
}

/**
 * Shows a module to a hook on `.js`, which may give it another `require` or other exports. What the hook would compile
 * is not used. Says whether the module is still to be evaluated.
 */
export function passesScriptHook(instance: Instance): boolean {
  if (extensions['.js'] === NODES_HANDLER || !instance.parent) return true;
  const module = moduleObjectFor(instance);
  let reached = false;
  Object.defineProperty(module, '_compile', { get: () => () => void (reached = true), set() {}, configurable: true });
  extensions['.js'](module as unknown as NodeJS.Module, instance.unit.path);
  if (!reached) Object.assign(instance, { module, shape: 'commonjs' });
  return reached;
}
