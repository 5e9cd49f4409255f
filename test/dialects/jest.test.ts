import { describe, expect, it } from 'evergreen-test';
import { once } from '../support/one-file.ts';
import { project } from '../support/project.ts';

const JEST = { 'package.json': { devDependencies: { jest: '^30' } } };

const run = once(() =>
  project({
    ...JEST,
    'titles.test.js': `
      const fine = () => {};
      const row = { name: 'str', nested: { list: [1] }, none: null };
      for (const title of ['1 $name.', '2 $name.length $none.x', '3 $nested $other', '4 %# $name', '5 $# $# %%']) {
        it.each([row])(title, fine);
      }
      it.each\`
        name
        \${'str'}
      \`('6 $name %s %%', fine);
      it.each([[row]])('7 $name', fine);
      it.each([['%s', { a: [1] }]])('8 %s %p %% %$ %s', fine);
      it.each([[1], 2])('9 %p', fine);
      it.each([])('10 %s', fine);
    `,
    'calls.test.js': `
      const log = [];
      describe('this', () => {
        beforeEach(function () { this.given = 1 });
        it('is shared with hooks', function () { expect(this.given).toBe(1); this.left = 1 });
        it('is new for each test', function () { expect(this.left).toBeUndefined() });
      });
      describe('concurrent', () => {
        beforeEach(() => log.push('hook'));
        it.concurrent('a', async () => { log.push('a') });
        it('runs them together and without hooks', () => expect(log).toEqual(['a', 'b', 'hook']));
        it.concurrent('b', async () => { log.push('b') });
      });
      it('done twice at once', (done) => { done(); done() });
      let again;
      it('done again later', (done) => { (again = done)() });
      it('calls it', () => again());
      it('done and a promise', async (done) => done());
      it('takes a timeout as text', () => {}, '5000');
      it('ignores require.cache', () => {
        const first = require('./state.js');
        delete require.cache[require.resolve('./state.js')];
        expect(require('./state.js')).toBe(first);
      });
    `,
    'state.js': 'module.exports = {};',
    'pace.test.js': `
      const rejected = Promise.reject(new Error('handled by a later test'));
      let settled;
      beforeEach(() => {
        settled = false;
        Promise.resolve().then().then().then().then().then().then().then().then().then().then(() => { settled = true });
      });
      it('lets short promise chains end', () => expect(settled).toBe(true));
      it('leaves a callback behind', () => { setImmediate(() => { throw new Error('left behind') }) });
      it('handles a rejection late', () => expect(rejected).rejects.toThrow());
    `,
    'lost.test.js': `it('loses a rejection', () => { Promise.reject(new Error('lost')) });`,
    'only.test.js': `
      it('outside', () => {});
      describe.only('only', () => {
        it('direct', () => {});
        describe('inner', () => { it('beside', () => {}); it.only('chosen', () => {}) });
      });
    `,
    'skipped-only.test.js': `it('is not left out', () => {}); describe.skip('s', () => it.only('t', () => {}));`,
    'empty.test.js': '',
    'broken.test.js': `it('never listed', () => {}); describe('d', () => { throw new Error('in describe') });`,
  }).run(),
);

const testsOf = async (file) => (await run()).report.tests.filter((test) => test.file === file);
const statusesOf = async (file) =>
  Object.fromEntries((await testsOf(file)).map((test) => [test.titlePath.at(-1), test.status]));

describe('a Jest project', { timeout: 60_000 }, () => {
  it('gets the titles that Jest gives to rows, and a failure for a table without any', async () => {
    expect(await statusesOf('titles.test.js')).toEqual({
      '1 str': 'passed',
      '2 3 null': 'passed',
      '3 {"list": [Array]} $other': 'passed',
      '4 0 $name': 'passed',
      '5 0 $# %': 'passed',
      '6 str %s %%': 'passed',
      '7 $name': 'passed',
      '8 %s {"a": [Array]} % 1 %s': 'passed',
      '9 [1]': 'passed',
      '9 2': 'passed',
      '10 %s': 'failed',
    });
  });

  it('calls tests and hooks as Jest does', async () => {
    const tests = await testsOf('calls.test.js');
    expect(tests).toHaveLength(11);
    const failed = tests.filter(({ status }) => status !== 'passed').map(({ titlePath }) => titlePath[0]);
    expect(failed).toEqual(['done twice at once', 'done and a promise']);
    expect((await run()).stdout).toMatch(/done again later\n.*done\(\) was called more than once/);
  });

  it('lets only promises run between tests, and still fails a lost rejection', async () => {
    expect(Object.values(await statusesOf('pace.test.js'))).toEqual(['passed', 'passed', 'passed']);
    expect((await run()).stdout).toContain("after the file's last test: Error: left behind");
    expect(await statusesOf('lost.test.js')).toEqual({ 'loses a rejection': 'failed' });
  });

  it('narrows describe.only by the tests beside an it.only, and ignores a skipped one', async () => {
    expect(await statusesOf('only.test.js')).toEqual({
      outside: 'skipped',
      direct: 'passed',
      beside: 'skipped',
      chosen: 'passed',
    });
    expect(await statusesOf('skipped-only.test.js')).toEqual({ 'is not left out': 'passed', t: 'skipped' });
  });

  it('fails a file that has no tests, or whose describe throws', async () => {
    const messages = (await run()).report.errors.map(({ message }) => message);
    expect(messages.toSorted()).toEqual(['This file has no tests. Call it().', 'in describe']);
    expect(await testsOf('broken.test.js')).toEqual([]);
  });

  it('only warns of what Jest lets pass, unless --strict is given', async () => {
    const sample = project({
      ...JEST,
      'a.test.js': `
        let again;
        it.only('focused', () => {});
        it.only('slow', () => { for (const end = Date.now() + 30; Date.now() < end; ); }, 5);
        it.only('unawaited', () => { expect(new Promise(() => {})).resolves.toBe(1) });
        it.only('done again', (done) => { (again = done)() });
        it.only('late', () => { again(); setImmediate(() => { throw new Error('late') }) });
      `,
    });
    const [lenient, strict] = await Promise.all(
      [[], ['--strict']].map((args) => sample.run(args, { env: { CI: '1' } })),
    );
    expect(lenient.code).toBe(0);
    expect(strict.statuses).toMatchObject({
      slow: 'failed',
      unawaited: 'failed',
      'done again': 'failed',
      late: 'failed',
    });
    expect(JSON.stringify(strict.report)).toContain('.only leaves other tests out');
  });

  it("follows Jasmine's rules before Jest 27", async () => {
    const { statuses } = await project({
      'package.json': { devDependencies: { jest: '^26' }, jest: { testEnvironment: 'node' } },
      'a.test.js': `
        const log = [];
        afterEach(() => log.push(1));
        afterEach(() => log.push(2));
        it('both', async (done) => done());
        it('reversed', () => expect(log).toEqual([2, 1]));
        it('legacy', () => { jest.useFakeTimers(); setTimeout(() => {}); expect(setTimeout).toHaveBeenCalled() });
      `,
    }).run();
    expect(statuses).toEqual({ both: 'passed', reversed: 'passed', legacy: 'passed' });
  });
});
