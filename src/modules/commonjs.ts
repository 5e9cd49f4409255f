import Module from 'node:module';
import { dirname, join } from 'node:path';
import type { ModuleFunction } from '../compile/module-code.ts';
import { packageFolders } from '../compile/resolve/node-rules.ts';
import { isRelative } from '../compile/resolve/resolver.ts';
import { defaultRuleOf } from './interop.ts';
import { hasFile, importInstance, instanceFor, requireInstance } from './registry.ts';
import { createInstance, registryOf, type Exports, type Instance, type Registry } from './state.ts';
import { locate, tryLocate, unitOf } from './units.ts';

const { extensions, main: runner } = Module.createRequire(process.execPath);

/** The `module` object. What few modules read is worked out on demand. */
class CommonJsModule {
  id: string;
  filename: string;
  exports: unknown = {};
  readonly #instance: Instance;
  #changed: Partial<Record<'parent' | 'paths' | 'children' | 'loaded', unknown>> | undefined;

  constructor(instance: Instance) {
    this.#instance = instance;
    this.id = this.filename = instance.unit.path;
  }

  get path(): string {
    return dirname(this.filename);
  }

  require(specifier: string): unknown {
    return requireFrom(this.#instance, specifier);
  }

  static {
    const facts = {
      // Some modules take having no parent to mean that they were run as a program.
      parent: ({ parent }: Instance) => (parent ? moduleObjectFor(parent) : runner),
      paths: ({ unit }: Instance) => [...packageFolders(dirname(unit.path), ['node_modules'])],
      children: ({ needs }: Instance) => needs.filter(({ unit }) => hasFile(unit)).map(moduleObjectFor),
      loaded: ({ state }: Instance) => state === 'done',
    };
    for (const key of Object.keys(facts) as (keyof typeof facts)[]) {
      Object.defineProperty(this.prototype, key, {
        configurable: true,
        get(this: CommonJsModule) {
          if (key === 'paths') (this.#changed ??= {}).paths ??= facts.paths(this.#instance);
          return this.#changed && key in this.#changed ? this.#changed[key] : facts[key](this.#instance);
        },
        set(this: CommonJsModule, value: unknown) {
          (this.#changed ??= {})[key] = value;
        },
      });
    }
    Object.setPrototypeOf(this.prototype, Module.prototype);
    Object.defineProperty(this.prototype, 'constructor', { value: Module });
  }
}

const faces = new WeakMap<Instance, CommonJsModule>();

/** An ES module has one too, for `module.parent` and `require.cache`, but its exports are not taken from it. */
export function moduleObjectFor(instance: Instance): { exports: unknown } {
  if (instance.module) return instance.module;
  if (instance.shape !== 'module' && instance.exports === undefined)
    return (instance.module = new CommonJsModule(instance));
  if (!faces.has(instance))
    faces.set(instance, Object.assign(new CommonJsModule(instance), { exports: instance.exports }));
  return faces.get(instance) as CommonJsModule;
}

function requireFrom(importer: Instance, specifier: string): unknown {
  if (typeof specifier !== 'string' || specifier === '') {
    const code = specifier === '' ? 'ERR_INVALID_ARG_VALUE' : 'ERR_INVALID_ARG_TYPE';
    throw Object.assign(
      new TypeError(
        `require() needs the name of a module, and was given ${specifier === '' ? "''" : typeof specifier}`,
      ),
      { code },
    );
  }
  return requireInstance(instanceFor(importer, specifier, 'require'), importer);
}

/** `require.cache`: deleting an entry has the module evaluated again, and setting one stands in for it. */
function cacheOf(registry: Registry): object {
  const at = (key: string | symbol): Instance | undefined => {
    const unit = typeof key === 'string' ? registry.graph.units.get(key) : undefined;
    return unit && hasFile(unit) ? (registry.instances.get(unit) ?? registry.graph.kept.get(unit)) : undefined;
  };
  const get = (_: object, key: string | symbol): unknown => {
    const instance = at(key);
    return instance && moduleObjectFor(instance);
  };
  return new Proxy(Object.create(null), {
    get,
    has: (_, key) => at(key) !== undefined,
    ownKeys: () => [...registry.instances.keys()].filter(hasFile).map(({ id }) => id),
    getOwnPropertyDescriptor: (_, key) =>
      at(key) && { value: get(_, key), writable: true, enumerable: true, configurable: true },
    deleteProperty(_, key) {
      const instance = at(key);
      if (instance) registry.instances.delete(instance.unit);
      registry.renewed = true;
      return true;
    },
    set(_, key, module) {
      const unit = unitOf(registry.graph, String(key));
      if (module) registry.instances.set(unit, { ...createInstance(registry, unit, undefined), state: 'done', module });
      else registry.instances.delete(unit);
      return true;
    },
  });
}

function resolveFrom(importer: Instance, specifier: string, options?: { paths?: string[] }): string {
  const registry = registryOf(importer);
  const { graph } = registry;
  const bases = options?.paths?.map((folder) => unitOf(graph, join(folder, 'module'))) ?? [importer.unit];
  const base = bases.find((from) => tryLocate(graph, from, specifier, 'require')) ?? bases[0] ?? importer.unit;
  const unit = locate(registry, base, specifier, 'require');
  if (unit.origin === 'provided') return graph.source.resolve(specifier, base.path, 'require') ?? specifier;
  return hasFile(unit) ? unit.path : specifier;
}

export function requireFor(instance: Instance): NodeJS.Require {
  const registry = registryOf(instance);
  const require = (specifier: string): unknown => requireFrom(instance, specifier);
  const resolve = (specifier: string, options?: { paths?: string[] }): string =>
    resolveFrom(instance, specifier, options);
  resolve.paths = (specifier: string): string[] | null => {
    const folder = dirname(instance.unit.path);
    return Module.isBuiltin(specifier)
      ? null
      : isRelative(specifier)
        ? [folder]
        : [...packageFolders(folder, ['node_modules'])];
  };
  // Under Jest the test file is the main module. Under the others it is the runner.
  const entry =
    registry.graph.settings.moduleMocks === 'jest' && registry.entry && registry.instances.get(registry.entry);
  require.resolve = resolve;
  require.cache = registry.requireCache ??= cacheOf(registry);
  require.extensions = extensions;
  require.main = entry ? moduleObjectFor(entry) : runner;
  return require as unknown as NodeJS.Require;
}

export function importFor(instance: Instance): (specifier: unknown) => Promise<Exports> {
  return (specifier) =>
    importInstance(
      registryOf(instance),
      () => instanceFor(instance, `${specifier}`, 'import', true),
      defaultRuleOf(instance),
    );
}

export function evaluateCommonJs(instance: Instance): void {
  const { path, run } = instance.unit;
  const module = moduleObjectFor(instance);
  const runtime = { import: importFor(instance) };
  (run as ModuleFunction).call(
    module.exports,
    module.exports,
    requireFor(instance),
    module,
    path,
    dirname(path),
    runtime,
  );
}
