// What lasts for a worker (a graph of units) and what lasts for one test file (a registry of instances).
import type { CompileHost } from '../compile/disk-source.ts';
import type { ModuleCode, ModuleFunction, ModuleSource, RequestKind } from '../compile/module-code.ts';
import type { ModuleSettings } from '../protocol/settings.ts';
import type { ModuleObject } from './module-object.ts';

export type Exports = Record<PropertyKey, unknown>;

export interface LoaderHost extends CompileHost {
  /** Asked first for each bare specifier. Gives the exports of a module that Evergreen itself supplies. */
  provide?(specifier: string): object | undefined;
}

/** A module as found and compiled. */
export interface Unit {
  id: string;
  path: string;
  folder: string;
  /** Its extension, unless that is one that Evergreen or Node always handles. */
  foreignExtension: string | undefined;
  /** `virtual` has no file behind it, only a mock. */
  origin: 'project' | 'dependency' | 'builtin' | 'provided' | 'virtual';
  code: ModuleCode | undefined;
  run: ModuleFunction | undefined;
  volatile: boolean;
  keep: boolean;
  /** Where each specifier led. */
  edges: Record<RequestKind, Map<string, Unit>>;
}

export interface Graph {
  settings: ModuleSettings;
  source: ModuleSource;
  host: LoaderHost;
  units: Map<string, Unit>;
  /** Instances that outlast test files. */
  kept: Map<Unit, Instance>;
  isKept(path: string): boolean;
  /** Where `__mocks__` files were looked for, and what was there. */
  manualMocks: Map<string, Unit | undefined>;
  timings: { resolveMs: number; compileMs: number; imports: Map<string, number> };
  current: Registry;
}

export interface Mock {
  /** With no factory, a `__mocks__` file or else an automock stands in. */
  factory?: (importOriginal: () => Promise<Exports>) => unknown;
  /** The automock calls through to the original. */
  spy?: boolean;
  /** An automock is wanted even where there is a `__mocks__` file. */
  generated?: boolean;
  /** Under Jest, the factory gives an ES module and may be asynchronous. */
  asModule?: boolean;
  /** As written, for messages and for finding a package's `__mocks__` file. */
  specifier: string;
}

export interface Registry {
  graph: Graph;
  instances: Map<Unit, Instance>;
  /** Null says that a module is not to be mocked. */
  mocks: Map<Unit, Mock | null>;
  mockInstances: Map<Mock, Instance>;
  automock: boolean;
  /** The mocks that `automock` and `requireMock` have brought about. */
  automocks: Map<Unit, Mock>;
  /** The `__mocks__` file, if any, of each package asked for. */
  packageMocks: Map<string, Unit | undefined>;
  /** Above 0 while a module is being evaluated to learn its shape. */
  generating: number;
  /** Jest's `onGenerateMock` callbacks. */
  onAutomock: ((path: string, mock: unknown) => unknown)[];
  /** Modules have been thrown away in this file, maybe to see an edit, so project files are read again. */
  renewed: boolean;
  /** The file last given to `importFile`. */
  entry: Unit | undefined;
  used: Set<Unit>;
  missing: { from: string; specifier: string; kind: RequestKind }[];
  /** Dynamic imports under way. */
  importing: Set<Promise<unknown>>;
  requireCache: object | undefined;
  moduleApi: object | undefined;
  /** Present while a test has replaced either of these on `node:module`. */
  hooks:
    | Record<'_load' | '_resolveFilename', (specifier: string, parent: object, isMain: boolean) => string>
    | undefined;
  /** Namespaces that were handed out before they were whole. */
  unsorted: Instance[];
}

/** An instance that re-exports from another: one name, or with no name all of them. */
export interface Follower {
  instance: Instance;
  name?: string;
  as?: string;
}

/** One evaluation of a module, or of a mock. */
export interface Instance {
  unit: Unit;
  registry: Registry;
  /** `module` has named exports of its own. `commonjs` has one value, and `data` one that is always the default. */
  shape: 'module' | 'commonjs' | 'data';
  state: 'new' | 'loading' | 'done' | 'failed';
  /** While an asynchronous evaluation is under way. */
  pending: Promise<void> | undefined;
  error: unknown;
  exports: unknown;
  /** Where there is one, its `exports` are what `require` gives. */
  module: { exports: unknown } | undefined;
  moduleObject: ModuleObject | undefined;
  mock: Mock | undefined;
  lasting: boolean;
  parent: Instance | undefined;
  /** What it has asked for so far. */
  needs: Instance[];
  followers: Follower[] | undefined;
  /** The sources of its `export *`, in order. */
  stars: Instance[] | undefined;
  /** The namespace made for a value that is not one. */
  view: { of: unknown; rule: string; namespace: Exports } | undefined;
  /** An ES module's progress. */
  body: ModuleBody | undefined;
}

export interface ModuleBody {
  steps: Generator | undefined;
  bind: ((slot: number, value: unknown) => void) | undefined;
  /** The instance that each request is tied to. */
  linked: (Instance | undefined)[];
  /** The next request to evaluate. */
  next: number;
  /** Names that `export *` may not give: its own, and ambiguous ones. */
  own: Set<string> | undefined;
  /** It is part of a cycle, and its remaining requests were tied before they were evaluated. */
  linkedAhead: boolean;
  /** Some of its exports are accessors. */
  lazy: boolean;
  /** Its own statements have started. */
  running: boolean;
  sorted: boolean;
  /** For a module that also uses `module` or `exports`. */
  mixed: { module: { exports: unknown }; initial: object } | undefined;
}

export function createRegistry(graph: Graph): Registry {
  return {
    graph,
    instances: new Map(),
    mocks: new Map(),
    mockInstances: new Map(),
    automock: graph.settings.automock,
    automocks: new Map(),
    packageMocks: new Map(),
    generating: 0,
    onAutomock: [],
    renewed: false,
    entry: undefined,
    used: new Set(),
    missing: [],
    importing: new Set(),
    requireCache: undefined,
    moduleApi: undefined,
    hooks: undefined,
    unsorted: [],
  };
}

export function createInstance(registry: Registry, unit: Unit, parent: Instance | undefined): Instance {
  return {
    unit,
    registry,
    shape: 'commonjs',
    state: 'new',
    pending: undefined,
    error: undefined,
    exports: undefined,
    module: undefined,
    moduleObject: undefined,
    mock: undefined,
    lasting: false,
    parent,
    needs: [],
    followers: undefined,
    stars: undefined,
    view: undefined,
    body: undefined,
  };
}

/** Vitest leaves dependencies to Node, so its suites count on those seeing no mocks and outliving `resetModules`. */
export const sparesDependencies = ({ graph: { settings } }: Registry): boolean =>
  settings.moduleMocks === 'vitest' && settings.imports === 'loose';

export const hasFile = ({ origin }: Unit): boolean => origin === 'project' || origin === 'dependency';

/** A module that stays loaded works for whichever file is running. */
export const registryOf = (instance: Instance): Registry =>
  instance.lasting ? instance.registry.graph.current : instance.registry;

/** What `require` gives. */
export const valueOf = (instance: Instance): unknown => (instance.module ? instance.module.exports : instance.exports);

export const isObject = (value: unknown): value is Exports =>
  (typeof value === 'object' && value !== null) || typeof value === 'function';
