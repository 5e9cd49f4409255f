import { beforeAll, describe, expect, it } from 'evergreen-test';
import { project } from '../support/project.ts';

const LOG = `
  import { appendFileSync } from 'node:fs';
  export const logger = (name) => (...words) => appendFileSync(name + '.log', words.join(' ') + '\\n');
  export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
`;

function vitestProject(version, test, files) {
  return project({
    'package.json': { type: 'module', devDependencies: { vitest: version } },
    'vitest.config.js': `export default ${JSON.stringify({ test })};`,
    'log.js': LOG,
    ...files,
  });
}

describe('a Vitest 4 project', () => {
  let app;
  let run;
  const logged = (name) => app.read(`${name}.log`).trim().split('\n');

  beforeAll(async () => {
    const tags = [
      { name: 'off', skip: true },
      { name: 'slow', timeout: 7777 },
    ];
    app = vitestProject(
      '4.1.0',
      { tags, includeSource: ['src/*.js'] },
      {
        'around.test.js': `
        import { AsyncLocalStorage } from 'node:async_hooks';
        import { aroundAll, aroundEach, beforeEach, describe, it } from 'vitest';
        import { logger } from './log.js';
        const log = logger('around');
        const storage = new AsyncLocalStorage();
        describe('around', () => {
          aroundAll(async (runSuite) => { await storage.run('all', runSuite); log('all over'); });
          aroundEach(async (runTest, { task }) => {
            log(task.name, 'in', storage.getStore());
            await storage.run('each', runTest);
            log('each over');
          });
          beforeEach(() => log('before'));
          it('fails', () => { log('body in', storage.getStore()); throw new Error('no'); });
        });
        describe('each forgets', () => { aroundEach(() => {}); it('x', () => {}); });
        describe('all forgets', () => { aroundAll(() => {}); it('x', () => {}); });
      `,
        'hooks.test.js': `
        import { beforeAll, beforeEach, describe, it, onTestFailed, onTestFinished, vi } from 'vitest';
        import { logger, sleep } from './log.js';
        const log = logger('teardown');
        describe('teardown', () => {
          beforeEach(() => () => log('hook'));
          it.extend({ db: async ({}, use) => { await use(1); log('fixture'); } })('x', ({ db }) => {
            onTestFinished(() => log('finished'));
            onTestFailed(() => log('failed'));
            throw new Error('no');
          });
        });
        describe('blocked', () => { beforeAll(() => { throw new Error('no database'); }); it('x', () => {}); });
        describe('expected', () => { beforeEach(() => { throw new Error('no'); }); it.fails('x', () => {}); });
        describe('hasty', { timeout: 5 }, () => { beforeEach(() => sleep(40)); it('x', () => {}, 9000); });
        vi.setConfig({ testTimeout: 5 });
        it('keeps its timeout', () => new Promise(() => {}));
        vi.resetConfig();
        const tries = logger('retry');
        it('retries', { retry: { count: 5, condition: /again/, delay: 1 } }, ({ task }) => {
          tries(task.result.retryCount);
          throw new Error(task.result.retryCount < 1 ? 'again' : 'enough');
        });
      `,
        'task.test.js': `
        import { assert, beforeEach, describe, expect, it } from 'vitest';
        import { createTaskCollector, getCurrentSuite, getCurrentTest, getHooks } from 'vitest/suite';
        describe('task', { meta: { a: 1 } }, () => {
          beforeEach(({ task }, suite) => { task.meta.suite = suite.name; });
          it('shape', { meta: { b: 2 }, tags: 'slow' }, ({ task }) => {
            expect(task.meta).toEqual({ a: 1, b: 2, suite: 'task' });
            expect(task.file.filepath).toBe(import.meta.filename);
            expect(task.timeout).toBe(7777);
            expect(task.suite.tasks[0]).toBe(getCurrentTest());
            expect(getHooks(task.suite).beforeEach).toHaveLength(1);
            expect(Object.keys(assert)).toContain('deepEqual');
          });
          it('tagged', { tags: ['off'] }, () => {});
        });
        const custom = createTaskCollector(function (name, handler, timeout) {
          getCurrentSuite().task('custom ' + name, { ...this, handler, timeout });
        });
        const walk = (link, seen) => {
          const names = Object.getOwnPropertyNames(link).filter((name) => typeof link[name] === 'function');
          for (const name of names) if (!seen.includes(name)) walk(link[name], [...seen, name]);
        };
        walk(custom, []);
        custom('runs', (context) => expect({ ...context }.task.name).toBe('custom runs'));
        custom.skip('skips', () => {});
        it('odd arguments', () => {}, '50');
        it('buffers', () => expect([new ArrayBuffer(1)]).toEqual([new ArrayBuffer(2)]));
        let fired = false;
        it('leaves an immediate', () => void setImmediate(() => (fired = true)));
        it('comes before it', () => expect(fired).toBe(false));
        it('no limit', () => {}, -1);
      `,
        'empty.test.js': '',
        'src/sum.js': `
        import './tested.js';
        if (import.meta.vitest) import.meta.vitest.it('in sum', () => {});
      `,
        'src/tested.js': `if (import.meta.vitest) import.meta.vitest.it('in tested', () => {});`,
        'src/plain.js': `throw new Error('not a test file');`,
      },
    );
    run = await app.run(['--workers', '1']);
  }, 120_000);

  it('runs tests inside their around hooks, in the asynchronous context that those give', () => {
    expect(logged('around')).toEqual(['fails in all', 'before', 'body in each', 'each over', 'all over']);
    expect(run.statuses).toMatchObject({
      'around::fails': 'failed',
      'each forgets::x': 'error',
      'all forgets::x': 'skipped',
    });
    expect(run.stdout).toContain('aroundAll() ended without calling runSuite()');
  });

  it('tears down hooks, then fixtures, then calls onTestFinished and onTestFailed', () => {
    expect(logged('teardown')).toEqual(['hook', 'fixture', 'finished', 'failed']);
  });

  it('skips the tests behind a failed beforeAll, and reports the hook', () => {
    expect(run.statuses['blocked::x']).toBe('skipped');
    expect(JSON.stringify(run.report.errors)).toContain('no database');
  });

  it('takes a failed hook for the failure that a test expects', () => {
    expect(run.statuses['expected::x']).toBe('xfailed');
  });

  it("settles timeouts at the definition, and keeps a describe's from its hooks", () => {
    expect(run.statuses['hasty::x']).toBe('passed');
    expect(run.tests['keeps its timeout'].errors[0].message).toContain('after 5 ms');
  });

  it('retries only while the condition holds', () => {
    expect(logged('retry')).toEqual(['0', '1']);
  });

  it('gives tasks their meta and the options of their tags', () => {
    expect(run.statuses).toMatchObject({ 'task::shape': 'passed', 'task::tagged': 'skipped' });
  });

  it('lets a library make its own kind of test, and walk all its modifiers', () => {
    expect(run.statuses).toMatchObject({ 'custom runs': 'passed', 'custom skips': 'skipped' });
  });

  it('passes over arguments that Vitest passes over', () => {
    expect(run.statuses).toMatchObject({ 'odd arguments': 'passed', 'no limit': 'passed' });
  });

  it('runs the tests in a source file once, as that file', () => {
    const ids = run.report.tests.map(({ id }) => id).filter((id) => id.startsWith('src/'));
    expect(ids).toEqual(['src/sum.js::in sum', 'src/tested.js::in tested']);
    expect(run.stdout).not.toContain('plain.js');
  });

  it('warns of ArrayBuffers that only Vitest takes for equal, and fails them with --strict', async () => {
    expect(run.statuses.buffers).toBe('passed');
    expect(run.stdout).toContain('ArrayBuffers whose bytes differ');
    expect((await app.run(['--strict', 'task.test.js::buffers'])).statuses).toEqual({ buffers: 'failed' });
  });

  it('gives the event loop no turn between synchronous tests', () => {
    expect(run.statuses['comes before it']).toBe('passed');
  });

  it('fails a file that has no tests', () => {
    expect(run.stdout).toContain('ERROR empty.test.js');
  });
});

const TABLES = `
  import { it } from 'vitest';
  const body = () => {};
  it.each([[[1, 2]]])('list %s', body);
  it.each([[1, 2]])('place $1 %$', body);
  it.each([[1]])('short %s %s', body);
  it.each([[1, 2]])('%s is 50% off', body);
  it.each([{ text: 'abcdefghijklmnop' }])('cut $text', body);
`;

it.each([
  ['2.1.0', ['list [ 1, 2 ]', 'place $1 %$ 1', 'short 1 %s', '1 is 50% off 2']],
  ['3.2.0', ['list 1,2', 'place 2 1', 'short 1 %s', '1 is 50% off 2']],
  ['4.1.0', ['list 1,2', 'place 2 1', 'short 1 undefined', '1 is 50% off']],
])('fills titles as Vitest %s does', async (version, titles) => {
  const app = vitestProject(version, { chaiConfig: { truncateThreshold: 10 } }, { 'a.test.js': TABLES });
  expect(Object.keys((await app.run()).statuses)).toEqual([...titles, "cut 'abcdefg…'"]);
});

it.each([
  ['3.2.0', 'passed'],
  ['4.1.0', 'todo'],
])('under Vitest %s, a test with no body is %s', async (version, status) => {
  const app = vitestProject(version, { globals: true }, { 'a.test.js': `it('bare'); it.todo('later');` });
  expect((await app.run()).statuses).toEqual({ bare: status, later: 'todo' });
});

it('follows the options for polling and for errors that nothing catches', async () => {
  const options = {
    globals: true,
    dangerouslyIgnoreUnhandledErrors: true,
    expect: { poll: { timeout: 1, interval: 1 } },
  };
  const app = vitestProject('3.2.0', options, {
    'a.test.js': `
      import { sleep } from './log.js';
      describe('outer', () => {
        let name;
        beforeAll((suite) => void (name = suite.name));
        it('was named', () => expect(name).toBe('outer'));
      });
      it('rejects', async () => { Promise.reject(new Error('stray')); await sleep(1); });
      it('gives up', async () => {
        let isReady = false;
        sleep(700).then(() => (isReady = true));
        await expect.poll(() => isReady).toBe(true);
      });
    `,
  });
  const run = await app.run();
  expect(run.statuses).toEqual({ 'outer::was named': 'passed', rejects: 'passed', 'gives up': 'failed' });
  expect(run.stdout).toContain('which the config lets pass: Error: stray');
});

it("hands console.error jsdom's own text for an error in a listener", async () => {
  const app = vitestProject(
    '4.1.0',
    { globals: true, environment: 'jsdom' },
    {
      'a.test.js': `
      it('reports', () => {
        const spy = vi.spyOn(console, 'error').mockImplementation(() => {});
        window.addEventListener('error', () => {});
        document.body.addEventListener('click', () => { throw new Error('in a listener'); });
        document.body.click();
        expect(spy).toHaveBeenCalledOnce();
        expect(spy.mock.calls[0][0]).toBeTypeOf('string');
        expect(spy.mock.calls[0][0]).toContain('in a listener');
      });
    `,
    },
  );
  app.link('jsdom');
  expect((await app.run()).statuses).toEqual({ reports: 'passed' });
});
