import { expect, it } from 'evergreen-test';
import { checkSoundness } from '../bench/soundness.mjs';
import { project } from '../support/project.ts';
import { testFile } from './watching.ts';

const SOURCES = {
  'src/index.ts': `export * from './money'; export * from './shapes'; export * from './flow';`,
  'src/money.ts': `
    export enum Rate { Low = 5, High = 20 }
    const table = [1, 2].map((n) => n * 10);
    export function tax(cents: number, rate = pick(cents)): number { return (cents * rate) / 100; }
    function pick(cents: number): Rate { return cents > 500 ? Rate.High : Rate.Low; }
    export const band = (index: number) => ({ limit: table[index] + 1 });
    export const adder = (a: number) => (b: number) => a + b;
  `,
  'src/shapes.ts': `
    import { adder } from './money';
    export class Shape {
      static made = 0;
      grow = (by: number) => adder(this.size)(by);
      constructor(public size: number) { Shape.made += 1; }
      get area(): number { return this.size * this.size; }
    }
    export class Box extends Shape {
      constructor(size: number, private tall = true) { super(size + 1); }
      describe(): string { if (this.tall) return 'tall ' + this.size; return 'flat'; }
    }
  `,
  'src/flow.ts': `
    export function* count(to: number) { for (let n = 0; n < to; n++) yield n + 1; }
    export async function later(value: number) { await null; return value * 2; }
    export function safely(run: () => number) { try { return run() + 1; } catch { return -1; } }
  `,
};

const CHECKS = {
  tax: ['[lib.tax(1000), lib.tax(100)]', '[200, 5]'],
  band: ['lib.band(1)', '{ limit: 21 }'],
  area: ['[new lib.Shape(3).area, lib.Shape.made]', '[9, 1]'],
  grow: ['new lib.Shape(3).grow(2)', '5'],
  box: ['new lib.Box(1).describe()', `'tall 2'`],
  count: ['[...lib.count(2)]', '[1, 2]'],
  idle: ['typeof lib.count(2).next', `'function'`],
  later: ['await lib.later(2)', '4'],
  safely: ['lib.safely(() => lib.adder(1)(1))', '3'],
};

it('misses no test whose outcome a random edit changes', { timeout: 300_000 }, async () => {
  const tests = Object.entries(CHECKS).map(([name, [actual, expected]]) => [
    `${name}.test.ts`,
    testFile(`import * as lib from './src';`, `expect(${actual}).toEqual(${expected})`),
  ]);
  const { dir } = project({ ...SOURCES, ...Object.fromEntries(tests) });
  const results = await checkSoundness({ project: dir, seed: 1, edits: 8, args: ['--workers', '1'] });
  expect(results.flatMap(({ misses }) => misses)).toEqual([]);
  // Running everything, or editing only what no test sees, would miss nothing too.
  expect(results.filter(({ changed, selected, total }) => changed > 0 && selected < total / 2).length).toBeGreaterThan(
    2,
  );
});
