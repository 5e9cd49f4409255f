import { describe, expect, it } from 'evergreen-test';
import { once } from '../support/one-file.ts';
import { project } from '../support/project.ts';

const mochaProject = (mocha, files) => project({ 'package.json': { mocha: { timeout: 30_000, ...mocha } }, ...files });
const notPassed = ({ statuses }) => Object.fromEntries(Object.entries(statuses).filter(([, is]) => is !== 'passed'));

const shared = once(() =>
  mochaProject(
    { require: './fixtures.js' },
    {
      'fixtures.js': `
        exports.mochaGlobalSetup = function () { exports.isUp = this.isUp = true };
        exports.mochaGlobalTeardown = function () { require('fs').appendFileSync('log', 'teardown ' + this.isUp) };
        exports.mochaHooks = { beforeAll() { this.fromRoot = 1 } };
      `,
      'test/a.js': `
        'use strict';
        const { equal, deepEqual } = require('assert/strict');
        describe('this', function () {
          const suite = this;
          this.timeout(this.timeout() * 2);
          this.slow(10);
          this.beforeEach('named', function () { this.hook = [this.test.type, this.test.title, this.currentTest.title] });
          it('a', function () { deepEqual(this.hook, ['hook', '"before each" hook: named for "a"', 'a']) });
          it('has settings', function () { deepEqual([this.timeout(), this.slow(), this.fromRoot], [60000, 10, 1]) });
          it('knows the test', function () {
            deepEqual([this.test.fullTitle(), this.test.file, this.currentTest], ['this knows the test', __filename, undefined]);
          });
          it('knows earlier tests', () => equal(suite.tests[0].state, 'passed'));
          it('skips later', function (done) { setImmediate(() => this.skip()) });
          it('is pending');
          this.addTest({ title: 'added', fn() {} });
        });
        describe('done', () => {
          it('before an async function returns', async (done) => done());
          it('after it has returned', async (done) => { await 0; done() });
        });
        describe('failure', () => {
          const error = new Error('own');
          let seen;
          afterEach(function () { seen ??= this.currentTest.err });
          it('fails', () => { throw error });
          it('is seen by afterEach', () => equal(seen, error));
        });
        describe('bail', function () {
          this.bail(true);
          it('fails', () => equal(1, 2));
          it('next', () => {});
        });
        describe('turns', () => {
          let turned;
          beforeEach(() => { turned = false; setImmediate(() => { turned = true }) });
          it('none before its own test', () => equal(turned, false));
          describe('inner', () => it('one before an inner test', () => equal(turned, true)));
        });
        describe('process', () => {
          it('has a listener to swap', (done) => {
            const own = process.listeners('uncaughtException').pop();
            process.removeListener('uncaughtException', own);
            process.once('uncaughtException', () => done(void process.on('uncaughtException', own)));
            setImmediate(() => { throw new Error('caught') });
          });
          it('still fails an uncaught error', (done) => { setImmediate(() => { throw new Error('uncaught') }) });
          it('throws a SyntaxError for a broken file', () => {
            for (const file of ['../broken.js', '../broken.json']) require('assert').throws(() => require(file), SyntaxError);
          });
          it('follows a replaced Module.prototype.require', () => {
            const { prototype } = require('module');
            const own = prototype.require;
            prototype.require = function (name) { return name === 'made-up' ? 7 : own.call(this, name) };
            deepEqual([require('made-up'), require('../fixtures.js').isUp], [7, true]);
            prototype.require = own;
          });
          it('has no NODE_ENV', () => equal(process.env.NODE_ENV, undefined));
          it('ran the global set-up', () => equal(require('../fixtures.js').isUp, true));
          it('has loaded every file', () => equal(global.loadedLast, true));
          it('has the interface as a module', () => equal(require('mocha').it, it));
        });
      `,
      'broken.js': 'not (',
      'broken.json': '{',
      'test/helper.js': `
        global.loadedLast = true;
        after(() => require('fs').appendFileSync('log', 'after, '));
      `,
    },
  ),
);
const result = once(() => shared().run());

describe('a Mocha project', { timeout: 60_000 }, () => {
  it('gets the `this`, the `done`, the pace and the process that Mocha gives', async () => {
    expect(Object.keys((await result()).statuses)).toHaveLength(23);
    expect(notPassed(await result())).toEqual({
      'this::skips later': 'skipped',
      'this::is pending': 'skipped',
      'done::after it has returned': 'failed',
      'failure::fails': 'failed',
      'bail::fails': 'failed',
      'bail::next': 'skipped',
      'process::still fails an uncaught error': 'failed',
    });
  });

  it('says nothing of a file without tests, and ends with the global teardown', async () => {
    expect((await result()).stdout).not.toContain('has no tests');
    expect(shared().read('log')).toBe('after, teardown true');
  });

  it('loads every file again after a crash, and goes on past one that will not load', async () => {
    const { statuses, report } = await mochaProject(
      {},
      {
        'test/a.js': `it('crashes', () => process.kill(process.pid, 'SIGKILL'));`,
        'test/b.js': `throw new Error('will not load');`,
        'test/c.js': `it('has the root hook', function () { require('assert').equal(this.ready, true) });`,
        'test/d.js': `before(function () { this.ready = true });`,
      },
    ).run();
    expect(statuses).toEqual({ crashes: 'failed', 'has the root hook': 'passed' });
    expect(report.errors.map(({ message }) => message)).toEqual(['will not load']);
  });

  it.each([
    ['tdd', `suite('s', () => { setup(prepare); test('t', check) });`],
    ['qunit', `suite('earlier'); suite('s'); beforeEach(prepare); test('t', check);`],
    ['exports', `exports.s = { beforeEach: prepare, t: check };`],
  ])('has the %s interface, chosen by MOCHA_OPTIONS', async (ui, definitions) => {
    const source = `function prepare() { this.n = 1 } function check() { require('assert').equal(this.n, 1) } ${definitions}`;
    const sample = mochaProject({ ui: 'bdd' }, { 'test/a.js': source });
    const { statuses } = await sample.run([], { env: { MOCHA_OPTIONS: `--ui ${ui}` } });
    expect(statuses).toEqual({ 's::t': 'passed' });
  });

  it('runs a describe that a test or a hook defines at the end, and warns of an it that never runs', async () => {
    const sample = mochaProject(
      {},
      {
        'test/a.js': `
          const log = [];
          after(() => require('fs').writeFileSync('log', log.join()));
          describe('outer', () => {
            before(() => describe('from a hook', () => it('t', () => { log.push('hook') })));
            it('nests', () => {
              it('inner', () => { throw new Error('never') });
              describe('from a test', () => it('t', () => { log.push('test') }));
            });
            it('last', () => { log.push('last') });
          });
        `,
      },
    );
    const { statuses, stdout, code } = await sample.run();
    expect(Object.keys(statuses)).toEqual(['outer::nests', 'outer::last', 'from a hook::t', 'from a test::t']);
    expect([code, sample.read('log')]).toEqual([0, 'last,hook,test']);
    expect(stdout).toContain('it("inner") is called inside a test, so it never runs');
    expect((await sample.run(['--strict'])).statuses['outer::nests']).toBe('failed');
  });

  it('waits for run() with delay', async () => {
    const source = `setTimeout(() => { describe('late', () => it('t', () => {})); run() }, 10);`;
    expect((await mochaProject({ delay: true }, { 'test/a.js': source }).run()).statuses).toEqual({
      'late::t': 'passed',
    });
  });

  it('takes the variables of the test script', async () => {
    const { statuses } = await project({
      'package.json': { scripts: { test: 'NODE_ENV=staging mocha' } },
      'test/a.js': `it(process.env.NODE_ENV, () => {});`,
    }).run();
    expect(statuses).toEqual({ staging: 'passed' });
  });
});
