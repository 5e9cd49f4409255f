import { expect, it } from 'evergreen-test';
import { project } from '../support/project.ts';

const VERBATIM = { verbatimModuleSyntax: true };
const METADATA = { experimentalDecorators: true, emitDecoratorMetadata: true };
const decorated = (type) => `const mark = (..._: unknown[]) => {}; export class A { @mark field?: ${type}; }`;
const jsx = (pragma) =>
  `/** @jsx ${pragma} */ const h = () => 1, g = () => 2; export const a = <b />; export { h, g };`;

/** What changes, whether a file that only loads the module reruns, the old and new text, and where that holds. */
const CASES = [
  ['a type and a cast', false, 'export const a: number = 1;', 'export const a: unknown = 1 as const satisfies number;'],
  ['quotes, brackets and commas', false, `export const a = ['x', 0x10];`, 'export const a = [\n  ("x"),\n  16,\n]'],
  [
    'an overload and a declaration',
    false,
    'export function f() {}',
    'declare const z: 1; export function f(): void;\nexport function f() {}',
  ],
  ['an import of a type', false, 'export const a = 1;', `import { T } from '../side'; export const a: T = 1;`],
  [
    'the same import where it is kept',
    true,
    'export const a = 1;',
    `import { type T } from '../side'; export const a: T = 1;`,
    VERBATIM,
  ],
  ['an enum', true, 'export enum E { A, B }', 'export enum E { B, A }'],
  ['a declared field', true, 'export class A { declare x: 1; }', 'export class A { x: 1; }', { target: 'es2022' }],
  ['a type in decorator metadata', true, decorated('string'), decorated('number'), METADATA],
  ['a type with no metadata', false, decorated('string'), decorated('number'), { experimentalDecorators: true }],
  ['a JSX pragma', true, jsx('h'), jsx('g')],
  ['a default parameter', true, 'export function f(a = 1) {}', 'export function f(a = 2) {}'],
  ['a directive', true, 'module.exports = function () {};', `module.exports = function () { 'use strict'; };`],
  ['a static block', true, 'export class A { static { this.a = 1; } }', 'export class A { static { this.a = 2; } }'],
  ['a generator that is never advanced', false, 'function* g() { yield 1; } g();', 'function* g() { yield 2; } g();'],
  [
    'an async function that was called',
    true,
    'async function f() { await 1; } f();',
    'async function f() { await 2; } f();',
  ],
  [
    'an inner function that never ran',
    false,
    'export const f = (() => () => 1)();',
    'export const f = (() => () => 2)();',
  ],
  [
    'a default that ran before a body that did not',
    true,
    'function* g(a = (() => 1)()) {} g();',
    'function* g(a = (() => 2)()) {} g();',
  ],
  [
    'a body that stops using one of two imports',
    false,
    `import { a, b } from '../side'; export const f = () => a + b;`,
    `import { a, b } from '../side'; export const f = () => a;`,
  ],
  [
    'a body that stops shadowing an import',
    true,
    `import { a } from '../side'; export function f() { const a = 1; return a; }`,
    `import { a } from '../side'; export function f() { return a; }`,
  ],
  [
    'a body that gains a hoisted mock',
    true,
    `import { vi } from 'vitest'; export function f() { vi.fn(); }`,
    `import { vi } from 'vitest'; export function f() { vi.mock('../side'); }`,
  ],
  ['a comment in a module imported as text', true, '// one', '// two', {}, '?raw'],
];

it('judges a change by the code that it compiles to', async () => {
  const sample = project({ 'side.ts': 'export const a = 1, b = 2; export type T = number;' });
  sample.link('typescript');
  CASES.forEach(([, , before, , compilerOptions = {}, query = ''], index) => {
    sample.write({
      [`${index}/tsconfig.json`]: { compilerOptions },
      [`${index}/module.tsx`]: before,
      [`${index}/a.test.ts`]: `import './module.tsx${query}'; it('loads', () => {});`,
    });
  });
  const run = () => sample.run(['--affected', '--workers', '1']);
  expect((await run()).report.summary).toMatchObject({ passed: CASES.length });
  CASES.forEach(([, , , after], index) => sample.write({ [`${index}/module.tsx`]: after }));
  const rerun = (await run()).report.files.map(({ file }) => CASES[parseInt(file)][0]);
  expect(rerun.toSorted()).toEqual(CASES.flatMap(([name, reruns]) => (reruns ? name : [])).toSorted());
});
