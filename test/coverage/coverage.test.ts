import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it } from 'evergreen-test';
import { dedent, project } from '../support/project.ts';

/** A line that ends in `//=N` must be counted N times, and no other line may be counted at all. */
const SOURCES = {
  'src/price.ts': `
    import type { Order } from './types.ts';
    declare const BUILD = 1;
    export const RATE: number = 0.2; //=2
    export function price(cents: number): number;
    export function price(cents: number, coupon?: string): number {
      if (cents < 0) { //=3
        throw new RangeError('négatif 😀'); //=0
      }
      return coupon ? cents / 2 : cents; //=3
    }
    export const unused = <T,>(order: T) => //=2
      order as Order; //=0
    export class Till {
      constructor(private readonly float: number) {}
      open(): number;
      open(): number {
        return this.float; //=1
      }
      static async close<T>(): Promise<void> {
        await null; //=0
      }
    }
  `,
  'src/asserting.ts': `
    import assert from 'node:assert';
    export function positive(n: number) {
      assert(n > 0 || n === -1); //=1
      return n; //=1
    }
  `,
  'src/odd #1 [é].cjs': `
    'use strict';
    module.exports = function (flag) { //=1
      if (flag) return 1; //=1
      return 2; //=0
    };
  `,
  'src/ignoring.ts': `
    export function pick(flag: boolean) {
      /* istanbul ignore next */
      if (flag) {
        return 1;
      }
      /* v8 ignore start */
      console.log('a');
      /* v8 ignore stop */
      /* c8 ignore next 2 */
      console.log('b');
      console.log('c');
      return 2; //=1
    }
  `,
  'src/never.tsx': `
    export function Never() {
      return <p>never</p>; //=0
    }
  `,
};

const FILES = {
  ...SOURCES,
  'src/saved.ts': Buffer.from('\ufeffexport function f(a) {\r\n  if (a) return 1;\r\n  return 2;\r\n}\r\n', 'utf16le'),
  'src/ignored.ts': '/* istanbul ignore file */\nexport const a = 1;',
  'src/types.d.ts': 'export declare const a: number;',
  'src/broken.ts': 'export const a = 1;\nconst = 2;',
  'generated/out.js': 'console.log(1);',
  'tool.config.js': 'module.exports = {};',
  '.gitignore': 'generated\n',
  'a.test.ts': `
    import { price, Till } from './src/price.ts';
    import { positive } from './src/asserting.ts';
    import { pick } from './src/ignoring.ts';
    import odd from './src/odd #1 [é].cjs';
    import { f } from './src/saved.ts';
    it('a', () => void [price(1), price(2), new Till(1).open(), positive(1), pick(false), odd(true), f(0)]);
  `,
  'b.test.ts': `
    import { price } from './src/price.ts';
    it('b', () => void price(3, 'HALF'));
  `,
};

function lineCounts(lcov, file) {
  const record = lcov.split('end_of_record').find((text) => text.replaceAll('\\', '/').includes(`SF:${file}\n`));
  return Object.fromEntries([...record.matchAll(/^DA:(\d+),(\d+)/gm)].map(([, line, count]) => [line, Number(count)]));
}

describe('a run with --coverage', () => {
  const sample = project(FILES);
  let run;
  let lcov;
  beforeAll(async () => {
    run = await sample.run(['--coverage', '--workers', '1']);
    lcov = sample.read('coverage/lcov.info');
  });

  it.each(Object.keys(SOURCES))('counts the lines of %s as written', (file) => {
    const marks = dedent(SOURCES[file])
      .split('\n')
      .map((text, at) => [at + 1, /\/\/=(\d+)$/.exec(text)?.[1]]);
    const expected = Object.fromEntries(
      marks.filter(([, count]) => count).map(([line, count]) => [line, Number(count)]),
    );
    expect(lineCounts(lcov, file)).toEqual(expected);
  });

  it('counts a file saved as UTF-16 with CRLF', () => {
    expect(lineCounts(lcov, 'src/saved.ts')).toEqual({ 2: 1, 3: 1 });
    expect(Object.values(run.report.coverage['src/saved.ts'].b)).toEqual([[0, 1]]);
  });

  it('counts functions and branches, and none that were added in compiling', () => {
    const { 'src/price.ts': price, 'src/asserting.ts': asserting } = run.report.coverage;
    expect(Object.values(price.f)).toEqual([3, 0, 1, 1, 0]);
    expect(Object.values(price.b)).toEqual([
      [0, 3],
      [1, 2],
    ]);
    expect([asserting.s, asserting.f, asserting.b].map(Object.values)).toEqual([[1, 1], [1], [[1, 0]]]);
  });

  it('leaves out tests, configs and what is ignored, and says which file it could not read', () => {
    expect(Object.keys(run.report.coverage)).toEqual([...Object.keys(SOURCES), 'src/saved.ts'].sort());
    expect(run.report.warnings).toEqual([{ id: 'src/broken.ts', message: expect.stringContaining('line 2') }]);
    expect(run.code).toBe(0);
  });

  it('shows the table before the last line, and writes it and the HTML', () => {
    expect(run.stdout).toMatch(/= coverage =[^]*never\.tsx +\| +0 \|[^]*2 passed/);
    expect(sample.read('coverage/coverage.txt')).toContain('never.tsx');
    expect(sample.read('coverage/never.tsx.html')).toContain('&lt;p&gt;never');
  });

  it('gives the same counts from two workers with a warm cache and locals recorded', async () => {
    expect((await sample.run(['--coverage', '--workers', '2', '-l'])).report.coverage).toEqual(run.report.coverage);
    expect((await sample.run(['--coverage', '--workers', '2'])).report.coverage).toEqual(run.report.coverage);
  });

  it('gives the same counts from merged shards, and judges thresholds only there', async () => {
    const flags = ['--coverage', '--coverage-threshold', 'lines=99'];
    for (const index of [1, 2]) {
      expect((await sample.cli([...flags, '--shard', `${index}/2`, '--reporter', `json=${index}.json`])).code).toBe(0);
    }
    const { code, stdout } = await sample.cli(['merge', '1.json', '2.json', ...flags, '--reporter', 'json']);
    expect(JSON.parse(stdout).coverage).toEqual(run.report.coverage);
    expect(code).toBe(1);
  });
});

describe('settings', () => {
  const half = (coverage) =>
    project({
      'evergreen.config.json': { coverage: { enabled: true, ...coverage } },
      'src/used.ts': 'export const a = 1;',
      'src/unused.ts': 'export const b = 1;',
      'lib/other.ts': 'export const c = 1;',
      'a.test.ts': "import './src/used.ts'; it('a', () => {});",
    });

  it('fails the run for each threshold that is missed, and not for one that is just met', async () => {
    const { code, report } = await half({ include: ['src'], thresholds: { lines: 50.1, statements: 50 } }).run();
    expect(report.errors.map((error) => error.message)).toEqual(['50% of lines are covered (1 of 2), below 50.1%']);
    expect(code).toBe(1);
  });

  it('does not let a threshold pass over no code', async () => {
    const { code, stdout } = await half({ include: ['source'], thresholds: 80 }).run();
    expect(stdout).toContain('no code was measured');
    expect(code).toBe(1);
  });

  it('follows exclude, directory and reporters', async () => {
    const sample = half({ exclude: ['lib', '**/un*'], directory: 'out', reporters: ['json-summary'] });
    const { stdout } = await sample.run();
    expect(JSON.parse(sample.read('out/coverage-summary.json')).total.lines).toMatchObject({ covered: 1, total: 1 });
    expect(stdout).not.toContain('= coverage =');
  });

  it.skipIf(process.platform === 'win32')(
    "keeps a file's name text in the HTML, with a link that leads to it",
    async () => {
      const sample = half({ include: ['src'] });
      sample.write({ 'src/<img src=x> #1.ts': 'export const odd = 1;' });
      await sample.run();
      const [, link] = /href="([^"]*img[^"]*)"/.exec(sample.read('coverage/index.html'));
      const page = fs.readFileSync(new URL(link, pathToFileURL(sample.at('coverage/index.html'))), 'utf8');
      expect(page).toContain('export const odd');
      expect(page).not.toContain('<img src=x');
    },
  );

  it('refuses an unknown reporter before any test runs', async () => {
    const { code, stdout, stderr } = await half({ reporters: ['pdf'] }).run();
    expect([code, stdout]).toEqual([4, '']);
    expect(stderr).toContain('"pdf"');
  });
});
