// `describe`, `it` and the hooks.
import { MisuseError } from '../protocol/errors.ts';
import type { DescribeApi, HookApi, TestApi } from './api-types.ts';
import { addHook, addScope, addTest, openCollection } from '../tree/collect.ts';
import { extendFixtures, type FixtureSet } from '../tree/fixture-definitions.ts';
import { siteOf } from '../tree/nodes.ts';
import type { Callable, HookName, NodeOptions, Site, UserFunction } from '../tree/nodes.ts';
import { readDefinition, type Definition } from './options.ts';
import { rowsOf } from './rows.ts';
import { TITLE_FORMATTERS } from './titles.ts';

/** What a chain such as `it.skip.concurrent` has said so far. */
interface Chain {
  what: 'it()' | 'describe()';
  preset: NodeOptions;
  fixtures?: FixtureSet;
}

type RowForm = NonNullable<Callable['row']>['form'];

const MODIFIERS: Record<string, NodeOptions> = {
  skip: { skip: true },
  only: { only: true },
  todo: { todo: true },
  concurrent: { concurrent: true },
  sequential: { concurrent: false },
};
const TEST_MODIFIERS = { ...MODIFIERS, fails: { xfail: true }, failing: { xfail: true } };
const DESCRIBE_MODIFIERS = { ...MODIFIERS, flow: { flow: true }, shuffle: { shuffle: true } };
const HOOK_NAMES: HookName[] = ['beforeAll', 'afterAll', 'beforeEach', 'afterEach'];

function define(chain: Chain, { title, options, fn }: Definition, site: Site, row?: Callable['row']): void {
  if (chain.what === 'it()') {
    addTest(title, options, fn ? { fn, site, row, fixtures: chain.fixtures } : null, site);
    return;
  }
  // A body that names a parameter and has no row is given `it`, as in Vitest.
  addScope('describe', { title, options, site }, () => fn && Reflect.apply(fn, undefined, row?.values ?? [it]));
}

function defineRows(chain: Chain, definition: Definition, site: Site, form: RowForm, rows: unknown[]): void {
  const { rules, warnings } = openCollection(chain.what);
  if (rows.length === 0) warnings.push(`each() has no rows for "${definition.title}", so it defines nothing.`);
  const spreads = rows.every((row) => Array.isArray(row));
  rows.forEach((row, index) => {
    const shown = Array.isArray(row) && (spreads || rules.titles === 'vitest') ? row : [row];
    const title = TITLE_FORMATTERS[rules.titles](definition.title, shown, index);
    const values = form === 'spread' && spreads ? (row as unknown[]) : [row];
    define(chain, { ...definition, title, options: { ...definition.options } }, site, { form, values });
  });
}

function table(chain: Chain, form: RowForm): UserFunction {
  return (source: unknown, ...cells: unknown[]) => {
    const rows = rowsOf(source, cells);
    return function withRows(...args: unknown[]): void {
      const definition = readDefinition(chain.what, args, chain.preset, openCollection(chain.what).warnings);
      const site = siteOf(withRows);
      if (Array.isArray(rows)) return defineRows(chain, definition, site, form, rows);
      const details = { title: definition.title, options: {}, site };
      addScope('rows', details, async () => defineRows(chain, definition, site, form, await rows()));
    };
  };
}

function hook(name: HookName, fixtures?: FixtureSet): HookApi {
  return function addOne(fn: unknown, timeout?: number): void {
    openCollection(`${name}()`);
    if (typeof fn !== 'function') throw new MisuseError(`${name}() takes a function: ${name}(() => { … }).`);
    addHook(name, { fn: fn as UserFunction, site: siteOf(addOne), timeout, fixtures });
  };
}

function fixtureMembers(chain: Chain): Record<string, () => unknown> {
  const override = (): UserFunction =>
    function replace(...args: unknown[]): unknown {
      const { scope } = openCollection('it.override()');
      scope.overrides = extendFixtures(scope.overrides, args, siteOf(replace), chain.fixtures);
      return build(chain);
    };
  return {
    extend: () =>
      function extend(...args: unknown[]): unknown {
        return build({ ...chain, fixtures: extendFixtures(chain.fixtures, args, siteOf(extend)) });
      },
    override,
    scoped: override,
    describe: () => describe,
    ...Object.fromEntries(HOOK_NAMES.map((name) => [name, () => hook(name, chain.fixtures)])),
  };
}

function build(chain: Chain): unknown {
  function api(...args: unknown[]): void {
    define(chain, readDefinition(chain.what, args, chain.preset, openCollection(chain.what).warnings), siteOf(api));
  }
  const withOptions = (more: NodeOptions): unknown => build({ ...chain, preset: { ...chain.preset, ...more } });
  const skipIf = (condition: unknown, reason?: string): unknown =>
    condition ? withOptions({ skip: reason || true }) : api;
  const isTest = chain.what === 'it()';
  const members: Record<string, () => unknown> = {
    each: () => table(chain, 'spread'),
    for: () => table(chain, 'whole'),
    skipIf: () => skipIf,
    runIf: () => (condition: unknown, reason?: string) => skipIf(!condition, reason),
    ...(isTest ? fixtureMembers(chain) : {}),
  };
  for (const [name, options] of Object.entries(isTest ? TEST_MODIFIERS : DESCRIBE_MODIFIERS)) {
    members[name] = () => withOptions(options);
  }
  // Chains have no end, so each link is made when it is first read.
  for (const [name, make] of Object.entries(members)) {
    let member: unknown;
    Object.defineProperty(api, name, {
      get: () => (member ??= make()),
      set(value: unknown): void {
        member = value;
      },
      enumerable: true,
      configurable: true,
    });
  }
  return api;
}

export const it = build({ what: 'it()', preset: {} }) as TestApi;
export const describe = build({ what: 'describe()', preset: {} }) as DescribeApi;
export const beforeAll: HookApi = hook('beforeAll');
export const afterAll: HookApi = hook('afterAll');
export const beforeEach: HookApi = hook('beforeEach');
export const afterEach: HookApi = hook('afterEach');
