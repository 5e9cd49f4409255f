import { beforeAll, describe, expect, it } from 'evergreen-test';
import { project } from '../support/project.ts';

const FILES = {
  'src/sign.ts': `
    export function sign(value: number): string {
      if (value < 0) {
        return 'minus';
      }
      return 'plus';
    }
  `,
  'src/unused.ts': 'export const unused = (): number => 1;',
  'a.test.ts': `import { sign } from './src/sign.ts'; it('is plus', () => expect(sign(1)).toBe('plus'));`,
  'b.test.ts': `import { sign } from './src/sign.ts'; it('is minus', () => expect(sign(-1)).toBe('minus'));`,
  'c.test.ts': `it('fails', () => expect(1).toBe(2)); it.skip('waits', () => {});`,
};

const timeless = (value) => JSON.parse(JSON.stringify(value, (key, one) => (key === 'durationMs' ? undefined : one)));

describe('shards', () => {
  const sample = project(FILES);
  const saved = (name) => JSON.parse(sample.read(name));
  const run = (name, ...args) => sample.cli(['run', '--workers', '1', '--reporter', `json=${name}`, ...args]);
  const codes = [];

  beforeAll(async () => {
    await run('whole.json', '--coverage');
    for (const index of [1, 2, 3, 4])
      codes.push((await run(`shard-${index}.json`, '--coverage', '--shard', `${index}/4`)).code);
  }, 120_000);

  /** Merges with one shard's report changed. */
  function mergeWith(change) {
    const report = saved('shard-2.json');
    change(report);
    sample.write({ 'changed.json': report });
    return sample.cli(['merge', 'shard-1.json', 'changed.json', 'shard-3.json', 'shard-4.json']);
  }

  it('each take their own files, and one that gets none passes', () => {
    const files = [1, 2, 3, 4].map((index) => saved(`shard-${index}.json`).files.map(({ file }) => file));
    expect(files).toEqual([['a.test.ts'], ['b.test.ts'], ['c.test.ts'], []]);
    expect(codes).toEqual([0, 0, 1, 0]);
  });

  it('merge into what one whole run gives, coverage included', async () => {
    const lcov = sample.read('coverage/lcov.info');
    const { code, stdout } = await sample.cli([
      'merge',
      'shard-*.json',
      '--reporter',
      'json=merged.json',
      '--reporter',
      'terminal',
    ]);
    const { run: _merged, ...merged } = saved('merged.json');
    const { run: _whole, ...whole } = saved('whole.json');
    expect(timeless(merged)).toEqual(timeless(whole));
    expect(code).toBe(1);
    expect(stdout).toMatch(/merged from 4 shards[^]*sign\.ts[ |]+100[^]*1 failed, 2 passed, 1 skipped/);
    expect(sample.read('coverage/lcov.info')).not.toBe(lcov);
    expect(sample.read('coverage/lcov.info')).toMatch(/sign\.ts[^]*DA:3,1\nDA:5,1/);
  });

  it('are held to the coverage thresholds when merged, and not before', async () => {
    sample.write({ 'strict.json': { include: ['[ab].test.ts'], coverage: { thresholds: { lines: 100 } } } });
    for (const index of [1, 2]) {
      const shard = await run(`strict-${index}.json`, '--config', 'strict.json', '--coverage', '--shard', `${index}/2`);
      expect(shard.code).toBe(0);
    }
    const { code, stdout } = await sample.cli(['merge', 'strict-1.json', 'strict-2.json', '--config', 'strict.json']);
    expect(stdout).toMatch(/lines.*100%/);
    expect(code).toBe(1);
  });

  it('are balanced by the timings of an earlier run', async () => {
    const timings = saved('whole.json');
    for (const file of timings.files) file.durationMs = file.file === 'b.test.ts' ? 900 : 100;
    sample.write({ 'timings.json': timings });
    await run('timed.json', '--shard', '2/2', '--timings', 'timings.json');
    expect(saved('timed.json').files.map(({ file }) => file)).toEqual(['a.test.ts', 'c.test.ts']);
  });

  it('are not merged with one from another set of files', async () => {
    await run('other.json', '--coverage', '--shard', '4/4', 'a.test.ts', 'b.test.ts');
    const { code, stderr } = await sample.cli(['merge', 'shard-[123].json', 'other.json']);
    expect(stderr).toContain('other.json is from another set of files');
    expect(code).toBe(4);
  });

  it.each([
    ['missing', ['shard-1.json', 'shard-4.json'], /shard 2\/4 is missing\n.*shard 3\/4 is missing/],
    ['repeated', ['shard-*.json', 'shard-2.json'], /shard 2\/4 is repeated/],
    ['a whole run', ['whole.json'], /whole\.json is not a shard/],
  ])('are not merged when one is %s', async (_, files, message) => {
    const { code, stderr } = await sample.cli(['merge', ...files]);
    expect(stderr).toMatch(message);
    expect(code).toBe(4);
  });

  it.each([
    ['was interrupted', (report) => (report.interrupted = true), 'shard 2/4 was interrupted'],
    ['is of another count', (report) => (report.run.shard.count = 5), 'changed.json is shard 2/5'],
    ['has no coverage', (report) => delete report.coverage, 'was run with --coverage'],
  ])('are not merged when one %s', async (_, change, message) => {
    const { code, stderr } = await mergeWith(change);
    expect(stderr).toContain(message);
    expect(code).toBe(4);
  });

  it('exit 5 when merged if none of them had a test', async () => {
    expect((await run('empty.json', '--shard', '1/1', '-k', 'nothing')).code).toBe(0);
    expect((await sample.cli(['merge', 'empty.json'])).code).toBe(5);
  });
});
