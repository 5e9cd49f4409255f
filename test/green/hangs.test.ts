import { describe, expect, it } from 'evergreen-test';
import { messages, runSource } from '../support/one-file.ts';
import { project } from '../support/project.ts';

describe('what never ends', { concurrency: 2 }, () => {
  it('stops an endless loop, shows its line and output, and runs the rest', async () => {
    const { tests, statuses, code } = await runSource(`
      it('before', () => {});
      it('spins', () => {
        console.log('last words');
        while (true) {}
      }, 50);
      it('after', () => {});
    `);
    expect([code, statuses]).toEqual([1, { before: 'passed', spins: 'failed', after: 'passed' }]);
    expect(tests.spins).toMatchObject({ output: 'last words\n', errors: [{ kind: 'timeout', location: { line: 4 } }] });
  });

  it('stops endless microtasks, in a hook too', async () => {
    const { statuses, report } = await runSource(`
      describe('d', () => { beforeAll(async () => { for (;;) await null }, 50); it('blocked', () => {}) });
      it('after', () => {});
    `);
    expect(statuses).toEqual({ 'd::blocked': 'error', after: 'passed' });
    expect(report.errors).toMatchObject([{ id: 'a.test.ts::d', kind: 'timeout', during: 'beforeAll' }]);
  });

  it("stops a module's top level, whether it spins or waits", async () => {
    const { statuses, report } = await project({
      'a.test.ts': `// a comment\nfor (;;) {}`,
      'b.test.ts': 'await new Promise(() => {});',
      'c.test.ts': `it('other', () => {});`,
    }).run(['--timeout', '3000', '--workers', '2']);
    expect(statuses).toEqual({ other: 'passed' });
    expect(report.errors).toMatchObject([
      { file: 'a.test.ts', kind: 'timeout', location: { line: 2 } },
      { file: 'b.test.ts', kind: 'timeout', message: expect.stringContaining('never finished loading') },
    ]);
  });

  it('ends a suite whose time is up in a teardown, and a run whose time is up in a plugin', async () => {
    const { report, code } = await project({
      'evergreen.config.js': `
        const beforeSuite = ({ name }) => name === 'b' && new Promise(() => setInterval(() => {}, 1000));
        const suites = { a: { dir: 'a', timeoutTotal: 3000 }, b: { dir: 'b' } };
        export default { suites, timeoutTotal: 4000, timeout: 0, workers: 2, plugins: [{ name: 'p', beforeSuite }] };
      `,
      'a/a.test.ts': `afterAll(() => new Promise(() => {}), 0); it('a', () => {});`,
      'b/b.test.ts': `it('b', () => {});`,
    }).run();
    expect([code, report.stop.cause]).toEqual([1, 'timeout']);
    expect(report.errors).toContainEqual(expect.objectContaining({ id: 'plugin p', during: 'beforeSuite' }));
  });

  it('is not kept alive by servers, timers or children', async () => {
    const { code } = await runSource(`
      import { spawn } from 'node:child_process';
      import net from 'node:net';
      it('t', () => {
        net.createServer().listen(0, '127.0.0.1');
        setInterval(() => {}, 1000);
        spawn(process.execPath, ['-e', 'setTimeout(() => {}, 120000)'], { stdio: 'inherit' });
      });
    `);
    expect(code).toBe(0);
  });
});

describe('crashes', () => {
  it('runs the rest of the file after a signal and after running out of memory', async () => {
    const { tests, statuses } = await runSource(
      `
      it('killed', () => process.kill(process.pid, 'SIGKILL'));
      it('between', () => {});
      it('greedy', () => { for (const all = []; ; ) all.push(new Array(1e6).fill(1.5)) }, 60000);
      it('after', () => {});
    `,
      [],
      { env: { NODE_OPTIONS: '--max-old-space-size=100' } },
    );
    expect(statuses).toEqual({ killed: 'failed', between: 'passed', greedy: 'failed', after: 'passed' });
    expect(tests.killed.errors).toMatchObject([{ kind: 'crash', message: expect.stringContaining('SIGKILL') }]);
    expect(messages(tests.greedy)).toEqual(['the worker ran out of memory during the test']);
  });

  it('finds which of several concurrent tests crashed', async () => {
    const { statuses } = await runSource(`
      const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
      it.concurrent('a', () => sleep(100));
      it.concurrent('b', async () => { await sleep(1); process.kill(process.pid, 'SIGKILL') });
      it.concurrent('c', () => sleep(100));
    `);
    expect(statuses).toEqual({ a: 'passed', b: 'failed', c: 'passed' });
  });

  it("does not blame a test for the crash of a neighbour's hook", async () => {
    const { statuses } = await runSource(`
      let started; const hasStarted = new Promise((resolve) => (started = resolve));
      const pause = () => new Promise((resolve) => setTimeout(resolve, 100));
      describe.concurrent('a', () => {
        beforeAll(async () => { await Promise.race([hasStarted, pause()]); process.kill(process.pid, 'SIGKILL') });
        it('t', () => {});
      });
      describe.concurrent('b', () => { it('t', () => { started(); return pause() }) });
    `);
    expect(statuses).toEqual({ 'a::t': 'error', 'b::t': 'passed' });
  });
});

describe('timeoutTotal', () => {
  it('makes errors of unfinished tests, runs teardowns and writes the report', async () => {
    const sample = project({
      'evergreen.config.json': { timeoutTotal: 3000, timeout: 0, workers: 1 },
      'a.test.ts': `
        import fs from 'node:fs';
        afterAll(() => fs.writeFileSync('torn-down', ''));
        it('quick', () => {}); it('endless', () => new Promise(() => {})); it('waiting', () => {});
      `,
      'b.test.ts': `it('never started', () => {});`,
    });
    const { statuses, code } = await sample.run();
    expect(statuses).toEqual({ quick: 'passed', endless: 'error', waiting: 'error', 'never started': 'error' });
    expect([code, sample.exists('torn-down')]).toEqual([1, true]);
  });
});

it('keeps the start and the end of a flood of output', async () => {
  const { tests } = await runSource(`
    it('loud', () => { console.log('first'); for (let i = 0; i < 3000; i++) console.log('x'.repeat(999)); console.log('last') });
  `);
  expect(tests.loud.output).toMatch(/^first\n[^]*output cut: 2500011 characters left out[^]*last\n$/);
  expect(tests.loud.output.length).toBeLessThan(501_000);
});
