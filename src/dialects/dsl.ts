// `describe`, `it` and the hooks.
import { MisuseError } from '../protocol/errors.ts';
import type { DescribeApi, HookApi, TestApi } from './api-types.ts';
import { addHook, addScope, addTest, fileDefaults, openCollection } from '../tree/collect.ts';
import { contextOf } from '../tree/context.ts';
import { taskOf } from '../tree/task.ts';
import { extendFixtures, type FixtureSet } from '../tree/fixture-definitions.ts';
import { siteOf } from '../tree/nodes.ts';
import type { Callable, AnyHookName, NodeOptions, Site, UserFunction } from '../tree/nodes.ts';
import { readDefinition, vitestArguments, type Definition } from './options.ts';
import { isTemplate, rowsOf } from './rows.ts';
import { titlesOf } from './titles.ts';

/** What a chain such as `it.skip.concurrent` has said so far. */
interface Chain {
  what: 'it()' | 'describe()';
  preset: NodeOptions;
  fixtures?: FixtureSet;
  /** A library's own way to define a test. */
  collector?: UserFunction;
  /** It has only Vitest's modifiers: a library may walk every order of them, which each one more multiplies. */
  isVitests?: boolean;
}

type RowForm = NonNullable<Callable['row']>['form'];

interface Table {
  form: RowForm;
  rows: unknown[];
  isTagged: boolean;
}

const MODIFIERS: Record<string, NodeOptions> = {
  skip: { skip: true },
  only: { only: true },
  todo: { todo: true },
  concurrent: { concurrent: true },
  sequential: { concurrent: false },
};
const TEST_MODIFIERS = { ...MODIFIERS, fails: { xfail: true }, failing: { xfail: true } };
const NOT_VITESTS = ['failing', 'flow'];
const DESCRIBE_MODIFIERS = { ...MODIFIERS, flow: { flow: true }, shuffle: { shuffle: true } };
const HOOK_NAMES: AnyHookName[] = ['beforeAll', 'afterAll', 'beforeEach', 'afterEach', 'aroundAll', 'aroundEach'];

function fixedDefaults(): Callable['defaults'] {
  return openCollection('it()').rules.fixedTimeouts ? fileDefaults() : undefined;
}

function callCollector({ collector, preset, fixtures }: Chain, args: unknown[]): void {
  const { xfail, ...flags } = preset;
  Reflect.apply(collector as UserFunction, { ...flags, fails: xfail, fixtures }, args);
}

function define(chain: Chain, { title, options, fn }: Definition, site: Site, row?: Callable['row']): void {
  if (chain.collector) {
    const withRow = (context: unknown): unknown =>
      fn && Reflect.apply(fn, undefined, [...(row?.values ?? []), ...(row?.form === 'whole' ? [context] : [])]);
    return callCollector(chain, [title, withRow, options.timeout]);
  }
  if (chain.what === 'it()') {
    addTest(title, options, fn ? { fn, site, row, fixtures: chain.fixtures, defaults: fixedDefaults() } : null, site);
    return;
  }
  // A body that names a parameter and has no row is given `it`, as in Vitest.
  const values = row?.values ?? (openCollection(chain.what).rules.describeBodies === 'deferred' ? [it] : []);
  addScope('describe', { title, options, site }, () => fn && Reflect.apply(fn, undefined, values));
}

function definitionOf({ what, preset }: Chain, args: unknown[]): Definition {
  const { rules, warnings } = openCollection(what);
  const givesReason = preset.skip !== undefined && typeof args[1] === 'string';
  if (rules.face === 'vitest' && args.length > 0 && !givesReason) {
    const read = readDefinition(what, vitestArguments(args, rules.vitest?.tags), preset, warnings);
    // Before version 4, a test with no body passes.
    return read.fn || (rules.vitest?.major ?? 4) >= 4 ? read : { ...read, fn: () => {} };
  }
  if (rules.face !== 'jest' || typeof args[1] !== 'function') return readDefinition(what, args, preset, warnings);
  // Jest takes anything for a timeout, and drops what is not one. A describe has none.
  const timeout = what === 'it()' && Number(args[2]) > 0 ? Number(args[2]) : undefined;
  return readDefinition(what, [args[0], args[1], timeout], preset, warnings);
}

function defineNoRows(chain: Chain, { title, options }: Definition, site: Site): void {
  const { rules, warnings } = openCollection(chain.what);
  const message = `each() has no rows for "${title}", so it defines nothing.`;
  if (rules.emptyTable === 'warn') return void warnings.push(message);
  const fn = (): never => {
    throw new MisuseError(message);
  };
  define(chain, { title, options, fn }, site);
}

function defineRows(chain: Chain, definition: Definition, site: Site, { form, rows, isTagged }: Table): void {
  if (rows.length === 0) return defineNoRows(chain, definition, site);
  const titles = titlesOf(openCollection(chain.what).rules, definition.title, rows, {
    isTagged,
    isWhole: form === 'whole',
  });
  const spreads = rows.every((row) => Array.isArray(row));
  rows.forEach((row, index) => {
    const title = titles[index] as string;
    const values = form === 'spread' && spreads ? (row as unknown[]) : [row];
    define(chain, { ...definition, title, options: { ...definition.options } }, site, { form, values });
  });
}

function table(chain: Chain, form: RowForm): UserFunction {
  return (source: unknown, ...cells: unknown[]) => {
    const rows = rowsOf(source, cells, isTemplate(source) && openCollection(chain.what).rules.face === 'vitest');
    const isTagged = isTemplate(source);
    return function withRows(...args: unknown[]): void {
      const definition = definitionOf(chain, args);
      const site = siteOf(withRows);
      if (Array.isArray(rows)) return defineRows(chain, definition, site, { form, rows, isTagged });
      const details = { title: definition.title, options: {}, site };
      addScope('rows', details, async () =>
        defineRows(chain, definition, site, { form, rows: await rows(), isTagged }),
      );
    };
  };
}

/** Vitest gives a hook its describe as well; before version 4, `beforeAll` and `afterAll` got only that. */
const vitestHookArguments: Callable['args'] = (trial) => {
  const { node, host } = trial;
  const context = contextOf(trial);
  if (node.kind === 'test') return [context, taskOf(node.parent)];
  return (host.rules.vitest?.major ?? 4) < 4 ? [taskOf(node)] : [context, taskOf(node)];
};

/** @internal */
export function hook(name: AnyHookName, fixtures?: FixtureSet): HookApi {
  return function addOne(fn: unknown, timeout?: number): void {
    const args = openCollection(`${name}()`).rules.face === 'vitest' ? vitestHookArguments : undefined;
    if (typeof fn !== 'function') throw new MisuseError(`${name}() takes a function: ${name}(() => { … }).`);
    addHook(name, { fn: fn as UserFunction, site: siteOf(addOne), timeout, fixtures, args, defaults: fixedDefaults() });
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
    describe: () => (chain.isVitests ? vitestDescribe : describe),
    suite: () => (chain.isVitests ? vitestDescribe : describe),
    ...Object.fromEntries(HOOK_NAMES.map((name) => [name, () => hook(name, chain.fixtures)])),
  };
}

function build(chain: Chain): unknown {
  function api(...args: unknown[]): void {
    if (chain.collector) callCollector(chain, args);
    else define(chain, definitionOf(chain, args), siteOf(api));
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
    if (!chain.isVitests || !NOT_VITESTS.includes(name)) members[name] = () => withOptions(options);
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

/** @internal */
export function collectorOf(collector?: UserFunction): unknown {
  return build({ what: 'it()', preset: {}, collector, isVitests: true });
}

export const vitestIt: unknown = collectorOf();
export const vitestDescribe: unknown = build({ what: 'describe()', preset: {}, isVitests: true });

export const it = build({ what: 'it()', preset: {} }) as TestApi;
export const describe = build({ what: 'describe()', preset: {} }) as DescribeApi;
export const beforeAll: HookApi = hook('beforeAll');
export const afterAll: HookApi = hook('afterAll');
export const beforeEach: HookApi = hook('beforeEach');
export const afterEach: HookApi = hook('afterEach');
