// The four ways of writing Mocha tests.
import type { MochaInterface } from '../protocol/dialects.ts';
import { openCollection } from '../tree/collect.ts';
import { siteOf, type HookName, type NodeOptions, type ScopeNode, type Site } from '../tree/nodes.ts';
import { defineHook, defineSuite, defineTest } from './mocha-suite.ts';

type Define = (title: unknown, fn?: unknown) => object;
type Exports = Record<string, unknown>;

function withModifiers(
  define: (title: unknown, fn: unknown, options: NodeOptions, site: Site) => object,
): Define & Record<'skip' | 'only', Define> {
  const withOptions = (options: NodeOptions): Define =>
    function called(title, fn) {
      return define(title, fn, options, siteOf(called));
    };
  return Object.assign(withOptions({}), { skip: withOptions({ skip: true }), only: withOptions({ only: true }) });
}

function hook(name: HookName): (...args: unknown[]) => object {
  return function called(...args) {
    return defineHook(name, args, siteOf(called));
  };
}

const describe = withModifiers(defineSuite);
const it = withModifiers(defineTest);
const hooks = {
  before: hook('beforeAll'),
  after: hook('afterAll'),
  beforeEach: hook('beforeEach'),
  afterEach: hook('afterEach'),
};

/** A suite with no body: it takes all that follows, up to the next one. */
const flatSuite = withModifiers((title, _, options, site) => {
  const open = openCollection('suite()');
  if (open.scope.kind === 'describe') open.scope = open.scope.parent as ScopeNode;
  const suite = defineSuite(title, () => {}, options, site);
  open.scope = open.scope.children.at(-1) as ScopeNode;
  return suite;
});

export const INTERFACES: Record<MochaInterface, Exports> = {
  bdd: {
    describe,
    context: describe,
    xdescribe: describe.skip,
    xcontext: describe.skip,
    it,
    specify: it,
    xit: it.skip,
    xspecify: it.skip,
    ...hooks,
  },
  tdd: {
    suite: describe,
    test: it,
    suiteSetup: hooks.before,
    suiteTeardown: hooks.after,
    setup: hooks.beforeEach,
    teardown: hooks.afterEach,
  },
  qunit: { suite: flatSuite, test: it, ...hooks },
  exports: {},
};

/** The `exports` interface: an object is a suite, and a function is a test unless it has a hook's name. */
export function defineExported(exports: object, site: Site): void {
  for (const [title, value] of Object.entries(exports ?? {})) {
    if (typeof value !== 'function') defineSuite(title, () => defineExported(value, site), {}, site);
    else if (Object.hasOwn(hooks, title)) hooks[title as keyof typeof hooks](value);
    else defineTest(title, value, {}, site);
  }
}
