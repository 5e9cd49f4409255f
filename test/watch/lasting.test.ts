import { describe, expect, it } from 'evergreen-test';
import { until } from '../support/project.ts';
import { startWatch, testFile, watching } from './watching.ts';

const both = (text) => ({ 'a.test.ts': text, 'b.test.ts': text });

describe('what outlasts a test file', () => {
  it('reruns all for the config, tsconfig, the lockfile and set-up, and survives a broken config', async (context) => {
    const config = (value) =>
      `export default { env: { VALUE: '${value}' }, setupFiles: ['./each.ts'], globalSetup: './once.ts' };`;
    const watch = await watching(context, {
      'evergreen.config.ts': config('one'),
      'tsconfig.json': { extends: './configs/base.json' },
      'configs/base.json': {},
      'each.ts': 'globalThis.each = 1;',
      'seed.ts': `import fs from 'node:fs'; export const seed = () => 1 * Number(fs.readFileSync('seed.txt', 'utf8'));`,
      'seed.txt': '1',
      'once.ts': `import { seed } from './seed'; export default ({ provide }) => provide('seed', seed());`,
      ...both(
        testFile(
          `import { inject } from 'evergreen-test';`,
          `expect([process.env.VALUE, each, inject('seed')]).toEqual(['one', 1, 1])`,
        ),
      ),
    });
    expect(watch.first.status).toMatch(/^PASS 2 passed/);
    expect((await watch.save({ 'evergreen.config.ts': config('two') })).status).toMatch(/^FAIL 2 failed/);
    const broken = await watch.save({ 'evergreen.config.ts': 'export default { timeuot: 1 };' });
    expect(broken.text).toContain('timeuot');
    expect(broken.status).toMatch(/^FAIL nothing can run/);
    expect((await watch.save({ 'evergreen.config.ts': config('one') })).status).toMatch(/^PASS 2 passed/);
    for (const [name, from, to] of [
      ['each.ts', '1', '2'],
      ['seed.ts', '1 *', '2 *'],
      ['seed.txt', '1', '2'],
    ]) {
      expect((await watch.edit(name, from, to)).status).toMatch(/^FAIL 2 failed/);
      expect((await watch.edit(name, to, from)).status).toMatch(/^PASS 2 passed/);
    }
    expect((await watch.save({ 'configs/base.json': { compilerOptions: { target: 'es2020' } } })).ran).toEqual([
      'a',
      'b',
    ]);
    expect((await watch.save({ 'package-lock.json': {} })).ran).toEqual(['a', 'b']);
    expect((await watch.edit('seed.ts', 'export', '/* why */ export')).ran).toEqual([]);
  });

  it('waits for the repair of a global set-up that fails', async (context) => {
    const watch = await watching(context, {
      'evergreen.config.json': { globalSetup: './once.js' },
      'once.js': `module.exports = () => { require('fs').writeFileSync('stamp', '' + Math.random()); throw new Error('no'); };`,
      'a.test.js': `it('works', () => {});`,
    });
    expect(watch.first.status).toMatch(/^FAIL error in global set-up/);
    expect((await watch.edit('once.js', 'throw ', '')).status).toBe('PASS 1 passed in 1 file | watching');
  });

  it('reruns every user of a kept module, though only the first ran its code', async (context) => {
    const watch = await watching(context, {
      'evergreen.config.json': { keepLoaded: ['kept.ts'] },
      'kept.ts': `import { make } from './make'; let made; export const get = () => (made ??= make());`,
      'make.ts': 'export function make() { return 1; }',
      ...both(testFile(`import { get } from './kept';`, 'expect(get()).toBe(1)')),
    });
    expect((await watch.edit('make.ts', '1', '2')).status).toMatch(/^FAIL 2 failed/);
    expect((await watch.edit('make.ts', '2', '1')).status).toMatch(/^PASS 2 passed/);
  });

  it("sets a worker's fixture up again for every file that uses it", async (context) => {
    const watch = await watching(context, {
      'data.txt': '1',
      'connect.ts': `import fs from 'node:fs'; export function connect() { return 1 * Number(fs.readFileSync('data.txt', 'utf8')); }`,
      'fixtures.ts': `
        import { it } from 'evergreen-test';
        export const test = it.extend({ db: [async ({}, use) => use((await import('./connect')).connect()), { scope: 'worker' }] });
      `,
      ...both(`import { test } from './fixtures'; test('works', ({ db }) => expect(db).toBe(1));`),
    });
    for (const [name, from, to] of [
      ['connect.ts', '1 *', '2 *'],
      ['data.txt', '1', '2'],
    ]) {
      expect((await watch.edit(name, from, to)).status).toMatch(/^FAIL 2 failed/);
      expect((await watch.edit(name, to, from)).status).toMatch(/^PASS 2 passed/);
    }
  });

  it("does not keep the worker's fixture of a run that was cancelled", async ({ onFinished }) => {
    const watch = startWatch({
      'fixtures.ts': `
        import { it } from 'evergreen-test';
        export const test = it.extend({ db: [async ({}, use) => use('old'), { scope: 'worker' }] });
      `,
      'a.test.ts': `
        import fs from 'node:fs';
        import { test } from './fixtures';
        test('works', { timeout: 0 }, async ({ db }) => {
          fs.writeFileSync('started', '');
          if (db === 'old') await new Promise((resolve) => setTimeout(resolve, 1e6));
        });
      `,
    });
    onFinished(watch.stop);
    await until(() => watch.exists('started'));
    expect((await watch.edit('fixtures.ts', 'old', 'new')).status).toMatch(/^PASS 1 passed/);
  });

  it("reruns Mocha's files together, from a clean start, since they share state", async (context) => {
    const watch = await watching(
      context,
      {
        '.mocharc.json': { spec: '*.spec.js' },
        'a.spec.js': `it('counts', () => { global.count = (global.count ?? 0) + 1; });`,
        'b.spec.js': `it('sees it', () => require('assert').equal(global.count, 1));`,
      },
      [],
    );
    expect((await watch.edit('a.spec.js', '+ 1', '+ 2')).status).toMatch(/^FAIL 1 failed, 1 passed/);
    expect((await watch.edit('a.spec.js', '+ 2', '+ 1')).status).toMatch(/^PASS 2 passed/);
    expect((await watch.edit('a.spec.js', 'it(', '/* why */ it(')).ran).toEqual([]);
  });
});
