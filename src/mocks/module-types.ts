/** A path, or `import('./path')`, which types the factory and is never evaluated. */
export type ModulePath<T> = string | Promise<T>;

export type ModuleFactory<T> = (importOriginal: <M = T>() => Promise<M>) => unknown;

export interface ModuleMockOptions {
  /** Keep each function's behaviour, and record its calls. */
  spy?: boolean;
  /** The module need not exist. */
  virtual?: boolean;
}

type Exports = Record<string, unknown>;

export interface ModuleMocks {
  /** Replaces a module for this test file. The call is hoisted above the file's imports. */
  module<T = Exports>(
    path: ModulePath<T>,
    factory?: ModuleFactory<T> | ModuleMockOptions,
    options?: ModuleMockOptions,
  ): this;
  /** The same as `module`. */
  mock: this['module'];
  /** As `module`, but not hoisted: it applies to imports made afterwards. */
  doMock: this['module'];
  unstable_mockModule: this['module'];
  /** Makes `exports` the exports of a module. */
  setMock(path: string, exports: unknown): this;
  /** Undoes a mock. The call is hoisted. */
  unmock(path: ModulePath<unknown>): this;
  doUnmock: this['unmock'];
  dontMock: this['unmock'];
  deepUnmock: this['unmock'];
  unstable_unmockModule: this['unmock'];
  /** Runs before the file's imports, so that a factory can use the result. */
  hoisted<T>(make: () => T): T;
  importActual<T = Exports>(path: string): Promise<T>;
  requireActual<T = Exports>(path: string): T;
  /** The mock of a module, whether or not it has been mocked. */
  importMock<T = Exports>(path: string): Promise<T>;
  requireMock<T = Exports>(path: string): T;
  /** A new automock of a module. */
  createMockFromModule<T = Exports>(path: string): T;
  /** A copy of a value with a mock in place of each function. */
  mockObject<T>(value: T, options?: { spy?: boolean }): T;
  onGenerateMock<T>(change: (path: string, mock: T) => T): this;
  enableAutomock(): this;
  disableAutomock(): this;
  autoMockOn(): this;
  autoMockOff(): this;
  /** Has every module evaluated afresh at its next import. Mocks stay registered. */
  resetModules(): this;
  /** Modules loaded inside `work` are its own. */
  isolateModules(work: () => void): this;
  isolateModulesAsync(work: () => Promise<unknown>): Promise<void>;
  /** Waits for every `import()` that is under way, and for those that they start. */
  dynamicImportSettled(): Promise<void>;
}
