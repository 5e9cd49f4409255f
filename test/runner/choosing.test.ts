import { describe, expect, it } from 'evergreen-test';
import { printed, runSource } from '../support/one-file.ts';
import { project } from '../support/project.ts';

const names = ({ statuses }) => Object.keys(statuses);

describe('choosing tests', () => {
  const sample = project({
    'a.test.ts': `
      describe('cart', { tags: 'shop' }, () => {
        beforeEach(() => {});
        it('adds', { tags: ['slow'] }, () => {
          // inside
        });
        it.each([
          1, 2,
        ])('row', () => {});
      });
      it('odd :: title\\n[*]', () => {});
      it('cart', () => {});
    `,
  });

  it.each([
    [['a.test.ts:4'], ['cart::adds']],
    [['a.test.ts:7'], ['cart::row', 'cart::row#2']],
    [['a.test.ts:2'], ['cart::adds', 'cart::row', 'cart::row#2']],
    [['-k', 'CART and not (row or adds)'], ['cart']],
    [
      ['-m', 'shop and not slow'],
      ['cart::row', 'cart::row#2'],
    ],
    [['-t', '^cart a'], ['cart::adds']],
  ])('%j', async (args, expected) => {
    expect(names(await sample.run(args))).toEqual(expected);
  });

  it('runs alone each id that it lists', async () => {
    const ids = (await sample.cli(['list'])).stdout.trimEnd().split('\n');
    expect(ids).toHaveLength(5);
    for (const id of ids.slice(1)) expect((await sample.run([id])).report.tests.map((test) => test.id)).toEqual([id]);
  });

  it('ends the progress at 100% when the last file shows nothing, and makes no cache to show a saved run', async () => {
    const two = project({
      'a.test.ts': `it('wanted', () => {});`,
      'b.test.ts': `console.log('b'); it('no', () => {});`,
    });
    const { stdout, report } = await two.run(['-k', 'wanted', '-s', '--workers', '1']);
    expect([stdout.match(/\d+%/g).at(-1), two.read('.evergreen/.gitignore')]).toEqual(['100%', '*\n']);
    const saved = project({ 'run.json': report });
    expect([(await saved.cli(['report', 'run.json'])).code, saved.exists('.evergreen')]).toEqual([0, false]);
  });

  it('exits 4 for an id that is not there, and 5 when nothing is chosen', async () => {
    expect((await sample.run(['a.test.ts::missing'])).code).toBe(4);
    expect((await sample.run(['-k', 'nothing'])).code).toBe(5);
  });
});

describe('between runs', () => {
  const file = (...titles) =>
    titles
      .map((t) => `it('${t}', () => { console.log('\\n> ${t}'); expect(process.env.BAD).not.toContain('${t}') });`)
      .join('');
  const fresh = () => {
    const sample = project({ 'a.test.ts': file('a', 'b', 'c'), 'b.test.ts': file('d', 'e') });
    const run = async (bad, ...args) =>
      printed(await sample.run(['-s', '--tb=no', '--workers', '1', ...args], { env: { BAD: bad } })).join('');
    return { sample, run };
  };

  it('stops at -x and --maxfail', async () => {
    const { run } = fresh();
    expect([await run('bce', '-x'), await run('bde', '--maxfail', '2')]).toEqual(['ab', 'abcd']);
  });

  it('lists as errors the tests of the beforeAll that -x stopped at, and runs no more', async () => {
    const { statuses } = await runSource(
      `describe('d', () => { beforeAll(() => { throw 1 }); it('a', () => {}); describe('e', () => it('b', () => {})) });
      it('after', () => {});`,
      ['-x'],
    );
    expect(statuses).toEqual({ 'd::a': 'error', 'd::e::b': 'error' });
  });

  it('runs the last failures alone, or first', async () => {
    const { run } = fresh();
    await run('e');
    expect([await run('e', '--ff'), await run('-', '--lf'), await run('-', '--lf')]).toEqual(['edabc', 'e', 'abcde']);
  });

  it('goes on from the last failure with --stepwise', async () => {
    const { run } = fresh();
    const runs = [await run('bd', '--stepwise'), await run('d', '--stepwise'), await run('-', '--stepwise')];
    expect(runs).toEqual(['ab', 'bcd', 'de']);
  });

  it('runs everything when the history is damaged', async () => {
    const { run, sample } = fresh();
    await run('e');
    sample.write({ '.evergreen/history.json': '{"version":1,"failures":[null]' });
    expect(await run('-', '--lf')).toBe('abcde');
  });

  it('repeats a shuffled order from its seed', async () => {
    const { run } = fresh();
    const order = await run('-', '--shuffle', '--seed', '7');
    expect(await run('-', '--shuffle', '--seed', '7')).toBe(order);
    expect([order === 'abcde', [...order].sort().join('')]).toEqual([false, 'abcde']);
  });
});

describe('bisect', () => {
  const sample = project({
    'a.test.ts': `
      let dirt = 0;
      for (let i = 0; i < 6; i++) it('t' + i, () => { if (i === 1 || i === 4) dirt++ });
      it('victim', () => expect(dirt).toBeLessThan(2));
      it('broken', () => expect(1).toBe(2));
    `,
  });

  it('names the tests that break one together', async () => {
    const { stdout, code } = await sample.cli(['bisect', 'a.test.ts::victim']);
    expect([code, stdout.match(/^ {2}.*/gm)]).toEqual([0, ['  a.test.ts::t1', '  a.test.ts::t4']]);
  });

  it('looks in the files that another worker may have run first, and takes a full path', async () => {
    const across = project({
      'a.test.ts': `import fs from 'node:fs'; it('victim', () => expect(() => fs.rmSync('mark')).toThrow());`,
      'b.test.ts': `import fs from 'node:fs'; it('marks', () => fs.writeFileSync('mark', ''));`,
    });
    const { stdout } = await across.cli(['bisect', `${across.at('a.test.ts')}::victim`, '--workers', '2']);
    expect(stdout).toContain('after this test:\n  b.test.ts::marks\n');
  });

  it('says so when the test fails alone', async () => {
    expect(await sample.cli(['bisect', 'a.test.ts::broken'])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('fails alone'),
    });
  });
});

it('gives tests NODE_ENV and their worker, and splits the time with --profile', async () => {
  const sample = project({
    'a.test.ts': `it('t', () => console.log(process.env.NODE_ENV, process.env.EVERGREEN_WORKER_ID));`,
  });
  expect((await sample.run()).tests.t.output).toBe('test 1\n');
  const { tests, stderr } = await sample.run(['--profile'], { env: { NODE_ENV: 'mine' } });
  expect(tests.t.output).toBe('mine 1\n');
  expect(stderr).toMatch(/start-up[^]*test bodies[^]*slowest imports[^]*a\.test\.ts/);
});
