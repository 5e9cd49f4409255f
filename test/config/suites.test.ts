import { expect, it } from 'evergreen-test';
import { empty, inspected } from '../support/config.ts';

const sample = inspected({
  'evergreen.config.yaml': `
    suites:
      api:
        dir: test/api
        groups:
          accounts:
            include: [users.test.ts, 'orders.test.ts::refunds']
            exclude: ['users.test.ts::login::locks the account']
          exports: { pattern: 'csv|pdf' }
          legacy: { include: [gone], disable: true }
        env: { WHERE: api }
      ui: { dir: test/ui, retry: 2, timeoutTotal: 60000 }
      smoke: { include: [test/ui/*.ts], exclude: [test/ui/slow.test.ts] }
    run: [api, ui]
    namePattern: '^(?!wip)'
    env: { WHERE: top }
  `,
  'test/api/users.test.ts': `
    describe('login', () => {
      it('works', () => expect(process.env.WHERE).toBe('api'));
      it('locks the account', () => {});
      it('wip', () => {});
    });
    it('exports csv', () => {});
  `,
  'test/api/orders.test.ts': `
    describe('refunds', () => it('pays back', () => {}));
    it('ships', () => {});
    it('prints a pdf', () => {});
  `,
  'test/ui/page.test.ts': `it('renders', () => expect(process.env.WHERE).toBe('top'));`,
  'test/ui/slow.test.ts': `it('waits', () => {});`,
  'other/stray.test.ts': '',
});

it('runs the union of the enabled groups, each test once, under its suite', async () => {
  const { report, code } = await sample.run();
  expect(report.tests.map(({ suite, titlePath }) => `${suite}: ${titlePath.join(' ')}`)).toEqual([
    'api: refunds pays back',
    'api: prints a pdf',
    'api: login works',
    'api: exports csv',
    'ui: renders',
    'ui: waits',
  ]);
  expect(code).toBe(0);
});

it('lets --suite override run, and runs a file in each suite that has it', async () => {
  expect(await sample.found(['--suite', 'smoke'])).toEqual(['smoke: test/ui/page.test.ts']);
  expect(await sample.found(['--suite', 'ui,smoke', 'page'])).toEqual([
    'ui: test/ui/page.test.ts',
    'smoke: test/ui/page.test.ts',
  ]);
});

it("gives a named file its suite's settings, and runs one that is in no suite", async () => {
  expect(await sample.jobs(['test/ui/page.test.ts'])).toMatchObject([
    { suite: { name: 'ui', timeoutTotal: 60000, settings: { retry: 2 } } },
  ]);
  expect(await sample.found(['other/stray.test.ts'])).toEqual(['api: other/stray.test.ts']);
});

it('suggests the suite that was meant', async () => {
  expect(await sample.refusal(['--suite', 'smoek'])).toBe('--suite: there is no suite "smoek". Did you mean "smoke"?');
});

it.each([
  ['  api: { dir: tset }', 'suites.api.dir: "tset" was not found. Did you mean "test"?'],
  ['  api: { dir: docs }', 'suites.api.dir: there is no test file in docs.'],
  [
    '  api: { dir: test, groups: { a: { include: [user.test.ts] } } }',
    'suites.api.groups.a.include: "user.test.ts" was not found. Did you mean "users.test.ts"?',
  ],
  ['  api: { dir: test, include: ["v1/*"] }', 'suites.api.include: "v1/*" matches no test file in test.'],
  [
    '  api: { groups: { a: { disabled: true } } }',
    'unknown key "disabled" in suites.api.groups.a. Did you mean "disable"?',
  ],
  ['  api: { concurrency: { level: tests } }', 'suites.api.concurrency.level cannot be "tests". Did you mean "test"?'],
  [
    '  api: { pattern: "*.csv" }',
    'suites.api.pattern: "*.csv" is not a valid regular expression (nothing to repeat). Write ".*" for any text.',
  ],
  ['run: [fisrt]', 'run: there is no suite "fisrt". Did you mean "first"?'],
])('refuses %s', async (line, message) => {
  const { refusal } = inspected({
    'evergreen.config.yaml': `suites:\n  first: {}\n${line}`,
    ...empty('test/users.test.ts', 'docs/a.md'),
  });
  expect(await refusal()).toBe(`evergreen.config.yaml:3: ${message}`);
});

it('exits 4, with the line, when an included describe is not in its file', async () => {
  const { cli } = inspected({
    'evergreen.config.yaml': "suites:\n  api:\n    include:\n      - 'a.test.ts::refund'",
    'a.test.ts': `describe('refunds', () => it('works', () => {}));`,
  });
  const { code, stdout, stderr } = await cli([]);
  expect(stdout + stderr).toContain(
    'evergreen.config.yaml:4: suites.api.include: "a.test.ts::refund" matches no test.',
  );
  expect(code).toBe(4);
});
