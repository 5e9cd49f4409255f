export type DialectName = 'evergreen' | 'vitest' | 'jest' | 'mocha';

export const MOCHA_INTERFACES = ['bdd', 'tdd', 'qunit', 'exports'] as const;
export type MochaInterface = (typeof MOCHA_INTERFACES)[number];

/** What to do about something that another runner lets pass. */
export type Severity = 'fail' | 'warn';

/** Every way in which the runners differ. The core reads these rules and never the dialect's name. */
export interface Rules {
  /** Which globals and module faces a file sees. */
  face: DialectName;
  /** What Mocha's face is told by its config. With `delay`, the tests wait until `run()` is called. */
  mocha?: { ui: MochaInterface; delay: boolean };
  /** Nested `describe` bodies run where they stand, or after their parent's body and may then be async. */
  describeBodies: 'inline' | 'deferred';
  /** Mocha runs a describe's own tests before its nested describes; Jest runs its concurrent tests all in one place. */
  childOrder: 'source' | 'tests-first' | 'concurrent-together';
  /** When the event loop goes round between hooks and tests. With `never`, only promises make progress there. */
  turns: 'after-tests' | 'before-hooks' | 'never';
  /** Whether concurrent tests go without `beforeEach` and `afterEach`. */
  bareConcurrentTests?: boolean;
  /** Whether `this` is an object that a test shares with its hooks. */
  testHasThis?: boolean;
  /** The order of one describe's `afterEach` and `afterAll` hooks. */
  afterHooks: 'declared' | 'reversed';
  /** Whose `afterEach` hooks run once a `beforeEach` has failed. */
  afterEachScopes: 'entered' | 'all';
  /** Whether a function returned by a `before` hook is its teardown. */
  hookTeardowns: boolean;
  /** `named`: a first parameter called `done` is a callback. `arity`: any first parameter is. */
  doneCallback: 'named' | 'arity' | 'never';
  /** A function that takes `done` and returns a promise. `unless-done`: refused unless it has called `done` by then. */
  doneWithPromise: 'both' | 'refused' | 'unless-done';
  /** Another `done()`, with no error, once the test is over. */
  lateDone: Severity;
  /** Whether a failed `beforeEach` or `afterEach` gives up the rest of its describe. */
  eachHookFailure: 'continue' | 'abandon';
  /** Whether `.only` in one file leaves out the other files too. */
  onlyScope: 'file' | 'run';
  /** What an `.only` inside `describe.only` leaves out: all else in that describe, or only the tests beside it. */
  innerOnly: 'narrows-all' | 'narrows-siblings';
  emptyFile: Severity | 'allow';
  /** What Vitest's face is told by its config. `tags` gives the options that each tag brings. */
  vitest?: { major: number; truncateTitles?: number; tags?: Record<string, Record<string, unknown>> };
  /** Tests behind a failed `beforeAll` are errors unless set. The hook's failure fails the run either way. */
  skipsBlockedTests?: boolean;
  /** Teardowns run last first unless set; then those of hooks go first, then of fixtures, then `onFinished`. */
  teardownsByKind?: boolean;
  /** A timeout is settled where its test or hook is defined, and a describe's does not reach its hooks. */
  fixedTimeouts?: boolean;
  /** An error that a test or hook caused and nothing caught. It fails unless set. */
  uncaughtError?: Severity;
  /** Defaults for `expect.poll`. */
  poll?: { timeout?: number; interval?: number };
  /** A `toEqual` that differs only in the bytes of ArrayBuffers. It fails unless set. */
  unequalBuffers?: Severity;
  /** A failed hook counts as the failure that a test expects. */
  xfailCoversHooks?: boolean;
  /** An `each` with no rows. */
  emptyTable: Severity;
  /** Whether a file that calls no `it` has its exported `test…` functions run. */
  exportedTests: boolean;
  /** Further names for `EVERGREEN_WORKER_ID`. */
  workerIdVariables: string[];
  titles: 'evergreen' | 'vitest' | 'jest';
  equality: 'vitest' | 'vitest-2' | 'jest';
  mockReset: 'vitest' | 'vitest-2' | 'jest';
  fakeTimers: 'vitest' | 'vitest-2' | 'jest';
  /** An earlier version whose mocks (Vitest 3) or matchers (Jest 29 and before) differ from the above in a few places. */
  edition?: 'vitest-3' | 'jest-29';
  snapshots: 'evergreen' | 'vitest' | 'jest';
  /** What the default import of a CommonJS module is. */
  defaultImport: 'node' | 'vitest' | 'jest';
  /** `jest`: factories are synchronous and lazy, give CommonJS exports, and root `__mocks__` apply by themselves. */
  moduleMocks: 'vitest' | 'jest';
  /** `strict`: ES modules link as in Node. `loose`: a missing or uninitialised import is `undefined`. */
  imports: 'strict' | 'loose';
  /** Whether a CSS module's class names are as written, or have Vitest's hash of the file's path. */
  cssModules: 'plain' | 'vitest' | 'vitest-2';
  /** `.only` under CI. */
  strayOnly: Severity;
  slowSyncTest: Severity;
  unawaitedAssertion: Severity;
  /** An uncaught error or unhandled rejection after the file's last test. */
  lateError: Severity;
}

export const RULES: Record<DialectName, Rules> = {
  evergreen: {
    face: 'evergreen',
    describeBodies: 'deferred',
    childOrder: 'source',
    turns: 'after-tests',
    afterHooks: 'reversed',
    afterEachScopes: 'entered',
    hookTeardowns: true,
    doneCallback: 'named',
    doneWithPromise: 'both',
    lateDone: 'fail',
    eachHookFailure: 'continue',
    onlyScope: 'file',
    innerOnly: 'narrows-all',
    emptyFile: 'warn',
    emptyTable: 'warn',
    exportedTests: true,
    workerIdVariables: [],
    titles: 'evergreen',
    equality: 'vitest',
    mockReset: 'vitest',
    fakeTimers: 'vitest',
    snapshots: 'evergreen',
    defaultImport: 'vitest',
    moduleMocks: 'vitest',
    imports: 'strict',
    cssModules: 'plain',
    strayOnly: 'fail',
    slowSyncTest: 'fail',
    unawaitedAssertion: 'fail',
    lateError: 'fail',
  },
  vitest: {
    face: 'vitest',
    describeBodies: 'deferred',
    childOrder: 'source',
    turns: 'never',
    afterHooks: 'reversed',
    afterEachScopes: 'all',
    hookTeardowns: true,
    doneCallback: 'never',
    doneWithPromise: 'both',
    lateDone: 'fail',
    eachHookFailure: 'continue',
    onlyScope: 'file',
    innerOnly: 'narrows-all',
    emptyFile: 'fail',
    skipsBlockedTests: true,
    teardownsByKind: true,
    fixedTimeouts: true,
    unequalBuffers: 'warn',
    xfailCoversHooks: true,
    emptyTable: 'warn',
    exportedTests: false,
    workerIdVariables: ['VITEST_POOL_ID', 'VITEST_WORKER_ID'],
    titles: 'vitest',
    equality: 'vitest',
    mockReset: 'vitest',
    fakeTimers: 'vitest',
    snapshots: 'vitest',
    defaultImport: 'vitest',
    moduleMocks: 'vitest',
    imports: 'loose',
    cssModules: 'vitest',
    strayOnly: 'fail',
    slowSyncTest: 'warn',
    unawaitedAssertion: 'warn',
    lateError: 'warn',
  },
  jest: {
    face: 'jest',
    describeBodies: 'inline',
    childOrder: 'concurrent-together',
    turns: 'never',
    bareConcurrentTests: true,
    testHasThis: true,
    afterHooks: 'declared',
    afterEachScopes: 'all',
    hookTeardowns: false,
    doneCallback: 'arity',
    doneWithPromise: 'refused',
    lateDone: 'warn',
    eachHookFailure: 'continue',
    onlyScope: 'file',
    innerOnly: 'narrows-siblings',
    emptyFile: 'fail',
    emptyTable: 'fail',
    exportedTests: false,
    workerIdVariables: ['JEST_WORKER_ID'],
    titles: 'jest',
    equality: 'jest',
    mockReset: 'jest',
    fakeTimers: 'jest',
    snapshots: 'jest',
    defaultImport: 'jest',
    moduleMocks: 'jest',
    imports: 'loose',
    cssModules: 'plain',
    strayOnly: 'warn',
    slowSyncTest: 'warn',
    unawaitedAssertion: 'warn',
    lateError: 'warn',
  },
  mocha: {
    face: 'mocha',
    describeBodies: 'inline',
    childOrder: 'tests-first',
    turns: 'before-hooks',
    afterHooks: 'declared',
    afterEachScopes: 'entered',
    hookTeardowns: false,
    doneCallback: 'arity',
    doneWithPromise: 'unless-done',
    lateDone: 'fail',
    eachHookFailure: 'abandon',
    onlyScope: 'run',
    innerOnly: 'narrows-all',
    emptyFile: 'allow',
    emptyTable: 'warn',
    exportedTests: false,
    workerIdVariables: [],
    titles: 'evergreen',
    equality: 'vitest',
    mockReset: 'vitest',
    fakeTimers: 'vitest',
    snapshots: 'evergreen',
    defaultImport: 'node',
    moduleMocks: 'vitest',
    imports: 'strict',
    cssModules: 'plain',
    strayOnly: 'warn',
    slowSyncTest: 'fail',
    unawaitedAssertion: 'warn',
    lateError: 'warn',
  },
};
