import { describe, expect, it } from 'evergreen-test';
import { messages, once, runSource } from '../support/one-file.ts';
import { project } from '../support/project.ts';

const SLEEP = 'const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));';

describe('errors that nothing catches', () => {
  const run = once(() =>
    runSource(`${SLEEP}
      let fire; const gate = new Promise((resolve) => (fire = resolve));
      it('throws later', () => { gate.then(() => setImmediate(() => { throw new Error('from a timer') })) });
      it('rejects later', () => { gate.then(() => { throw new Error('from a promise') }) });
      it('bystander', async () => { fire(); await sleep(20) });
      it('rejects now', () => { Promise.reject(new Error('dropped')) });
      it('throws before done', (done) => { setTimeout(() => { throw new Error('early') }, 1) });
      it('own handlers', async () => {
        const caught = new Promise((resolve) => process.once('uncaughtException', resolve));
        setTimeout(() => { throw new Error('mine') }, 1);
        expect((await caught).message).toBe('mine');
        const rejected = new Promise((resolve) => process.once('unhandledRejection', resolve));
        Promise.reject('mine too');
        expect(await rejected).toBe('mine too');
      });
      it('exits', () => { try { process.exit(0) } catch {} });
      it('exits in a timer', async () => { setTimeout(() => process.exit(0), 1); await sleep(50) });
      it.fails('exits as expected', () => process.exit(0));
      it('last', () => { setTimeout(() => { throw new Error('after the end') }, 10) });
    `),
  );

  it.each([
    ['throws later', ['from a timer']],
    ['rejects later', ['from a promise']],
    ['bystander', []],
    ['rejects now', ['dropped']],
    ['throws before done', ['early']],
    ['own handlers', []],
    ['exits', [expect.stringContaining('process.exit(0)')]],
    ['exits in a timer', [expect.stringContaining('process.exit(0)')]],
    ['exits as expected', [expect.stringContaining('process.exit(0)')]],
    ['last', ['after the end']],
  ])('are blamed on the test that started them: %s', async (name, expected) => {
    const test = (await run()).tests[name];
    expect([test.status, messages(test)]).toEqual([expected.length > 0 ? 'failed' : 'passed', expected]);
  });

  it('are blamed on the file when no test started them', async () => {
    const { report, statuses, code } = await project({
      'a.test.ts': `import './quit.ts'; it('never', () => {});`,
      'quit.ts': 'process.exit(0);',
      'b.test.ts': `${SLEEP} setTimeout(() => { throw new Error('top') }, 5); it('fine', () => sleep(50));`,
    }).run();
    expect(report.errors.map(({ file, message }) => [file, message])).toEqual([
      ['a.test.ts', expect.stringContaining('process.exit(0)')],
      ['b.test.ts', 'top'],
    ]);
    expect([code, statuses]).toEqual([1, { fine: 'passed' }]);
  });
});

describe('timeouts', () => {
  const run = once(() =>
    runSource(`${SLEEP}
      let resume, signal; const gate = new Promise((resolve) => (resume = resolve));
      it('stale', async (t) => { signal = t.signal; await gate; console.log('stale'); check(false); expect(1).toBe(1) }, 10);
      it('next', async () => { expect.assertions(1); resume(); await sleep(20); expect(signal.aborted).toBe(true) });
      it('slow', () => { for (const end = Date.now() + 40; Date.now() < end; ); }, 10);
      it('no done', (done) => {}, 10);
      it('not awaited', () => { expect(sleep(5)).resolves.toBe(1) });
      const never = new Promise(() => {});
      it('step not awaited', () => { step('s', () => never) });
      describe('hook', () => { afterEach(() => { expect(never).resolves.toBe(1) }); it('not awaited', () => {}) });
    `),
  );

  it("never counts a timed-out test's later work towards the next", async () => {
    const { stale, next } = (await run()).tests;
    expect(stale.errors).toMatchObject([{ kind: 'timeout', location: { file: 'a.test.ts', line: 3 } }]);
    expect(next).toMatchObject({ status: 'passed', output: '' });
  });

  it('fails a slow synchronous test, a done that never comes and an assertion that nobody awaited', async () => {
    expect((await run()).statuses).toMatchObject({ slow: 'failed', 'no done': 'failed', 'not awaited': 'failed' });
  });

  it("fails a step, and a hook's assertion, that nobody awaited", async () => {
    const { tests } = await run();
    for (const name of ['step not awaited', 'hook::not awaited']) {
      expect(messages(tests[name])).toEqual([expect.stringContaining('was not awaited')]);
    }
  });
});

it('fails on a thrown value of any kind', async () => {
  const { report, code } = await runSource(`
    const cycle = {}; cycle.self = cycle;
    const trap = () => { throw new Error('trap') };
    const hostile = new Proxy({}, new Proxy({}, { get: () => trap }));
    [undefined, null, 0, 1n, Symbol(), Object.create(null), hostile, cycle].forEach((value, index) => {
      it('throws ' + index, () => { throw value });
      it('rejects ' + index, async () => { throw value });
    });
  `);
  expect([code, report.summary.failed, report.tests.length]).toEqual([1, 16, 16]);
});

it('is not disturbed by a test that replaces the clock, JSON or stdout, or prints a result', async () => {
  const { statuses, code } = await runSource(`
    import fs from 'node:fs';
    it('soils', () => {
      const forged = '{"type":"test-end","file":0,"test":1,"outcome":{"status":"passed"}}\\n';
      process.stdout.write(forged); fs.writeSync(1, forged);
      const no = () => { throw new Error('replaced') };
      Object.assign(globalThis, { setTimeout: no, clearTimeout: no, setImmediate: no, Date: no, JSON: {}, performance: {} });
      process.stdout.write = process.hrtime = fs.writeSync = no;
      Object.prototype.toJSON = no;
    });
    it('fails', () => expect(1).toBe(2));
    it('hangs', () => new Promise(() => {}), 10);
    it('passes', async () => {});
  `);
  expect([code, statuses]).toEqual([1, { soils: 'passed', fails: 'failed', hangs: 'failed', passes: 'passed' }]);
});

it('gives the right verdicts when a built-in method is left broken, and lets a working replacement stay', async () => {
  const soilings = [
    'Array.prototype.push = () => 0',
    'Array.prototype.slice = () => { throw 1 }',
    'Array.prototype[Symbol.iterator] = function* () {}',
    'Map.prototype.get = () => undefined',
    'Set.prototype.add = function () { return this }',
    'Promise.prototype.then = function () {}',
    'Object.prototype.then = function () {}',
  ];
  const cases = soilings.map(
    (soil, n) => `
      ${soil};
      describe('${n}', () => {
        ${soil};
        it('soils', async () => { ${soil} });
        it('soils and throws', async () => { ${soil}; await null; throw new Error('no') });
        it('fails', () => expect(1).toBe(2));
      });`,
  );
  const { report, code } = await runSource(`${cases.join('')}
    describe('spy', () => {
      const { push } = Array.prototype;
      const spy = function (...items) { return push.apply(this, items) };
      beforeEach(() => { Array.prototype.push = spy });
      it('stays', () => expect([].push).toBe(spy));
    });
  `);
  const expected = [...soilings.flatMap(() => ['passed', 'failed', 'failed']), 'passed'];
  expect([code, report.errors, report.tests.map(({ status }) => status)]).toEqual([1, [], expected]);
  expect(report.warnings).toContainEqual({
    id: 'a.test.ts::0::soils',
    message: expect.stringContaining('Array.prototype.push was left broken'),
  });
});

it.each(['onEvent', 'onEnd'])('never exits 0 when a reporter throws in %s', async (method) => {
  const files = { 'reporter.ts': `export default { ${method}() { throw new Error('out of ink') } };` };
  const { code, stderr, statuses } = await runSource(`it('t', () => {})`, ['--reporter', './reporter.ts'], { files });
  expect([code, statuses]).toEqual([1, { t: 'passed' }]);
  expect(stderr).toContain('out of ink');
});

it('never exits 0 when a report cannot be written', async () => {
  const { code } = await project({ 'a.test.ts': `it('t', () => {})`, file: '' }).cli([
    '--reporter',
    'json=file/x.json',
  ]);
  expect(code).not.toBe(0);
});

it('explains the failure of a test that has deleted globals', async () => {
  const { tests, code } = await runSource(`
    it('fails', () => {
      for (const name of ['Map', 'Set', 'WeakMap', 'Promise', 'Symbol', 'Reflect', 'Proxy', 'JSON', 'Buffer']) delete globalThis[name];
      expect([1].concat(2)).toEqual([1, 3]);
    });
    it('passes', () => expect(typeof Map).toBe('undefined'));
  `);
  expect([code, tests.passes.status]).toEqual([1, 'passed']);
  expect(tests.fails.errors).toMatchObject([{ message: 'expected [1, 2] to equal [1, 3]', location: { line: 3 } }]);
});
