import { describe, expect, it } from 'evergreen-test';
import { messages, once, printed, runSource } from '../support/one-file.ts';
import { project } from '../support/project.ts';

describe('fixtures', () => {
  it('sets up what is asked for, and tears down in reverse after a failure or a timeout', async () => {
    const run = await runSource(
      `
      const log = (text) => console.log('\\n> ' + text);
      const make = (name) => async ({}, use) => { log('up ' + name); await use(name); log('down ' + name) };
      const t = it.extend({
        config: make('config'),
        db: async ({ config }, use) => { log('up db'); await use(config + '/db'); log('down db') },
        unused: make('unused'),
        cache: [make('cache'), { scope: 'file', auto: true }],
      });
      t('fails', ({ db }) => { throw new Error(db) });
      t('hangs', { timeout: 20 }, ({ config: renamed }) => new Promise(() => log(renamed)));
    `,
      ['-s', '--tb=no'],
    );
    expect(printed(run).join(', ')).toBe(
      'up cache, up config, up db, down db, down config, up config, config, down config, down cache',
    );
    expect(messages(run.tests.fails)).toEqual(['config/db']);
  });

  const run = once(() =>
    runSource(`
      import fs from 'node:fs';
      const t = it.extend({
        a: ({ b }, use) => use(b),
        b: ({ a }, use) => use(a),
        narrow: ({}, use) => use(1),
        wide: [({ narrow }, use) => use(narrow), { scope: 'worker' }],
        lazy: () => {},
        broken: () => { throw new Error('no set-up') },
        dirty: async ({}, use) => { await use(1); throw new Error('no teardown') },
        port: 80,
      });
      t('cycle', ({ a }) => {});
      t('scopes', ({ wide }) => {});
      t('no use', ({ lazy }) => {});
      t('set-up', ({ broken }) => {});
      t('teardown', ({ dirty }) => {});
      t('not destructured', (context) => context.narrow);
      t.extend({ port: ({ port }, use) => use(port + 1) })('replaced', ({ port }) => expect(port).toBe(81));
      describe('afterEach', () => {
        afterEach(({ error }) => error('ran'));
        t('after a skip', ({ skip }) => skip());
        t.extend({ auto: [() => { throw new Error('once') }, { auto: true }] })('after a failed fixture', () => {});
      });
      describe('shared', () => {
        it.for(async () => [1])('row', (n, { shared }) => { shared.n = n });
        it('by loaded rows', ({ shared }) => expect(shared.n).toBe(1));
      });
      let folder;
      it('tmpDir', ({ tmpDir }) => { expect(fs.readdirSync((folder = tmpDir))).toEqual([]); fs.mkdirSync(tmpDir + '/x') });
      it('tmpDir is gone', () => expect(fs.existsSync(folder)).toBe(false));
    `),
  );

  it.each([
    ['cycle', 'error', /cycle: a -> b -> a/],
    ['scopes', 'error', /"wide" has the scope "worker" and cannot use "narrow"/],
    ['no use', 'error', /"lazy" ended without calling use/],
    ['set-up', 'error', /no set-up/],
    ['teardown', 'error', /no teardown/],
    ['not destructured', 'failed', /only when it is destructured/],
    ['replaced', 'passed', /^$/],
    ['afterEach::after a skip', 'error', /^ran$/],
    ['afterEach::after a failed fixture', 'error', /^once,ran$/],
    ['shared::by loaded rows', 'passed', /^$/],
    ['tmpDir', 'passed', /^$/],
    ['tmpDir is gone', 'passed', /^$/],
  ])('%s: %s', async (name, status, message) => {
    const test = (await run()).tests[name];
    expect([test.status, messages(test).join()]).toEqual([status, expect.stringMatching(message)]);
  });

  it("keeps a worker's fixture and its server from file to file, and reports its teardown", async () => {
    const file = `
      import { t } from './server.ts';
      t('asks', async ({ url }) => console.log('\\n> ' + (await (await fetch(url)).text())));
    `;
    const run = await project({
      'server.ts': `
        import http from 'node:http';
        export const t = it.extend({
          url: [async ({}, use) => {
            let hits = 0;
            const server = http.createServer((_, response) => response.end('hit ' + ++hits));
            await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
            await use('http://127.0.0.1:' + server.address().port);
            throw new Error('closed after ' + hits);
          }, { scope: 'worker' }],
        });
      `,
      'a.test.ts': file,
      'b.test.ts': file,
      'c.test.ts': file,
    }).run(['--workers', '1', '-s', '--tb=no']);
    expect(printed(run)).toEqual(['hit 1', 'hit 2', 'hit 3']);
    expect([run.code, messages(run.report)]).toEqual([1, ['closed after 3']]);
  });
});
