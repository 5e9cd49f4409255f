// Gives each request its instance, and evaluates each instance once.
import type { RequestKind } from '../compile/module-code.ts';
import { now } from '../host/originals.ts';
import { projectPath } from '../host/paths.ts';
import { requireFrom, runCommonJs } from './commonjs.ts';
import { evaluateEsModule } from './es-module.ts';
import { namespaceOf, type DefaultRule } from './interop.ts';
import { foreignHook, passesScriptHook } from './module-api.ts';
import { moduleObjectFor } from './module-object.ts';
import { evaluateMock, runningFactory, standInFor } from './stand-ins.ts';
import {
  createInstance,
  hasFile,
  registryOf,
  valueOf,
  type Exports,
  type Instance,
  type Registry,
  type Unit,
} from './state.ts';
import { codeOf, locate, virtualUnit } from './units.ts';
import { valueFor } from './values.ts';

const RealPromise = Promise;

/** What a module that stays loaded has imported stays too, so that there is only ever one copy of it. */
function keep(instance: Instance): void {
  if (instance.lasting || instance.mock || !hasFile(instance.unit)) return;
  instance.lasting = true;
  instance.registry.graph.kept.set(instance.unit, instance);
  instance.needs.forEach(keep);
}

/** The instance of the module itself, whatever is mocked. It may not have been evaluated yet. */
export function actualInstance(registry: Registry, unit: Unit, importer?: Instance, check = false): Instance {
  const { graph } = registry;
  let instance = registry.instances.get(unit) ?? (graph.kept.size > 0 ? graph.kept.get(unit) : undefined);
  if (!instance) {
    registry.used.add(unit);
    instance = createInstance(registry, unit, importer);
    if (hasFile(unit) && !foreignHook(instance)) {
      const { format } = codeOf(graph, unit, (check || registry.renewed) && unit.origin === 'project');
      instance.shape = format === 'esm' ? 'module' : format === 'json' ? 'data' : 'commonjs';
    }
    registry.instances.set(unit, instance);
  }
  if (unit.keep || importer?.lasting) keep(instance);
  return instance;
}

/** An `import` that its own tools would compile to `require` goes through what a test has put in `require`'s place. */
function importsThroughHook({ moduleObject, unit: { code } }: Instance, registry: Registry): boolean {
  if (moduleObject && Object.hasOwn(moduleObject, 'require')) return true;
  return registry.hooks !== undefined && code?.format === 'esm' && code.style === 'commonjs';
}

export function instanceFor(importer: Instance, specifier: string, kind: RequestKind, check = false): Instance {
  const registry = registryOf(importer);
  if (kind === 'import' && !check && importsThroughHook(importer, registry)) {
    const unit = virtualUnit(registry.graph, importer.unit, specifier);
    return { ...createInstance(registry, unit, importer), state: 'done', exports: requireFrom(importer, specifier) };
  }
  return (
    standInFor(registry, importer, specifier, kind) ??
    actualInstance(registry, locate(registry, importer.unit, specifier, kind), importer, check)
  );
}

/** Whether `instance` cannot finish before `other` does. Waiting for it from there would be waiting for ever. */
export function waitsFor(instance: Instance, other: Instance, seen = new Set<Instance>()): boolean {
  if (instance === other) return true;
  if (instance.state !== 'loading' || seen.has(instance)) return false;
  seen.add(instance);
  return instance.needs.some((need) => waitsFor(need, other, seen));
}

function evaluate(instance: Instance): Promise<unknown> | void {
  if (instance.mock) return evaluateMock(instance, instance.mock);
  const { code, run, path } = instance.unit;
  const hook = foreignHook(instance);
  if (hook) hook(moduleObjectFor(instance) as unknown as NodeJS.Module, path);
  else if (!run) valueFor(instance);
  else if (!passesScriptHook(instance)) return;
  else if (code?.format === 'esm') return evaluateEsModule(instance, code.links);
  else runCommonJs(instance, run);
}

function fail(instance: Instance, error: unknown): void {
  const { registry, unit, mock } = instance;
  instance.state = 'failed';
  instance.error = error;
  instance.pending = undefined;
  registry.graph.kept.delete(unit);
  // An ES module fails the same way each time. CommonJS is tried again.
  if (mock) registry.mockInstances.delete(mock);
  else if (instance.shape !== 'module' || registry.graph.settings.moduleMocks === 'jest')
    registry.instances.delete(unit);
}

let timeInImports = 0;

/** Evaluates an instance as far as that can be done at once. Afterwards it is done, `pending`, or part of a cycle. */
export function start(instance: Instance): void {
  if (instance.state === 'failed') throw instance.error;
  if (instance.state !== 'new') return;
  instance.state = 'loading';
  const { host, timings } = instance.registry.graph;
  const [started, outer] = [now(), timeInImports];
  timeInImports = 0;
  try {
    const waiting = instance.lasting && host.lasting ? host.lasting(() => evaluate(instance)) : evaluate(instance);
    if (!waiting) {
      instance.state = 'done';
      return;
    }
    instance.pending = waiting.then(
      () => {
        instance.state = 'done';
        instance.pending = undefined;
      },
      (error) => {
        fail(instance, error);
        throw error;
      },
    );
    // Its importer may fail for another reason first, and never look.
    instance.pending.catch(() => {});
  } catch (error) {
    fail(instance, error);
    throw error;
  } finally {
    const spent = now() - started;
    const { path } = instance.unit;
    if (hasFile(instance.unit)) timings.imports.set(path, (timings.imports.get(path) ?? 0) + spent - timeInImports);
    timeInImports = outer + spent;
  }
}

export function requireInstance(instance: Instance, importer: Instance | undefined): unknown {
  if (instance.state === 'done') return requiredValue(instance);
  importer?.needs.push(instance);
  start(instance);
  if (instance.pending && !(importer && waitsFor(instance, importer))) {
    const name = instance.mock?.specifier ?? projectPath(instance.registry.graph.settings.root, instance.unit.path);
    const cause = instance.mock
      ? "its mock's factory is asynchronous"
      : 'it, or a module that it imports, has top-level await or an asynchronous mock';
    throw Object.assign(new Error(`Cannot require '${name}': ${cause}. Use import instead.`), {
      code: 'ERR_REQUIRE_ASYNC_MODULE',
    });
  }
  return requiredValue(instance);
}

function requiredValue(instance: Instance): unknown {
  const value = valueOf(instance);
  return instance.shape === 'module' && instance.body && 'module.exports' in Object(value)
    ? (value as Exports)['module.exports']
    : value;
}

/** `find` runs after the caller's own code has, as the language has it. */
export function importInstance(registry: Registry, find: () => Instance, rule: DefaultRule): Promise<Exports> {
  const factory = runningFactory();
  const importing = RealPromise.resolve().then(async () => {
    try {
      const instance = find();
      factory?.needs.push(instance);
      start(instance);
      if (instance.pending && !(factory && waitsFor(instance, factory))) await instance.pending;
      return namespaceOf(instance, rule);
    } finally {
      registry.importing.delete(importing);
    }
  });
  registry.importing.add(importing);
  return importing;
}
