// Decides what stands in for a mocked module, and makes it.
import { AsyncLocalStorage } from 'node:async_hooks';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import type { RequestKind } from '../compile/module-code.ts';
import { ancestors } from '../compile/resolve/file-tree.ts';
import { isRelative } from '../compile/resolve/resolver.ts';
import { MisuseError } from '../protocol/errors.ts';
import { namespaceOf } from './interop.ts';
import { actualInstance, importInstance, start, waitsFor } from './registry.ts';
import {
  createInstance,
  isObject,
  sparesDependencies,
  valueOf,
  type Exports,
  type Instance,
  type Mock,
  type Registry,
  type Unit,
} from './state.ts';
import { locate, tryLocate, unitOf } from './units.ts';

type Automocker = (value: unknown, options: { spy: boolean; jest: boolean }) => unknown;

let automocker: Automocker | undefined;

/** Mock functions belong to the worker, which hands in the way to make them. */
export function setAutomocker(make: Automocker): void {
  automocker = make;
}

// A factory may import the module that it stands in for, after any number of awaits. The storage is switched on only
// while one runs, because it slows every promise.
const factories = new AsyncLocalStorage<Instance>();
let factoriesRunning = 0;

export function runningFactory(): Instance | undefined {
  const instance = factoriesRunning > 0 ? factories.getStore() : undefined;
  return instance?.state === 'loading' ? instance : undefined;
}

const isJest = (registry: Registry): boolean => registry.graph.settings.moduleMocks === 'jest';

function mockFile({ graph }: Registry, path: string): Unit | undefined {
  if (!graph.manualMocks.has(path)) {
    const id = graph.source.resolve(path, path, 'import');
    graph.manualMocks.set(path, id?.includes(`${sep}__mocks__${sep}`) ? unitOf(graph, id) : undefined);
  }
  return graph.manualMocks.get(path);
}

/** A package's file in a `__mocks__` folder of one of the roots, or of a folder between the test and the root. */
export function packageMock(registry: Registry, specifier: string): Unit | undefined {
  if (isRelative(specifier) || isAbsolute(specifier)) return undefined;
  const { root, mockRoots } = registry.graph.settings;
  const nearTest = isJest(registry) && registry.entry ? [...ancestors(dirname(registry.entry.path))] : [];
  const folders = [...nearTest.filter((folder) => folder.startsWith(root + sep)), ...mockRoots];
  if (isJest(registry)) folders.push(...mockRoots.map((folder) => join(folder, 'src')));
  for (const folder of folders) {
    const unit = mockFile(registry, join(folder, '__mocks__', specifier.replace(/^node:/, '')));
    if (unit) return unit;
  }
  return undefined;
}

function manualMock(registry: Registry, unit: Unit, specifier: string): Unit | undefined {
  const beside = (name: string): Unit | undefined => mockFile(registry, join(dirname(unit.path), '__mocks__', name));
  const name = basename(unit.path);
  const own = unit.origin === 'project' ? (beside(name) ?? beside(name.replace(/\.\w+$/, ''))) : undefined;
  return own ?? packageMock(registry, specifier);
}

/** The instance of a mock, not yet evaluated. */
export function mockInstance(registry: Registry, unit: Unit, mock: Mock, importer?: Instance): Instance {
  const manual = mock.factory || mock.spy || mock.generated ? undefined : manualMock(registry, unit, mock.specifier);
  // A `__mocks__` file may import the module that it stands in for.
  if (manual) return actualInstance(registry, manual === importer?.unit ? unit : manual, importer);
  let instance = registry.mockInstances.get(mock);
  if (!instance) registry.mockInstances.set(mock, (instance = { ...createInstance(registry, unit, importer), mock }));
  return instance;
}

/** Under Jest, a package with a `__mocks__` file is mocked without being asked; with `automock`, everything is. */
function unaskedMock(
  registry: Registry,
  importer: Instance,
  unit: Unit | undefined,
  specifier: string,
): Unit | Mock | undefined {
  if (unit && unit.origin !== 'project' && unit.origin !== 'dependency') return undefined;
  const { packageMocks } = registry;
  if (specifier[0] !== '.' && !packageMocks.has(specifier))
    packageMocks.set(specifier, packageMock(registry, specifier));
  const manual = packageMocks.get(specifier);
  if (manual && manual !== importer.unit && unit?.origin !== 'project') return manual;
  if (
    !unit ||
    !registry.automock ||
    registry.generating > 0 ||
    importer.unit.origin === 'dependency' ||
    unit.path.endsWith('.json')
  )
    return undefined;
  const mock = registry.automocks.get(unit) ?? { specifier };
  registry.automocks.set(unit, mock);
  return mock;
}

export function standInFor(
  registry: Registry,
  importer: Instance,
  specifier: string,
  kind: RequestKind,
): Instance | undefined {
  const jest = isJest(registry);
  if ((registry.mocks.size === 0 && !jest) || importer.lasting) return undefined;
  if (importer.unit.origin === 'dependency' && sparesDependencies(registry)) return undefined;
  const found = tryLocate(registry.graph, importer.unit, specifier, kind);
  const asked = found && registry.mocks.get(found);
  const unasked = jest && asked === undefined ? unaskedMock(registry, importer, found, specifier) : undefined;
  if (unasked && 'edges' in unasked) return actualInstance(registry, unasked, importer);
  const unit = found ?? locate(registry, importer.unit, specifier, kind);
  const mock = unasked ?? registry.mocks.get(unit);
  if (!mock) return undefined;
  const instance = mockInstance(registry, unit, mock, importer);
  // Asked for by something that its own factory is loading, a mock gives way to the original.
  const isCircular =
    instance.mock &&
    instance.state === 'loading' &&
    (!instance.pending || waitsFor(instance, runningFactory() ?? importer));
  return isCircular && unit.origin !== 'virtual' ? actualInstance(registry, unit, importer) : instance;
}

/** Reading a name that the factory left out is nearly always a mistake, and is said to be one. */
function guarded(exports: Exports, { specifier }: Mock): Exports {
  return new Proxy(exports, {
    get(target, key) {
      if (key === '__esModule') return true;
      if (
        key in target ||
        typeof key === 'symbol' ||
        /^(?:then|toJSON|asymmetricMatch|\$\$typeof|nodeType|tagName|_isMockFunction|@@.*)$/.test(key)
      )
        return target[key];
      throw new MisuseError(
        `The mock of '${specifier}' has no export named '${key}'. Return it from the factory, or spread \`await importOriginal()\` to keep the rest.`,
      );
    },
  });
}

function acceptFactoryResult(instance: Instance, mock: Mock, result: unknown): void {
  if (typeof result !== 'object' || result === null || Array.isArray(result)) {
    throw new MisuseError(
      `The factory for '${mock.specifier}' must return an object of exports. For a default export, return { default: … }.`,
    );
  }
  instance.shape = 'module';
  instance.exports = guarded(result as Exports, mock);
  // `require` gets the default alone where that is all there is, and may look for names that are not there.
  const names = Object.keys(result);
  const isCommonJs = instance.unit.origin !== 'project' || /\.c?js(?:on)?$/.test(instance.unit.path);
  instance.module = {
    exports: isCommonJs && names.length === 1 && names[0] === 'default' ? (result as Exports).default : result,
  };
}

function runFactory(instance: Instance, mock: Mock, factory: NonNullable<Mock['factory']>): Promise<unknown> | void {
  const { registry, unit } = instance;
  if (isJest(registry) && !mock.asModule) return void (instance.exports = (factory as () => unknown)());
  const importOriginal = (): Promise<Exports> =>
    importInstance(registry, () => actualInstance(registry, unit), registry.graph.settings.defaultImport);
  const leave = (): void => void (--factoriesRunning === 0 && factories.disable());
  let waiting: Promise<unknown> | undefined;
  factoriesRunning++;
  try {
    const result = factories.run(instance, factory, importOriginal);
    if (!(result instanceof Promise)) return acceptFactoryResult(instance, mock, result);
    return (waiting = result.finally(leave).then((value) => acceptFactoryResult(instance, mock, value)));
  } finally {
    if (!waiting) leave();
  }
}

/** Jest evaluates the original apart, so that what it does on loading leaves no trace on the test's modules. */
function originalFor({ registry, unit }: Instance): Instance {
  const { instances, mockInstances } = registry;
  if (isJest(registry))
    Object.assign(registry, {
      instances: new Map(),
      mockInstances: new Map([...mockInstances].filter(([, { state }]) => state === 'loading')),
    });
  registry.generating++;
  try {
    const original = actualInstance(registry, unit);
    start(original);
    return original;
  } finally {
    registry.generating--;
    Object.assign(registry, { instances, mockInstances });
  }
}

function generate(instance: Instance, mock: Mock): Promise<unknown> | void {
  const { registry, unit } = instance;
  const original = originalFor(instance);
  instance.needs.push(original);
  const finish = (): void => {
    if (!automocker) throw new MisuseError(`Cannot automock '${mock.specifier}' outside a test file.`);
    const value = original.shape === 'module' ? namespaceOf(original, 'node') : valueOf(original);
    const made = automocker(value, { spy: mock.spy === true, jest: isJest(registry) });
    if (original.shape === 'module' && isObject(made))
      Object.defineProperty(made, '__esModule', { value: true, configurable: true });
    instance.shape = original.shape;
    instance.exports = registry.onAutomock.reduce((current, change) => change(unit.path, current), made);
  };
  return original.pending && !waitsFor(original, instance) ? original.pending.then(finish) : finish();
}

export function evaluateMock(instance: Instance, mock: Mock): Promise<unknown> | void {
  return mock.factory ? runFactory(instance, mock, mock.factory) : generate(instance, mock);
}
