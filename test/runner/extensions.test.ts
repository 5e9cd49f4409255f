import { describe, expect, it } from 'evergreen-test';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { messages, printed } from '../support/one-file.ts';
import { cleanEnv, project, REPO } from '../support/project.ts';

const PASSING = { 'a.test.ts': `it('t', () => {});` };

describe('global set-up', () => {
  it('runs once, provides values and environment variables, and is torn down', async () => {
    const test = `
      import { inject } from 'evergreen-test';
      it('t', () => expect([inject('ports'), process.env.URL]).toEqual([new Set([80]), 'here']));
    `;
    const run = await project({
      'evergreen.config.json': { globalSetup: './setup.ts' },
      'setup.ts': `
        export default async ({ provide }) => {
          console.log('\\n> up');
          provide('ports', new Set([80]));
          process.env.URL = 'here';
          return () => console.log('\\n> down');
        };
      `,
      'a.test.ts': test,
      'b.test.ts': test,
    }).run();
    expect([run.code, run.report.summary.passed, printed(run)]).toEqual([0, 2, ['up', 'down']]);
  });

  it.each([
    ['() => { throw new Error("no") }', 'global set-up', /^no$/],
    ['() => () => { throw new Error("no") }', 'global teardown', /^no$/],
    ['() => () => process.exit(0)', 'global teardown', /process\.exit\(0\)/],
    ['() => new Promise(() => {})', 'global set-up', /never finished/],
  ])('fails the run, with a report, for %s', async (source, during, message) => {
    const files = { 'evergreen.config.json': { globalSetup: './setup.ts' }, 'setup.ts': `export default ${source};` };
    const { code, report } = await project({ ...PASSING, ...files }).run();
    expect([code, report.errors]).toMatchObject([
      1,
      [{ id: 'setup.ts', during, message: expect.stringMatching(message) }],
    ]);
  });
});

describe('plugins', () => {
  it('calls the hooks of the main process and of the worker in order', async () => {
    const run = await project({
      'evergreen.config.ts': `export default { plugins: [['./plugin/main.ts', { word: 'hi' }]] };`,
      'plugin/main.ts': `
        const hooks = ['initialize', 'beforeRun', 'beforeSuite', 'afterSuite', 'afterRun', 'shutdown'];
        export default ({ word }) => ({
          name: word,
          worker: './worker.ts',
          ...Object.fromEntries(hooks.map((hook) => [hook, () => console.log('\\n> ' + hook)])),
        });
      `,
      'plugin/worker.ts': `
        export const beforeTest = ({ attach }, { word }) => attach('before', word);
        export const onTestFailure = ({ attach, fixtures, shared }) => attach('failure', fixtures.page.state + shared.n);
        export const afterTest = ({ attach, status }) => attach('after', status);
      `,
      'a.test.ts': `
        const t = it.extend({ page: async ({}, use) => { const page = { state: 'open' }; await use(page); page.state = 'closed' } });
        t('t', ({ page, shared }) => { shared.n = 1; throw new Error('no') });
      `,
    }).run(['--tb=no']);
    expect(printed(run)).toEqual(['initialize', 'beforeRun', 'beforeSuite', 'afterSuite', 'afterRun', 'shutdown']);
    expect(run.tests.t.attachments.map(({ name, body }) => `${name} ${body}`)).toEqual([
      'before hi',
      'failure open1',
      'after failed',
    ]);
  });

  const withPlugins = (plugins) =>
    project({ ...PASSING, 'evergreen.config.ts': `export default { plugins: ${plugins} };` });

  it.each([
    [`[{ name: 'p' }, { name: 'p' }]`, /"p"/],
    [`[{ name: 'p', beforRun() {} }]`, /beforRun.*beforeRun/],
    [`['./nowhere.ts']`, /nowhere\.ts/],
  ])('refuses %s', async (plugins, message) => {
    expect(await withPlugins(plugins).cli([])).toMatchObject({ code: 4, stderr: expect.stringMatching(message) });
  });

  it('names a plugin that throws, and still shuts it down', async () => {
    const run = await withPlugins(
      `[{ name: 'p', initialize() { throw new Error('no') }, shutdown: () => console.log('\\n> shut') }]`,
    ).run(['--tb=no']);
    expect([run.code, run.report.errors[0].id, messages(run.report), printed(run)]).toEqual([
      1,
      'plugin p',
      ['no'],
      ['shut'],
    ]);
  });
});

it('runs twice through the API, can be aborted, and leaves the process to its caller', async () => {
  const sample = project({
    'a.test.ts': `it('good', () => {}); it('bad', () => { process.exit(0) });`,
    'slow.test.ts': `it('endless', () => new Promise(() => {}), 0);`,
    'drive.cjs': `
      const { collect, junitReporter, run } = require(${JSON.stringify(`${REPO}/dist/node.js`)});
      (async () => {
        const config = { include: ['a.test.ts'], reporters: [junitReporter({ path: 'junit.xml', title: 'Mine' })] };
        const controller = new AbortController();
        const reporters = [{ onEvent: (event) => event.type === 'test-start' && controller.abort() }];
        const results = [await run(config), await run({ include: ['slow.test.ts'], reporters, signal: controller.signal })];
        const wrong = await run({ timeot: 1 }).catch((error) => error.message);
        console.log(JSON.stringify({ suites: (await collect(config)).suites, results, wrong }));
      })();
    `,
  });
  const { stdout } = await promisify(execFile)(process.execPath, ['drive.cjs'], { cwd: sample.dir, env: cleanEnv() });
  expect(sample.read('junit.xml')).toContain('name="Mine"');
  expect(JSON.parse(stdout)).toMatchObject({
    suites: [{ name: null, ids: ['a.test.ts::good', 'a.test.ts::bad'] }],
    results: [
      { exitCode: 1, summary: { passed: 1, failed: 1 } },
      { exitCode: 130, interrupted: true },
    ],
    wrong: expect.stringContaining('timeout'),
  });
});
