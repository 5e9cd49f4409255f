// What `it.extend` defines, and the order in which a test's fixtures must be set up.
import { MisuseError } from '../protocol/errors.ts';
import type { Site, UserFunction } from './nodes.ts';
import { destructuredKeys } from './parameters.ts';
import { inject } from './provided.ts';

const SCOPES = ['test', 'file', 'worker'] as const;
export type FixtureScope = (typeof SCOPES)[number];

export type SetUp = (context: object, use: (value: unknown) => Promise<void>) => unknown;

export interface Fixture {
  name: string;
  source: { setUp: SetUp } | { value: unknown };
  scope: FixtureScope;
  auto: boolean;
  /** The keys that it destructures. */
  needs: string[];
  site: Site;
  /** The fixture of the same name that this one replaces, and may ask for. */
  replaced?: Fixture;
}

export type FixtureSet = ReadonlyMap<string, Fixture>;

interface Options {
  scope?: FixtureScope;
  auto?: boolean;
  injected?: boolean;
}

/** What only a single test has, so that no fixture of a wider scope can ask for it. */
const OF_ONE_TEST = new Set(['tmpDir', 'skip', 'fail', 'error', 'attach', 'signal', 'onFinished', 'shared', 'task']);

function isOptions(value: unknown): value is Options {
  return typeof value === 'object' && value !== null && ['scope', 'auto', 'injected'].some((key) => key in value);
}

/** Vitest's other form: the function returns the value, and may register a clean-up. */
function fromReturning(fn: (context: object, tools: object) => unknown): SetUp {
  return async (context, use) => {
    let cleanUp: (() => unknown) | undefined;
    await use(await fn(context, { onCleanup: (callback: () => unknown) => (cleanUp = callback) }));
    await cleanUp?.();
  };
}

function entriesOf(args: unknown[]): { name: string; given: unknown; options: Options; returns: boolean }[] {
  const [first] = args;
  if (typeof first === 'string') {
    if (args.length === 2 && isOptions(args[1])) return [{ name: first, given: {}, options: args[1], returns: true }];
    return [{ name: first, given: args.at(-1), options: args.length > 2 ? (args[1] as Options) : {}, returns: true }];
  }
  if (typeof first !== 'object' || first === null) {
    throw new MisuseError('it.extend() takes an object of fixtures: it.extend({ db: async ({}, use) => { … } }).');
  }
  return Object.entries(first).map(([name, entry]: [string, unknown]) => {
    const [given, options] = Array.isArray(entry) && entry.length === 2 && isOptions(entry[1]) ? entry : [entry, {}];
    return { name, given, options, returns: false };
  });
}

export function extendFixtures(base: FixtureSet | undefined, args: unknown[], site: Site, outer = base): FixtureSet {
  const fixtures = new Map(base);
  for (const { name, given, options, returns } of entriesOf(args)) {
    const replaced = fixtures.get(name) ?? outer?.get(name);
    const { scope = replaced?.scope ?? 'test', auto = replaced?.auto ?? false } = options;
    if (!SCOPES.includes(scope)) {
      throw new MisuseError(`Fixture "${name}" has the scope "${scope}". Use "test", "file" or "worker".`);
    }
    const injected: unknown = options.injected ? inject(name) : undefined;
    const isFunction = injected === undefined && typeof given === 'function';
    const source = isFunction
      ? { setUp: returns ? fromReturning(given as never) : (given as SetUp) }
      : { value: injected ?? given };
    const needs = isFunction ? destructuredKeys(given as UserFunction, 0) : [];
    fixtures.set(name, { name, source, scope, auto, needs, site, replaced });
  }
  return fixtures;
}

export function dependenciesOf(fixture: Fixture, fixtures: FixtureSet): Fixture[] {
  return fixture.needs.flatMap((name) => {
    const found = name === fixture.name ? (fixture.replaced ?? fixture) : fixtures.get(name);
    const scope = found
      ? 'value' in found.source
        ? 'worker'
        : found.scope
      : OF_ONE_TEST.has(name)
        ? 'test'
        : 'worker';
    if (SCOPES.indexOf(scope) < SCOPES.indexOf(fixture.scope)) {
      throw new MisuseError(
        `Fixture "${fixture.name}" has the scope "${fixture.scope}" and cannot use "${name}", whose scope is ` +
          `"${scope}". Narrow the scope of "${fixture.name}"${found ? ` or widen that of "${name}"` : ''}.`,
      );
    }
    return found ? [found] : [];
  });
}

/** The wanted fixtures and all that they need, each after its dependencies. */
export function setUpOrder(wanted: Fixture[], fixtures: FixtureSet): Fixture[] {
  const order = new Set<Fixture>();
  const visit = (fixture: Fixture, path: Fixture[]): void => {
    if (path.includes(fixture)) {
      const cycle = [...path.slice(path.indexOf(fixture)), fixture].map(({ name }) => name).join(' -> ');
      throw new MisuseError(`Fixtures depend on each other in a cycle: ${cycle}. Remove one of these dependencies.`);
    }
    if (order.has(fixture)) return;
    for (const dependency of dependenciesOf(fixture, fixtures)) visit(dependency, [...path, fixture]);
    order.add(fixture);
  };
  for (const fixture of wanted) visit(fixture, []);
  return [...order];
}
