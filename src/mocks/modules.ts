import type { RequestKind } from '../compile/module-code.ts';
import { callerPath } from '../compile/source-maps.ts';
import { setTimeout } from '../host/originals.ts';
import { activeLoader } from '../modules/active.ts';
import { actualInstance, importInstance, requireInstance } from '../modules/registry.ts';
import { mockInstance, packageMock, runningFactory, setAutomocker } from '../modules/stand-ins.ts';
import { sparesDependencies, type Instance, type Mock, type Registry, type Unit } from '../modules/state.ts';
import { locate, tryLocate, unitOf, virtualUnit } from '../modules/units.ts';
import { MisuseError } from '../protocol/errors.ts';
import { automock } from './automock.ts';
import type { ModuleMockOptions, ModuleMocks } from './module-types.ts';

export type { ModuleMocks };

setAutomocker(automock);

interface Target {
  registry: Registry;
  from: Unit;
  specifier: string;
}

const current = (): Registry => activeLoader().registry();
const isJest = (registry: Registry): boolean => registry.graph.settings.moduleMocks === 'jest';

/** A path is relative to the file that names it. */
function targetOf(specifier: unknown): Target {
  if (typeof specifier !== 'string') {
    throw new MisuseError("A module to mock is named by a string, or by import('./path') written in the call itself.");
  }
  const registry = current();
  const { graph, entry } = registry;
  return { registry, specifier, from: unitOf(graph, callerPath() ?? entry?.path ?? graph.settings.root) };
}

/** A package may give `import` and `require` different files. A mock stands in for both. */
function unitsOf({ registry, from, specifier }: Target, mayBeVirtual: boolean): Unit[] {
  const found = (['import', 'require'] as const).flatMap(
    (kind) => tryLocate(registry.graph, from, specifier, kind) ?? [],
  );
  if (found.length > 0) return found;
  return [mayBeVirtual ? virtualUnit(registry.graph, from, specifier) : locate(registry, from, specifier, 'import')];
}

function register(this: ModuleMocks, path: unknown, second?: unknown, third?: ModuleMockOptions): ModuleMocks {
  const target = targetOf(path);
  const { registry, specifier } = target;
  const factory = typeof second === 'function' ? (second as Mock['factory']) : undefined;
  if (!factory && second != null && typeof second !== 'object') {
    throw new MisuseError(
      `The mock of '${specifier}' needs a factory function or options, and was given a ${typeof second}.`,
    );
  }
  const { spy, virtual } = { ...(factory ? undefined : (second as ModuleMockOptions)), ...third };
  const mock: Mock = { factory, spy, specifier };
  const mayBeVirtual =
    virtual === true || !isJest(registry) || (!factory && packageMock(registry, specifier) !== undefined);
  for (const unit of unitsOf(target, mayBeVirtual)) registry.mocks.set(unit, mock);
  return this;
}

function unregister(this: ModuleMocks, path: unknown): ModuleMocks {
  const target = targetOf(path);
  for (const unit of unitsOf(target, true)) target.registry.mocks.set(unit, null);
  return this;
}

function actual({ registry, from, specifier }: Target, kind: RequestKind): Instance {
  return actualInstance(registry, locate(registry, from, specifier, kind));
}

function mocked({ registry, from, specifier }: Target, kind: RequestKind): Instance {
  const unit = locate(registry, from, specifier, kind);
  const mock = registry.mocks.get(unit) ?? registry.automocks.get(unit) ?? { specifier };
  if (!registry.mocks.get(unit)) registry.automocks.set(unit, mock);
  return mockInstance(registry, unit, mock);
}

async function importWith<T>(find: typeof actual, path: string): Promise<T> {
  const target = targetOf(path);
  const { registry } = target;
  return importInstance(registry, () => find(target, 'import'), registry.graph.settings.defaultImport) as Promise<T>;
}

/** Gives the way back to the modules that there were. */
function isolate(registry: Registry): () => void {
  const { instances, mockInstances } = registry;
  // As in Jest, a mock that was already made is shared, and one made inside is not kept.
  Object.assign(registry, { instances: new Map(), mockInstances: new Map(mockInstances), renewed: true });
  return () => void Object.assign(registry, { instances, mockInstances });
}

function setAutomock(isOn: boolean): (this: ModuleMocks) => ModuleMocks {
  return function () {
    current().automock = isOn;
    return this;
  };
}

export const moduleMocks: ModuleMocks = {
  module: register,
  mock: register,
  doMock: register,
  unstable_mockModule(path, factory, options) {
    register.call(this, path, factory, options);
    const target = targetOf(path);
    for (const unit of unitsOf(target, true)) (target.registry.mocks.get(unit) as Mock).asModule = true;
    return this;
  },
  setMock(path, exports) {
    return register.call(this, path, () => exports);
  },
  unmock: unregister,
  doUnmock: unregister,
  dontMock: unregister,
  deepUnmock: unregister,
  unstable_unmockModule: unregister,
  hoisted(make) {
    if (typeof make !== 'function') throw new MisuseError('hoisted() takes a function, and gives back its result.');
    return make();
  },
  importActual: (path) => importWith(actual, path),
  importMock: (path) => importWith(mocked, path),
  requireActual: <T>(path: string) => requireInstance(actual(targetOf(path), 'require'), runningFactory()) as T,
  requireMock: <T>(path: string) => requireInstance(mocked(targetOf(path), 'require'), undefined) as T,
  createMockFromModule<T>(path: string) {
    const { registry, from, specifier } = targetOf(path);
    const unit = locate(registry, from, specifier, 'require');
    return requireInstance(mockInstance(registry, unit, { specifier, generated: true }), undefined) as T;
  },
  mockObject: (value, options) => automock(value, { spy: options?.spy === true, jest: false }),
  onGenerateMock(change) {
    current().onAutomock.push(change as Registry['onAutomock'][number]);
    return this;
  },
  enableAutomock: setAutomock(true),
  autoMockOn: setAutomock(true),
  disableAutomock: setAutomock(false),
  autoMockOff: setAutomock(false),
  resetModules() {
    const registry = current();
    const spared = sparesDependencies(registry)
      ? [...registry.instances].filter(([unit]) => unit.origin === 'dependency')
      : [];
    registry.instances = new Map(spared);
    registry.renewed = true;
    // Jest runs factories again afterwards. Vitest keeps what they gave.
    if (isJest(registry)) registry.mockInstances = new Map();
    return this;
  },
  isolateModules(work) {
    const leave = isolate(current());
    try {
      work();
    } finally {
      leave();
    }
    return this;
  },
  async isolateModulesAsync(work) {
    const leave = isolate(current());
    try {
      await work();
    } finally {
      leave();
    }
  },
  async dynamicImportSettled() {
    const { importing } = current();
    do {
      await Promise.allSettled(importing);
      await new Promise((resolve) => setTimeout(resolve, 0));
    } while (importing.size > 0);
  },
};
