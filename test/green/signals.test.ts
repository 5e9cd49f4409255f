import { describe, expect, it } from 'evergreen-test';
import fs from 'node:fs';
import { project, until } from '../support/project.ts';

function isAlive(pid) {
  try {
    process.kill(pid, 0);
    // Where nothing reaps orphans, an ended process lingers as a zombie.
    return !fs.existsSync('/proc/self') || !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

async function started(body, teardown = '') {
  const sample = project({
    'evergreen.config.json': { timeout: 0, globalSetup: './setup.ts' },
    'setup.ts': `import fs from 'node:fs'; export default () => () => fs.appendFileSync('log', 'global');`,
    'a.test.ts': `
      import fs from 'node:fs';
      afterEach(() => fs.appendFileSync('log', 'each '));
      afterAll(() => { fs.appendFileSync('log', 'all '); ${teardown} });
      it('first', () => {});
      it('long', () => { fs.writeFileSync('pid', String(process.pid)); ${body} });
      it('never', () => {});
    `,
  });
  const running = sample.start(['--reporter', 'terminal', '--reporter', 'json=run.json']);
  const pid = await until(() => sample.exists('pid') && Number(sample.read('pid')));
  return { sample, pid, ...running };
}

describe.skipIf(process.platform === 'win32', 'it needs POSIX signals')('signals', () => {
  it.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('%s runs teardowns and writes the reports, marked as interrupted', async (signal, exitCode) => {
    const { sample, child, done } = await started('return new Promise(() => {})');
    child.kill(signal);
    const { code, stdout } = await done;
    expect([code, sample.read('log')]).toEqual([exitCode, 'each each all global']);
    expect(JSON.parse(sample.read('run.json'))).toMatchObject({ interrupted: true, summary: { passed: 1 } });
    expect(stdout).toMatch(/interrupted by SIG[^]*1 passed/);
  });

  it('ends at once on a second signal', async () => {
    const { sample, child, done, pid } = await started('return new Promise(() => {})', 'return new Promise(() => {})');
    child.kill('SIGINT');
    await until(() => sample.read('log').includes('all'));
    await until(() => !child.kill('SIGINT'));
    expect((await done).code).toBe(130);
    expect(await until(() => !isAlive(pid))).toBe(true);
  });

  it('leaves no worker behind after SIGKILL, even one that spins', async () => {
    const { child, pid } = await started('for (;;) {}');
    child.kill('SIGKILL');
    expect(await until(() => !isAlive(pid))).toBe(true);
  });
});

it('keeps its verdict when the reader of its output goes away', async () => {
  const sample = project({ 'a.test.ts': `for (let i = 0; i < 3000; i++) it('t' + i, () => {});` });
  const { child, done } = sample.start(['-v', '--reporter', 'terminal', '--reporter', 'json=run.json']);
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await done).toMatchObject({ code: 0, stderr: '' });
  expect(JSON.parse(sample.read('run.json')).summary.passed).toBe(3000);
});
