// Sets fixtures up for the test that asks, keeps those of wider scopes, and tears them down.
import { MisuseError } from '../protocol/errors.ts';
import { contextOf, setLazyMember, setMember } from './context.ts';
import { currentOwner } from './current.ts';
import { dependenciesOf, setUpOrder, type Fixture, type FixtureSet, type SetUp } from './fixture-definitions.ts';
import type { Site } from './nodes.ts';
import type { Trial, Work } from './trial.ts';

/** The fixtures of a file or a worker. */
export interface FixtureStore {
  values: Map<string, Promise<unknown>>;
  teardowns: Work[];
}

export function createFixtureStore(): FixtureStore {
  return { values: new Map(), teardowns: [] };
}

const NativePromise = Promise;
const ready = new WeakMap<Trial, Map<Fixture, unknown>>();
/** Those whose set-up failed: a later hook of the same test does not try them again. */
const failed = new WeakMap<Trial, Fixture[]>();
const serials = new WeakMap<Fixture, number>();
let lastSerial = 0;

export function fixtureValues(trial: Trial): Record<string, unknown> {
  return Object.fromEntries([...(ready.get(trial) ?? [])].map(([{ name }, value]) => [name, value]));
}

function placeOf(site: Site): string {
  return /^\s+at (?:.*? \()?(.*)$/m.exec(site.stack ?? '')?.[1] ?? '';
}

/** Each file evaluates a worker's fixture's module again, so it is known by its place and what it is built on. */
function keyOf(fixture: Fixture, fixtures: FixtureSet, byPlace: boolean): string {
  if (!serials.has(fixture)) serials.set(fixture, ++lastSerial);
  const own = byPlace ? `${fixture.name}@${placeOf(fixture.site)}` : serials.get(fixture);
  return `${own}(${dependenciesOf(fixture, fixtures).map((needed) => keyOf(needed, fixtures, byPlace))})`;
}

/** Runs the function up to its `use`, and leaves the rest of it among the teardowns. */
function start(fixture: Fixture, setUp: SetUp, context: object, teardowns: Work[], timeout: number): Promise<unknown> {
  const { name, site } = fixture;
  return new NativePromise((resolve, reject) => {
    let used = false;
    const use = (value: unknown): Promise<void> => {
      if (used) throw new MisuseError(`Fixture "${name}" called use() twice. Call it once, with the value.`);
      used = true;
      // Boxed, because a value with a `then` method is still the value.
      resolve([value]);
      // The test gave up waiting, so nobody is left to start the teardown.
      if (fixture.scope === 'test' && currentOwner()?.attempt?.state === 'abandoned') return NativePromise.resolve();
      return new NativePromise((release) => {
        teardowns.push({ during: `fixture ${name}`, timeout, site, run: () => (release(), whole) });
      });
    };
    const whole: Promise<unknown> = (async () => setUp(context, use))();
    whole.then(() => {
      if (!used) reject(new MisuseError(`Fixture "${name}" ended without calling use(). Call \`await use(value)\`.`));
    }, reject);
  });
}

async function valueOf(fixture: Fixture, fixtures: FixtureSet, trial: Trial, fileStore: FixtureStore): Promise<void> {
  const values = ready.get(trial) as Map<Fixture, unknown>;
  const { source, scope } = fixture;
  const { workerFixtures, settings } = trial.host;
  let boxed: unknown;
  if ('value' in source) boxed = [source.value];
  else if (scope === 'test') {
    boxed = await start(fixture, source.setUp, contextOf(trial), trial.teardowns, settings.hookTimeout);
  } else {
    const store = scope === 'worker' ? workerFixtures : fileStore;
    const key = keyOf(fixture, fixtures, scope === 'worker');
    if (!store.values.has(key)) {
      const context = Object.fromEntries(dependenciesOf(fixture, fixtures).map((one) => [one.name, values.get(one)]));
      const begin = (): Promise<unknown> =>
        start(fixture, source.setUp, context, store.teardowns, settings.hookTimeout);
      const starting = scope === 'worker' ? trial.host.lasting(begin) : begin();
      store.values.set(key, starting);
      starting.catch(() => store.values.delete(key));
    }
    boxed = await store.values.get(key);
  }
  const [value] = boxed as [unknown];
  values.set(fixture, value);
  setMember(contextOf(trial), fixture.name, value);
}

function planFixtures(trial: Trial, fixtures: FixtureSet, keys: string[]): Fixture[] {
  if (keys.includes('...')) {
    throw new MisuseError('A rest element cannot ask for fixtures. Name each one that is needed: ({ db }) => { … }.');
  }
  const isTest = trial.node.kind === 'test';
  const isAutomatic = ({ auto, scope }: Fixture): boolean => auto && (isTest || scope !== 'test');
  const automatic = trial.phase === 'teardown' ? [] : [...fixtures.values()].filter(isAutomatic);
  const order = setUpOrder([...automatic, ...keys.flatMap((key) => fixtures.get(key) ?? [])], fixtures);
  const narrow = order.find(({ scope, source }) => scope === 'test' && 'setUp' in source);
  if (narrow && !isTest) {
    throw new MisuseError(
      `beforeAll and afterAll cannot use "${narrow.name}", whose scope is "test". Widen its scope.`,
    );
  }
  return order;
}

/** Sets up the fixtures named by `keys`, and the automatic ones. Resolves to whether all went well. */
export async function setUpFixtures(
  trial: Trial,
  fixtures: FixtureSet,
  keys: string[],
  fileStore: FixtureStore,
): Promise<boolean> {
  if (!ready.has(trial)) {
    ready.set(trial, new Map());
    for (const { name } of fixtures.values()) {
      setLazyMember(contextOf(trial), name, () => {
        throw new MisuseError(`Fixture "${name}" is set up only when it is destructured: ({ ${name} }) => { … }.`);
      });
    }
  }
  const { timeout: testTimeout, hookTimeout } = trial.host.settings;
  const own = trial.node.options.timeout ?? testTimeout;
  const timeout = own === 0 || hookTimeout === 0 ? 0 : Math.max(own, hookTimeout);
  let order: Fixture[] = [];
  const plan = (): unknown => (order = planFixtures(trial, fixtures, keys));
  if (!(await trial.perform({ during: 'fixtures', timeout, site: trial.node.site, run: plan }))) return false;
  for (const fixture of order) {
    if (ready.get(trial)?.has(fixture)) continue;
    const run = (): Promise<void> => valueOf(fixture, fixtures, trial, fileStore);
    if (failed.get(trial)?.includes(fixture)) return false;
    if (await trial.perform({ during: `fixture ${fixture.name}`, timeout, site: fixture.site, run })) continue;
    failed.set(trial, [...(failed.get(trial) ?? []), fixture]);
    return false;
  }
  return true;
}
