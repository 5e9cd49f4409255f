import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'evergreen-test';
import { project, until } from '../support/project.ts';
import { ONE_WORKER, startWatch, testFile, watching } from './watching.ts';

const valued = (value) => `export function value() { return ${value}; }\n`;
const expectsOne = (from) => testFile(`import { value } from '${from}';`, 'expect(value()).toBe(1)');

describe.flow('saves as editors and git make them', () => {
  let watch;
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], {
      cwd: watch.dir,
      stdio: 'pipe',
    });
  beforeAll(async () => {
    watch = startWatch({
      '.gitignore': '.evergreen\n',
      'src/value/index.ts': valued(1),
      'a.test.ts': expectsOne('./src/value'),
    });
    await watch.rest();
  });
  afterAll(() => watch.stop());
  const file = 'src/value/index.ts';

  it('sees a file renamed over the old one', async () => {
    watch.write({ [`${file}.tmp`]: valued(2) });
    fs.renameSync(watch.at(`${file}.tmp`), watch.at(file));
    const { reason, status } = await watch.rest();
    expect(reason).toBe(`${file}: value() changed, 1 of 1 file`);
    expect(status).toMatch(/^FAIL/);
  });

  it('sees the old file moved away and a new one written', async () => {
    fs.renameSync(watch.at(file), watch.at(`${file}~`));
    watch.write({ [file]: valued(1) });
    fs.rmSync(watch.at(`${file}~`));
    await watch.rest('PASS 1 passed');
  });

  it('ends a burst of saves with the result of the last', async () => {
    for (let save = 30; save > 1; save--) {
      watch.write({ [file]: valued(save) });
      await new Promise((resolve) => setTimeout(resolve, save % 8));
    }
    expect((await watch.save({ [file]: valued(77) }, 'expected 77')).status).toMatch(/^FAIL 1 failed in/);
    await watch.save({ [file]: valued(1) }, 'PASS 1 passed');
  });

  it('sees a new file that takes over an import, and its removal', async () => {
    const { reason, status } = await watch.save({ 'src/value.ts': valued(3) });
    expect(reason).toBe('src/value.ts is new, 1 of 1 file');
    expect(status).toMatch(/^FAIL/);
    fs.rmSync(watch.at('src/value.ts'));
    expect((await watch.rest()).status).toMatch(/^PASS/);
  });

  it('runs a new test in a new folder, and again when its missing import appears', async () => {
    const { ran, status } = await watch.save({ 'more/deep/b.test.ts': expectsOne('../../lib/late') });
    expect(ran).toEqual(['b']);
    expect(status).toMatch(/^FAIL 1 passed, 1 error in 2 files/);
    expect((await watch.save({ 'lib/late.ts': valued(1) })).status).toMatch(/^PASS 2 passed in 2 files/);
  });

  it('follows a renamed folder', async () => {
    fs.renameSync(watch.at('more'), watch.at('moved'));
    expect((await watch.rest('moved/deep/b.test.ts .')).status).toMatch(/^PASS 2 passed in 2 files/);
    expect((await watch.edit('moved/deep/b.test.ts', 'toBe(1)', 'toBe(5)')).status).toMatch(/^FAIL/);
  });

  it('forgets the failure of a deleted folder', async () => {
    fs.rmSync(watch.at('moved'), { recursive: true });
    expect((await watch.rest()).status).toMatch(/^PASS 1 passed in 1 file/);
  });

  it('goes on watching a folder that was removed and made again', async () => {
    fs.rmSync(watch.at('src'), { recursive: true });
    await watch.save({ [file]: valued(8) }, 'expected 8');
    await watch.save({ [file]: valued(1) }, 'PASS 1 passed');
  });

  it('follows a git checkout both ways', async () => {
    git('init', '-b', 'one');
    git('add', '.');
    git('commit', '-m', 'one');
    git('checkout', '-b', 'two');
    await watch.save(
      { [file]: valued(9), 'c.test.ts': expectsOne('./lib/late') },
      'FAIL 1 failed, 1 passed in 2 files',
    );
    git('add', '.');
    git('commit', '-m', 'two');
    git('checkout', 'one');
    await watch.rest('PASS 1 passed in 1 file');
    git('checkout', 'two');
    await watch.rest('FAIL 1 failed, 1 passed in 2 files');
  });
});

describe('a save during a run', () => {
  it('cancels a test that spins, and runs what was not finished', async ({ onFinished }) => {
    const spinning = `import fs from 'node:fs'; export function value() { fs.writeFileSync('spinning', ''); for (;;); }`;
    const files = {
      'value.ts': spinning,
      'a.test.ts': expectsOne('./value'),
      'b.test.ts': testFile('', 'expect(1).toBe(1)'),
    };
    const watch = startWatch(files, [...ONE_WORKER, '--timeout', '0']);
    onFinished(watch.stop);
    await until(() => watch.exists('spinning'));
    expect((await watch.save({ 'value.ts': valued(1) })).status).toBe('PASS 2 passed in 2 files | watching');
  });

  it('reruns a file that had already read the old data', async ({ onFinished }) => {
    const body = `const text = fs.readFileSync('data.txt', 'utf8'); fs.writeFileSync('read', '');
      while (fs.readFileSync('data.txt', 'utf8') === 'old') await new Promise((go) => setTimeout(go, 5));
      expect(text).toBe('new')`;
    const watch = startWatch({ 'data.txt': 'old', 'a.test.ts': testFile(`import fs from 'node:fs';`, body) }, [
      ...ONE_WORKER,
      '--timeout',
      '0',
    ]);
    onFinished(watch.stop);
    await until(() => watch.exists('read'));
    expect((await watch.save({ 'data.txt': 'new' }, 'PASS 1 passed')).text).toContain('data.txt changed');
  });
});

describe('the watch', () => {
  it('reruns a file that crashed on any save', async (context) => {
    const crashing = `export function value() { process.kill(process.pid, 'SIGKILL'); }`;
    const watch = await watching(context, { 'value.ts': crashing, 'a.test.ts': expectsOne('./value') });
    expect(watch.first.status).toMatch(/^FAIL/);
    expect((await watch.save({ 'value.ts': valued(1) })).status).toMatch(/^PASS/);
  });

  it('starts with no tests, and ends on SIGTERM with 143', async (context) => {
    const watch = await watching(context, {});
    expect(watch.first.status).toBe('WAIT no test files | watching');
    expect((await watch.save({ 'a.test.ts': testFile('', 'expect(1).toBe(1)') })).status).toMatch(/^PASS 1 passed/);
    expect((await watch.stop()).code).toBe(143);
  });

  it('leaves its records for run --affected, and begins with what that would run', async (context) => {
    const files = {
      'one.ts': valued(1),
      'two.ts': valued(1),
      'a.test.ts': expectsOne('./one'),
      'b.test.ts': expectsOne('./two'),
    };
    const sample = project(files);
    await (await watching(context, sample)).stop();
    sample.write({ 'one.ts': valued('2 - 1') });
    const watch = await watching(context, sample, ['--affected', ...ONE_WORKER]);
    expect(watch.first.ran).toEqual(['a']);
    expect((await watch.save({ 'one.ts': valued(1) })).ran).toEqual(['a']);
    expect((await watch.save({ 'two.ts': valued(2) })).status).toMatch(/^FAIL 1 failed, 1 passed/);
  });

  it('says which files -x left out of date, and runs them after the next save', async (context) => {
    const files = {
      'value.ts': valued(2),
      'a.test.ts': expectsOne('./value'),
      'b.test.ts': testFile('', 'expect(1).toBe(1)'),
    };
    const watch = await watching(context, files, ['-x', ...ONE_WORKER]);
    expect(watch.first.status).toContain('1 file not up to date');
    expect((await watch.save({ 'value.ts': valued(1) })).status).toBe('PASS 2 passed in 2 files | watching');
  });

  it('polls, and says so, when the system has no watches left', async ({ onFinished }) => {
    const full = `require('fs').watch = () => { throw Object.assign(new Error('full'), { code: 'ENOSPC' }); };`;
    const files = { 'full.cjs': full, 'src/value.ts': valued(1), 'a.test.ts': expectsOne('./src/value') };
    const watch = startWatch(files, ONE_WORKER, { NODE_OPTIONS: '--require ./full.cjs' });
    onFinished(watch.stop);
    expect((await watch.rest()).text).toContain('(ENOSPC), so such folders are polled');
    expect((await watch.save({ 'src/value.ts': valued(2) })).status).toMatch(/^FAIL/);
  });

  it('takes the arguments of run, and refuses wrong ones as run does', async (context) => {
    const two = `it('one', () => {}); it('two', () => { throw new Error('no'); });`;
    const sample = project({ 'cart.test.ts': two, 'user.test.ts': two });
    expect((await sample.cli(['watch', 'absent.test.ts'])).code).toBe(4);
    const watch = await watching(context, sample, ['cart', '-k', 'one']);
    expect(watch.first.status).toBe('PASS 1 passed in 1 file | watching');
  });
});
