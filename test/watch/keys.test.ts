import { execFileSync, spawnSync } from 'node:child_process';
import { afterAll, beforeAll, describe, expect, it } from 'evergreen-test';
import { BIN, cleanEnv, project, until } from '../support/project.ts';

const hasTmux = spawnSync('tmux', ['-V']).status === 0;

function logging(name, tests) {
  return `import fs from 'node:fs';
    afterEach(() => fs.appendFileSync('pids', process.pid + '\\n'));
    const ran = (title) => fs.appendFileSync('ran', '${name}.' + title + ' ');
    ${tests}`;
}

describe.flow('the keys in a real terminal', { skip: !hasTmux && !process.env.CI && 'tmux is not installed' }, () => {
  const sample = project({
    'cart.test.ts': logging(
      'cart',
      `it('adds', () => ran('adds')); it('prints', () => { ran('prints'); expect(2).toMatchInlineSnapshot(\`1\`); });`,
    ),
    'user.test.ts': logging('user', `it('adds', () => ran('adds')); it('quits', () => ran('quits'));`),
    'start.sh': `stty -g > before; "$NODE" "$BIN" watch --workers 1; code=$?; stty -g > after; echo $code > code`,
    ran: '',
  });
  const env = cleanEnv({ NODE: process.execPath, BIN, TMUX: '' });
  const tmux = (...args) =>
    execFileSync('tmux', ['-S', `${sample.dir}.tmux`, '-f', '/dev/null', ...args], { env, encoding: 'utf8' });
  const screen = () => tmux('capture-pane', '-p').trimEnd();
  const lastLine = () => screen().split('\n').at(-1);

  /** Presses keys, and waits until these tests have run and the last line is `status`. */
  async function press(keys, tests, status) {
    if (keys.length > 0) {
      sample.write({ ran: '' });
      tmux('send-keys', ...keys);
    }
    const ran = () => sample.read('ran').trim().split(' ').toSorted().join(' ');
    await until(() => ran() === tests && status.test(lastLine())).catch(() => {
      throw new Error(`ran "${ran()}", and the screen is:\n${screen()}`);
    });
  }

  const ALL = 'cart.adds cart.prints user.adds user.quits';
  const FAILING = /^FAIL 1 failed, 3 passed in 2 files \(cart.test.ts\) \| watching, h for help$/;
  const start = () => tmux('send-keys', 'sh start.sh', 'Enter');
  beforeAll(() => {
    tmux('new-session', '-d', '-x', '120', '-y', '40', '-c', sample.dir, 'sh');
    start();
  });
  afterAll(() => void tmux('kill-server'));

  it('shows the state of the suite on the last line', () => press([], ALL, FAILING));
  it('reruns the failed files on f', () => press(['f'], 'cart.adds cart.prints', FAILING));
  it('reruns the last run on Enter', () => press(['Enter'], 'cart.adds cart.prints', FAILING));
  it('filters by path on p, with the failure still in sight', () =>
    press(['p', 'usx', 'BSpace', 'er', 'Enter'], 'user.adds user.quits', /^FAIL 1 failed, 3 passed.*path "user"/));
  it('takes q in a title filter for a letter', () => press(['t', 'qui', 'Enter'], 'user.quits', /^FAIL .*title "qui"/));
  it('clears the filters and runs all on a', () => press(['a'], ALL, FAILING));

  it('leaves a prompt on Escape, and shows help on h', async () => {
    await press(['p', 'abc'], '', /filter by path.*: abc$/);
    await press(['Escape'], '', FAILING);
    tmux('send-keys', 'h');
    await until(() => screen().includes('update snapshots') && FAILING.test(lastLine()));
  });

  it('updates snapshots on u', async () => {
    tmux('send-keys', 'u');
    await until(() => lastLine().startsWith('PASS 4 passed'));
    expect(sample.read('cart.test.ts')).toContain('toMatchInlineSnapshot(`2`)');
  });

  async function expectCleanEnd(key, code) {
    sample.write({ code: '' });
    tmux('send-keys', key);
    expect(await until(() => sample.read('code'))).toBe(`${code}\n`);
    expect(sample.read('after')).toBe(sample.read('before'));
    expect(tmux('display-message', '-p', '#{cursor_flag} #{alternate_on}')).toBe('1 0\n');
    for (const pid of new Set(sample.read('pids').trim().split('\n')))
      expect(() => process.kill(Number(pid), 0)).toThrow('ESRCH');
  }

  it('quits on q, leaving the terminal as it was and no worker behind', () => expectCleanEnd('q', 0));

  it('does the same on Ctrl-C', async () => {
    sample.write({ ran: '' });
    start();
    await press([], ALL, /^PASS 4 passed/);
    await expectCleanEnd('C-c', 130);
  });
});
