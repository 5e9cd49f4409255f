// Mocha's BDD and TDD interfaces.
import { MisuseError } from '../protocol/errors.ts';
import { addHook, addScope, addTest, openCollection } from '../tree/collect.ts';
import { siteOf, type HookName, type NodeOptions, type UserFunction } from '../tree/nodes.ts';
import { contextFor, millisecondsOf, runnableOf } from './mocha-context.ts';

type Define = (title: string, fn?: UserFunction) => object;

function withModifiers(make: (options: NodeOptions) => Define): Define & Record<'skip' | 'only', Define> {
  return Object.assign(make({}), { skip: make({ skip: true }), only: make({ only: true }) });
}

const describe = withModifiers(
  (options) =>
    function define(title, fn) {
      const details = { title: String(title), options: { ...options }, site: siteOf(define) };
      return runnableOf(addScope('describe', details, (scope) => fn && Reflect.apply(fn, runnableOf(scope), [])));
    },
);

const it = withModifiers(
  (options) =>
    function define(title, fn) {
      const site = siteOf(define);
      const body = typeof fn === 'function' ? { fn, site, receiver: contextFor(openCollection('it()').scope) } : null;
      return runnableOf(addTest(String(title), body ? { ...options } : { ...options, skip: true }, body, site));
    },
);

function hook(name: HookName): (...args: unknown[]) => object {
  return function define(...args) {
    const fn = args.find((argument) => typeof argument === 'function') as UserFunction | undefined;
    const { scope, topHooks } = openCollection(`${name}()`);
    if (!fn) throw new MisuseError('A hook takes a function, after a description if you like.');
    const callable: Parameters<typeof addHook>[1] = {
      fn,
      site: siteOf(define),
      receiver: contextFor(scope.kind === 'file' ? topHooks : scope),
    };
    addHook(name, callable);
    const added = {
      timeout(limit: number | string): object {
        callable.timeout = millisecondsOf(limit);
        return added;
      },
    };
    return added;
  };
}

const hooks: Record<HookName, ReturnType<typeof hook>> = {
  beforeAll: hook('beforeAll'),
  afterAll: hook('afterAll'),
  beforeEach: hook('beforeEach'),
  afterEach: hook('afterEach'),
};

export const bdd: Record<string, unknown> = {
  describe,
  context: describe,
  xdescribe: describe.skip,
  xcontext: describe.skip,
  it,
  specify: it,
  xit: it.skip,
  xspecify: it.skip,
  before: hooks.beforeAll,
  after: hooks.afterAll,
  beforeEach: hooks.beforeEach,
  afterEach: hooks.afterEach,
};

export const tdd: Record<string, unknown> = {
  suite: describe,
  test: it,
  suiteSetup: hooks.beforeAll,
  suiteTeardown: hooks.afterAll,
  setup: hooks.beforeEach,
  teardown: hooks.afterEach,
};

/** A required module's `mochaHooks`: an object of hooks or lists of hooks, or a function that gives one. */
export async function addRootHooks(exports: Record<string, unknown>): Promise<void> {
  const given = exports.mochaHooks ?? (exports.default as typeof exports | undefined)?.mochaHooks;
  const rootHooks = (typeof given === 'function' ? await given() : given) as Record<string, unknown> | undefined;
  for (const [name, add] of Object.entries(hooks)) for (const fn of [rootHooks?.[name] ?? []].flat()) add(fn);
}
