import { beforeAll, describe, expect, it } from 'evergreen-test';
import { project, until } from '../support/project.ts';
import { shipped, statusesOf } from './support.ts';

const FILES = {
  'evergreen.config.ts': `
    import { defineConfig, screenshots } from 'evergreen-test';
    export default defineConfig({
      setupFiles: ['./support/each.ts'],
      globalSetup: ['./support/once.ts'],
      plugins: ['./support/plugin.ts', screenshots],
      reporters: ['terminal', ['junit', { path: 'out/own.xml', template: 'support/own.njk' }], './support/count.ts'],
    });`,
  'tsconfig.json': { extends: './tsconfig.base.json' },
  'tsconfig.base.json': { compilerOptions: { paths: { '@/*': ['./src/*'] } } },
  'support/each.ts': `(globalThis as any).visits = ((globalThis as any).visits ?? 0) + 1;`,
  'support/once.ts': `export default ({ provide }: any) => provide('answer', 42);`,
  'support/plugin.ts': `export default { name: 'mark', worker: './in-worker.ts' };`,
  'support/in-worker.ts': `export function beforeTest(): void { process.env.MARK = 'marked'; }`,
  'support/count.ts': `export default { onEnd(report: any) { console.log('counted', report.tests.length); } };`,
  'support/own.njk': `<own>{% include "part.njk" %}</own>`,
  'support/part.njk': `{{ summary.passed }}`,
  'src/cart.ts': `
    import { rate } from './rate.ts';
    export enum Unit { Each }
    export const total = (prices: number[]): number => prices.reduce((a, b) => a + b, 0) * rate();`,
  'src/rate.ts': `export const rate = (): number => 1;`,
  'src/__mocks__/rate.ts': `export const rate = (): number => 3;`,
  'test/cart.test.ts': `
    import { assert, describe, inject, it } from 'evergreen-test';
    import { total } from '@/cart';
    describe('cart', () => {
      it('adds', { tags: ['quick'] }, () => {
        expect(total([1, 2])).toBe(3);
      });
      it('is wrong', () => {
        const prices: number[] = [2, 2];
        assert(
          total(prices) === 5,
        );
      });
      it('is set up', () => {
        expect([visits, inject('answer'), process.env.MARK]).toEqual([1, 42, 'marked']);
        Array.prototype.leaked = true;
      });
    });`,
  'test/mocked.test.ts': `
    import { mock } from 'evergreen-test';
    import { total } from '../src/cart.ts';
    mock.mock('../src/rate.ts');
    it('takes the manual mock', () => expect(total([2])).toBe(6));
    it('starts clean', () => expect([visits, [].leaked]).toEqual([1, undefined]));
    it('fakes time', () => {
      mock.useFakeTimers({ now: 5 });
      expect(Date.now()).to.equal(5);
    });`,
  'test/snap.test.ts': `
    it('matches', async () => {
      expect({ a: 1 }).toMatchSnapshot();
      expect([1]).toMatchInlineSnapshot(\`
        [
          1,
        ]
      \`);
      await expect('page').toMatchFileSnapshot('./page.txt');
    });
    it('differs', () => expect(2).toMatchInlineSnapshot('3'));
    it('waits', async () => {
      if (!process.env.HANG) return;
      console.log('waiting');
      await new Promise(() => setInterval(() => {}, 1000));
    }, 0);`,
  '.env': 'SECRET=1',
};

describe('a bundle in an empty folder, with its project gone', { timeout: 120_000 }, () => {
  let before;
  let bundle;

  beforeAll(async () => {
    const source = project(FILES);
    before = await source.run(['-l', '--workers', '1']);
    source.write({ 'test/new.test.ts': `it('has no snapshot yet', () => expect(1).toMatchSnapshot());` });
    bundle = await shipped(source);
  }, 120_000);

  it('gives the ids, verdicts and explanations of the project, and leaves no temporary file', async () => {
    const { code, stdout, report, statuses } = await bundle.run(['-l', '--workers', '1', '--exclude', '**/new.*']);
    expect(bundle.bundling.stderr).toBe('');
    expect(code).toBe(1);
    expect(report.summary).toMatchObject({ passed: 7, failed: 2 });
    expect(statuses).toEqual(statusesOf(before.report));
    const failures = (text) => /= FAILURES =+\n([^]+?)\n=====/.exec(text)[1];
    expect(failures(stdout)).toBe(failures(before.stdout).replace(' (-u updates it)', ''));
    expect(stdout).toMatch(/where 4 = total\(/);
    expect(stdout).toMatch(/prices += \[ ?2, 2 ?\]/);
    expect(bundle.leftBehind()).toEqual([]);
  });

  it("writes the config's reports where the user is, with its template and its reporter", async () => {
    const { stdout, code } = await bundle.node(['test/mocked.test.ts']);
    expect(code).toBe(0);
    expect(stdout).toContain('counted 3');
    expect(bundle.target.read('out/own.xml')).toBe('<own>3</own>');
  });

  it('writes HTML, takes a reporter that lies beside it, and makes reports later', async () => {
    bundle.target.write({
      'mine.mjs': `export default { onEnd: (report) => console.log('mine', report.tests[0].id) };`,
    });
    const reporters = ['html', './mine.mjs', 'json=saved.json'].flatMap((name) => ['--reporter', name]);
    const { stdout } = await bundle.node(['test/cart.test.ts:10', ...reporters]);
    expect(stdout).toBe('mine test/cart.test.ts::cart::is wrong\n');
    expect(bundle.target.read('evergreen-report.html')).toContain('is wrong');
    await bundle.node(['report', 'saved.json', '--reporter', 'html=later.html']);
    expect(bundle.target.read('later.html')).toContain('is wrong');
  });

  it.each([
    [['-m', 'quick'], 'test/cart.test.ts::cart::adds'],
    [['-k', 'manual and not cart'], 'test/mocked.test.ts::takes the manual mock'],
    [['test/snap.test.ts::differs'], 'test/snap.test.ts::differs'],
  ])('lists what %j selects', async (args, id) => {
    expect((await bundle.node(['list', ...args])).stdout.trim()).toBe(id);
  });

  it('runs shards that merge into a whole', async () => {
    for (const shard of [1, 2]) await bundle.node(['--shard', `${shard}/2`, '--reporter', `json=shard-${shard}.json`]);
    const { stdout } = await bundle.node(['merge', 'shard-*.json', '--reporter', 'json']);
    expect(JSON.parse(stdout).summary).toMatchObject({ passed: 7, failed: 3 });
  });

  it('fails a snapshot that was never written, and remembers that for --lf', async () => {
    const { report } = await bundle.run(['test/new.test.ts']);
    expect(report.tests[0].errors[0].message).toMatch(/in a bundle/);
    const again = await bundle.run(['--lf', '-k', 'new or manual']);
    expect(again.statuses).toEqual({ 'test/new.test.ts::has no snapshot yet': 'failed' });
  });

  it.each(['watch', '--coverage', '-u', '--changed', '--define=a.b=1', 'bundle'])(
    'refuses %s by name',
    async (word) => {
      const { code, stderr } = await bundle.node([word]);
      expect(code).toBe(4);
      expect(stderr).toMatch(new RegExp(`^error: ${word.split('=')[0]} (does not work in|decides what) a bundle`));
    },
  );

  it.skipIf(process.platform === 'win32')('cleans up after a signal', async () => {
    const { child, seen, done } = bundle.start(['-s', '-k', 'waits'], { HANG: '1' });
    await until(() => seen.stdout.includes('waiting'));
    expect(bundle.leftBehind()).toHaveLength(1);
    child.kill('SIGTERM');
    expect((await done).code).toBe(143);
    expect(bundle.leftBehind()).toEqual([]);
  });

  it('says what it needs when it cannot unpack', async () => {
    const missing = bundle.target.at('missing');
    const { code, stderr } = await bundle.node([], { TMPDIR: missing, TEMP: missing });
    expect(code).toBe(4);
    expect(stderr).toContain(`could not be unpacked in ${missing}`);
  });
});
