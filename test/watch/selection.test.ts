import { afterAll, beforeAll, describe, expect, it } from 'evergreen-test';
import { startWatch, testFile } from './watching.ts';

const CART = `
  import { effect } from './effect';
  export const RATE = 2;
  const atLoad = seed();
  function seed() { return 1; }
  // Adds the prices up.
  export function total(prices: number[]): number {
    return prices.reduce((sum, price) => sum + price, 0) * atLoad;
  }
  export const label = (name: string) => ({ name });
  export function unused(): void {}
  export function shown() { return 'first'; }
  export class Cart {
    constructor(readonly size = 1) { this.size += 0; }
    double() { return this.size * 2; }
  }
`;

describe.flow('one watch over many saves', () => {
  let watch;
  beforeAll(async () => {
    watch = startWatch({
      'src/cart.ts': CART,
      'src/effect.ts': 'export const effect = () => {};',
      'src/index.ts': `export * from './cart';`,
      'total.test.ts': testFile(`import { total } from './src';`, 'expect(total([1, 2])).toBe(3)'),
      'label.test.ts': testFile(`import { label } from './src';`, `expect(label('a')).toEqual({ name: 'a' })`),
      'class.test.ts': testFile(`import { Cart } from './src';`, 'expect(new Cart().double()).toBe(2)'),
      'text.test.ts': testFile(`import { shown } from './src';`, `expect(String(shown)).toMatch(/{\\s*return "\\w+"/)`),
      'apart.test.ts': testFile('', 'expect(1).toBe(1)'),
    });
  });
  afterAll(() => watch.stop());
  const LOADERS = ['class', 'label', 'text', 'total'];

  it('starts with every file', async () => {
    const { ran, status } = await watch.rest();
    expect(ran).toEqual(['apart', ...LOADERS]);
    expect(status).toBe('PASS 5 passed in 5 files | watching');
  });

  it('reruns only the file that executed a changed function, and begins with the reason', async () => {
    const { ran, reason } = await watch.edit('src/cart.ts', '* atLoad', '* atLoad * 1');
    expect(reason).toBe('src/cart.ts: total() changed, 1 of 5 files');
    expect(ran).toEqual(['total']);
  });

  it('reruns nothing for comments, types and layout, and says so', async () => {
    const text = watch
      .read('src/cart.ts')
      .replace('Adds', 'Sums')
      .replace('(name: string) =>', '(\nname: unknown,\n) =>\n');
    const { ran, reason } = await watch.save({
      'src/cart.ts': `import type { X } from './x';\ninterface Y {}\n${text}`,
    });
    expect(reason).toBe('src/cart.ts: only comments, types or layout changed, 0 of 5 files');
    expect(ran).toEqual([]);
  });

  it('reruns nothing for a function that no file executed', async () => {
    const { reason } = await watch.edit(
      'src/cart.ts',
      'unused(): void {}',
      'unused(): void { [].map(() => () => 1); }',
    );
    expect(reason).toBe('src/cart.ts: unused() changed, 0 of 5 files');
  });

  it('still knows the later functions after that edit added two before them', async () => {
    const { ran, reason } = await watch.edit('src/cart.ts', 'this.size * 2', '2 * this.size');
    expect(reason).toBe('src/cart.ts: double() changed, 1 of 5 files');
    expect(ran).toEqual(['class']);
  });

  it('counts reading the text of a function as using it', async () => {
    expect((await watch.edit('src/cart.ts', `'first'`, `'second'`)).ran).toEqual(['text']);
  });

  it.each([
    ['a function that ran during loading', 'return 1;', 'return 2 - 1;'],
    ['top-level code', 'RATE = 2', 'RATE = 3'],
    ['a signature', 'unused()', 'unused(extra = 1)'],
    ['a parameter property', 'readonly size = 1', 'readonly size = 1, private other?: number'],
    ['a body that starts using an import', '[].map(', 'effect(); [].map('],
  ])('reruns every file that loaded the module for %s', async (_, from, to) => {
    const { ran, status } = await watch.edit('src/cart.ts', from, to);
    expect(ran).toEqual(LOADERS);
    expect(status).toMatch(/^PASS/);
  });

  it('keeps a failure on the last line while other files rerun', async () => {
    await watch.edit('src/cart.ts', '({ name })', '({ name, extra: 1 })');
    const { ran, status, text } = await watch.edit('apart.test.ts', 'expect(1).toBe(1)', 'expect(2).toBe(2)');
    expect(ran).toEqual(['apart']);
    expect(text).toContain('still failing: label.test.ts::works');
    expect(status).toBe('FAIL 1 failed, 4 passed in 5 files (label.test.ts) | watching');
  });

  it('reruns a failed file first, for any change to what it loaded', async () => {
    const { ran, text } = await watch.edit('src/cart.ts', '2 * this.size', 'this.size * 2');
    expect(ran).toEqual(['class', 'label']);
    expect(text.indexOf('label.test.ts F')).toBeLessThan(text.indexOf('class.test.ts .'));
    expect((await watch.edit('src/cart.ts', ', extra: 1', '')).status).toMatch(/^PASS 5 passed/);
  });

  it.each([
    ['does not parse', 'effect();', 'effect(;'],
    ['declares a name twice', 'effect();', 'effect(); let a; let a;'],
    ['has a bad regular expression', 'effect();', 'effect(); /(/.test("");'],
  ])('fails every loader while a body that never runs %s', async (_, good, bad) => {
    expect((await watch.edit('src/cart.ts', good, bad)).status).toMatch(/^FAIL 1 passed, 4 errors/);
    expect((await watch.edit('src/cart.ts', bad, good)).status).toMatch(/^PASS 5 passed/);
  });

  it('takes a comment that chooses the environment for code', async () => {
    const comment = ['// @vitest', 'environment nowhere\n'].join('-');
    const { ran, status } = await watch.save({ 'apart.test.ts': comment + watch.read('apart.test.ts') });
    expect(ran).toEqual(['apart']);
    expect(status).toMatch(/^FAIL/);
  });
});
