import { describe, expect, it } from 'evergreen-test';
import { messages, once, printed, runSource } from '../support/one-file.ts';

const LOG = `const log = (text) => () => console.log('\\n> ' + text);`;
const logged = async (source) => printed(await runSource(`${LOG} ${source}`, ['-s', '--tb=no']));

describe('hook order', () => {
  it('runs outer before inner, then inner before outer', async () => {
    const hooks = (name) =>
      ['beforeAll', 'beforeEach', 'afterEach', 'afterAll'].map((h) => `${h}(log('${name} ${h}'));`);
    expect(
      await logged(
        `${hooks('outer').join('')} describe('d', async () => { ${hooks('inner').join('')} it('t', log('t')) })`,
      ),
    ).toEqual([
      'outer beforeAll',
      'inner beforeAll',
      'outer beforeEach',
      'inner beforeEach',
      't',
      'inner afterEach',
      'outer afterEach',
      'inner afterAll',
      'outer afterAll',
    ]);
  });

  it('tears down only the scopes that were entered', async () => {
    expect(
      await logged(`
        describe('each', () => {
          beforeEach(() => { throw new Error('no') });
          afterEach(log('outer afterEach'));
          describe('inner', () => { afterEach(log('inner afterEach')); it('t', log('t')) });
        });
        describe('all', () => {
          beforeAll(() => { throw new Error('no') });
          afterAll(log('outer afterAll'));
          describe('inner', () => { afterAll(log('inner afterAll')); it('t', log('t')) });
        });
        describe('skipped', () => { beforeAll(log('unneeded')); it.skip('t', () => {}) });
      `),
    ).toEqual(['outer afterEach', 'outer afterAll']);
  });

  it('runs what a before hook returns, and onFinished, after the afterEach hooks', async () => {
    expect(
      await logged(`
        beforeAll(() => log('all undone'));
        beforeEach(async () => log('each undone'));
        afterEach(log('afterEach'));
        it('t', ({ onFinished }) => { onFinished(log('finished')); throw new Error('no') });
      `),
    ).toEqual(['afterEach', 'finished', 'each undone', 'all undone']);
  });
});

describe('failing hooks', () => {
  const run = once(() =>
    runSource(`
      describe('users', () => {
        beforeAll(() => { throw new Error('no database') });
        afterAll(() => { throw new Error('no cleanup') });
        it('a', () => {});
        it('b', { retry: 2 }, () => {});
        it.skip('c', () => {});
      });
      describe('teardown', () => {
        afterEach(() => { throw new Error('first') });
        afterEach(() => { throw new Error('second') });
        it('passes', () => {});
        it('fails', () => { throw new Error('body') });
      });
      describe('broken', () => { it('defined', () => {}); throw new Error('in describe') });
      describe('no service', () => { beforeAll(({ skip }) => skip('it is down')); it('t', () => {}) });
      it('goes on', () => {});
    `),
  );

  it('makes errors of the tests of a failed beforeAll, and shows it once', async () => {
    const { statuses, report, stdout, code } = await run();
    expect(statuses).toMatchObject({ 'users::a': 'error', 'users::b': 'error', 'users::c': 'skipped' });
    expect(report.errors[0]).toMatchObject({ id: 'a.test.ts::users', during: 'beforeAll', blockedTests: 2 });
    expect(stdout.match(/^E +Error: no database/gm)).toHaveLength(1);
    expect(code).toBe(1);
  });

  it('shows every error', async () => {
    const { tests, report } = await run();
    expect(tests['teardown::passes'].status).toBe('error');
    expect(tests['teardown::fails'].status).toBe('failed');
    expect(messages(tests['teardown::fails'])).toEqual(['body', 'second', 'first']);
    expect(messages(report)).toEqual(['no database', 'no cleanup', 'in describe']);
  });

  it('leaves the other tests their results when a describe throws', async () => {
    expect((await run()).statuses).toMatchObject({ 'broken::defined': 'error', 'goes on': 'passed' });
  });

  it('skips a describe from its beforeAll', async () => {
    expect((await run()).tests['no service::t']).toMatchObject({ status: 'skipped', reason: 'it is down' });
  });
});
