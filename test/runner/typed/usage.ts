// What a user writes. It is only type-checked, with neither Node's types nor the DOM's.
import { assert, cases, check, defineConfig, expectTypeOf, inject, step, type Done } from 'evergreen-test';
import { collect, htmlReporter, junitReporter, run, terminalReporter } from 'evergreen-test/node';
import type { Plugin, PluginTest, Reporter, WorkerHooks } from 'evergreen-test/node';

describe('globals', { timeout: 10, tags: ['slow'], concurrency: 2 }, () => {
  beforeAll(async ({ shared }) => (shared.count = 1), 100);
  beforeEach((done) => done());
  afterEach((done: Done) => done(new Error('no')));
  test('done', (done) => done());
  it('own type for done', (done: (error?: Error) => void) => done());
  it('argument', async ({ skip, tmpDir, attach, onFinished }) => {
    expectTypeOf(tmpDir).toEqualTypeOf<string>();
    onFinished(() => attach('log', 'text'));
    skip('later');
  });
  it.skip('reason', 'broken', () => {});
  it.todo('later');
  it.skipIf(true, 'why').concurrent('chained', () => expect(1).toBe(1), 10);
  it('options', { retry: 1, xfail: 'known', skip: 'why' }, () => {});
  it('options last', () => {}, { timeout: 5 });
  // @ts-expect-error A mistyped option.
  it('wrong', { timout: 1 }, () => {});
});

it.each([
  [1, 'a'],
  [2, 'b'],
])('%i %s', (count, word) => {
  expectTypeOf(count).toEqualTypeOf<number>();
  expectTypeOf(word).toEqualTypeOf<string>();
});
it.each([[1, 'a']] as const)('%i', (count) => expectTypeOf(count).toEqualTypeOf<1>());
it.each([{ count: 1 }])('$count', ({ count }) => expectTypeOf(count).toEqualTypeOf<number>());
it.each(new Set(['a']))('%s', (word) => expectTypeOf(word).toEqualTypeOf<string>());
it.each(new Map([['a', 1]]))('%s', (_, count) => expectTypeOf(count).toEqualTypeOf<number>());
it.each(async () => [{ id: 1 }])('$id', ({ id }) => expectTypeOf(id).toEqualTypeOf<number>());
it.each(async (): Promise<[number, string][]> => [[1, 'a']])('%i', (count) =>
  expectTypeOf(count).toEqualTypeOf<number>(),
);
it.each([1, 2])('done %i', (_, done) => done());
it.each([[1, 2]])('done %i', (_, __, done) => done());
it.each([1, 2])('%i', { concurrency: 2 }, (count) => expectTypeOf(count).toEqualTypeOf<number>());
it.each`
  count
  ${1}
`('$count', ({ count }) => count + 1);
it.for([[1, 'a']])('%i', ([count], { expect }) => expect(count + 1).toBe(2));
describe.each(['a'])('%s', (word) => expectTypeOf(word).toEqualTypeOf<string>());
describe.flow('flow', () => {});

it.each(cases.zip({ user: ['a'], age: [1] }))('$user', (row) => {
  expectTypeOf(row).toEqualTypeOf<{ user: string; age: number }>();
});
// @ts-expect-error No such column.
it.each(cases.product({ left: [1], right: ['a'] }))('$left', ({ middle }) => middle);

const withDb = it.extend<{ port: number; db: string[]; browser: { close(): void } }>({
  port: 80,
  db: async ({ port, tmpDir }, use) => use([tmpDir, port.toFixed()]),
  browser: [async (_, use) => use({ close() {} }), { scope: 'worker', auto: true }],
});
withDb('typed', ({ db }) => expectTypeOf(db).toEqualTypeOf<string[]>());
withDb.for([1])('%i', (_, { port }) => expectTypeOf(port).toEqualTypeOf<number>());
withDb.extend<{ user: string }>({ port: 81, user: async ({ db }, use) => use(db.join()) })('more', ({ user }) => user);
withDb.extend({ port: 81 })('replaced', ({ port }) => expectTypeOf(port).toEqualTypeOf<number>());
// @ts-expect-error No such fixture.
withDb('unknown', ({ cache }) => cache);
// @ts-expect-error The value is not of the fixture's type.
it.extend<{ port: number }>({ port: async (_, use) => use('80') });
it.extend({ config: { url: 'here' } })('inferred', ({ config }) => expectTypeOf(config.url).toEqualTypeOf<string>());
withDb.extend({ rows: async ({ db }, use) => use(db.length) })('types not given', ({ rows, port }) => {
  expectTypeOf(port).toEqualTypeOf<number>();
  return rows + 1;
});
it.extend({ pool: [async ({}, use) => use(1), { scope: 'file' }] })('options, types not given', ({ pool }) => pool);
it.extend<{ loose: unknown }>({ loose: async ({}, use) => use(1) });
it.extend({ config: { url: 'here' }, db: async ({ config }, use) => use(config.url.length) })('mixed', ({ db }) => db);

it('steps', async () => {
  const value = await step(
    'load',
    async () => 1,
    (count) => count > 0,
  );
  expectTypeOf(value).toEqualTypeOf<number>();
  const word: string | undefined = inject('word');
  assert(word !== undefined);
  check.equal(word.length, 1);
});

const plugin: Plugin = {
  name: 'mine',
  initialize: (config) => config.workers,
  afterSuite: ({ name, tests }) => [name, tests[0]?.status],
  afterRun: async (report) => report.summary.failed,
};
export const hooks: WorkerHooks = { onTestFailure: (failed: PluginTest) => failed.attach('id', failed.id) };
const reporter: Reporter = { onEnd: (report) => void report.exitCode };

export const config = defineConfig({
  suites: { api: { dir: 'api', groups: { all: { include: ['a.test.ts'] } }, concurrency: { level: 'test', max: 8 } } },
  plugins: [plugin, './other.ts', ['./third.ts', { label: 'x' }], { name: 'inline', afterRun: ({ tests }) => tests }],
  reporters: [reporter, terminalReporter(), junitReporter({ path: 'junit.xml' }), htmlReporter({ title: 'Nightly' })],
});
// @ts-expect-error No such level.
defineConfig({ suites: { api: { concurrency: { level: 'row' } } } });

export async function drive(): Promise<number> {
  const { suites } = await collect(config);
  return (await run(config)).exitCode + suites.length;
}
