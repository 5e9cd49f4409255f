import { expect, it } from 'evergreen-test';
import { project } from '../support/project.ts';
import { expectAllPassed } from './inner-tests.ts';

it('compiles TypeScript, JSX and new syntax with no set-up', async () => {
  const sample = project({
    'node_modules/react/jsx-runtime.js': `exports.jsx = exports.jsxs = (type, props) => ({ type, props });`,
    'types.ts': `export interface Shape { sides: number }\nexport const square = { sides: 4 };`,
    'barrel.ts': `import { Shape as S } from './types';\nexport { Shape, square } from './types';\nexport { S };`,
    'view.js': `export default () => <b>hi</b>;`,
    'pragma.tsx': `/** @jsx h */\nconst h = (tag: string) => tag;\nexport default <i />;`,
    'using.js': `
      export const closed = [];
      { using file = { [Symbol.dispose ?? Symbol.for('Symbol.dispose')]: () => closed.push('file') }; }
    `,
    'assigned.cts': `import path = require('node:path');\nexport = { sep: path.sep };`,
    'legacy/tsconfig.json': { compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true } },
    'legacy/service.ts': `
      import { Shape } from '../types';
      export const seen: unknown[] = [];
      (Reflect as any).metadata = (key: string, value: unknown) => () => void seen.push([key, value]);
      export class Db {}
      @((target: unknown) => {})
      export class Service { constructor(db: Db, size: number, shape: Shape) {} }
    `,
    'a.test.ts': `
      import * as barrel from './barrel';
      import view from './view';
      import tag from './pragma';
      import { closed } from './using';
      import assigned from './assigned.cjs';
      import { Db, Service, seen } from './legacy/service';
      enum Colour { Red, Green = 'green' }
      namespace Outer { export const inner = 1; }
      const doubled = (method: any, context: any) => () => method() * 2;
      class Counter { @doubled one() { return 1; } static self = Counter; }

      it('enums and namespaces', () => expect([Colour.Red, Colour[0], Colour.Green, Outer.inner]).toEqual([0, 'Red', 'green', 1]));
      it('re-exported types', () => expect(Object.keys(barrel)).toEqual(['square']));
      it('JSX', () => expect([view(), tag]).toEqual([{ type: 'b', props: { children: 'hi' } }, 'i']));
      it('using', () => expect(closed).toEqual(['file']));
      it('export =', () => expect(assigned).toEqual({ sep: require('path').sep }));
      it('standard decorators', () => expect([new Counter().one(), Counter.name]).toEqual([2, 'Counter']));
      it('metadata', () => expect([seen, Service.name]).toEqual([[['design:paramtypes', [Db, Number, Object]]], 'Service']));
    `,
  });
  sample.link('typescript');
  expectAllPassed(await sample.run(), 7);
});

it('keeps names as written, and functions fit to be sent elsewhere as text', async () => {
  const sample = project({
    'tsconfig.json': { compilerOptions: { target: 'es2020' } },
    'a.test.ts': `
      import vm from 'node:vm';
      const run = 0, Part = 0, go = 0, make = 1, Widget = 2, Widget2 = 3, item = 4;
      class Tree { static root = new Tree(); }
      it('shadowing names', () => {
        function make() {}
        class Widget {}
        const item = () => {};
        expect([make.name, Widget.name, item.name, Tree.name]).toEqual(['make', 'Widget', 'item', 'Tree']);
        expect(Object.keys({ make, item })).toEqual(['make', 'item']);
      });
      it('names whose numbered form is written too', () => {
        { const run2 = 1, Part2 = 2, go2 = 3; console.log(run2, Part2, go2); }
        function run() {}
        class Part {}
        const go = () => {};
        expect([run.name, Part.name, go.name]).toEqual(['run', 'Part', 'go']);
      });
      it('a field that reads what a parameter shadows', () => {
        class Box { outer = item; constructor(public item: string) {} }
        expect({ ...new Box('inner') }).toEqual({ item: 'inner', outer: 4 });
      });
      it('no helpers', () => {
        const callback = () => { const inner = () => 1; class Local {} const later = () => import('x'); return inner() + Local.name; };
        expect(vm.runInNewContext('(' + callback + ')()')).toBe('1Local');
      });
      console.log(run, Part, go, make, Widget, Widget2, item);
    `,
  });
  expectAllPassed(await sample.run(), 4);
});

it('imports styles, images, JSON and raw text, and applies define', async () => {
  const sample = project({
    'evergreen.config.json': { define: { VERSION: '"1.2"', 'process.env.MODE': '"fast"' }, env: { VITE_URL: 'here' } },
    'a.css': 'a { color: red }',
    'a.module.scss': '.title {}',
    'logo.png': Buffer.from([0x89, 0xff, 0]),
    'data.json': { list: [1], default: 'a key' },
    'pages/one.ts': 'export default 1',
    'pages/two.ts': 'export default 2',
    'a.test.ts': `
      import './a.css';
      import styles, { title } from './a.module.scss';
      import logo from './logo.png';
      import raw from './a.css?raw';
      import data, { list } from './data.json' with { type: 'json' };
      it('assets', () => expect([styles.big, title, logo, raw]).toEqual(['big', 'title', '/logo.png', 'a { color: red }']));
      it('JSON', () => expect([data, list, require('./data.json')]).toEqual([{ list: [1], default: 'a key' }, [1], data]));
      it('define', () => expect([VERSION, process.env.MODE]).toEqual(['1.2', 'fast']));
      it('env', () => expect(import.meta.env).toMatchObject({ VITE_URL: 'here', DEV: true, PROD: false }));
      it('glob', async () => {
        expect(import.meta.glob('./pages/*.ts', { eager: true, import: 'default' })).toEqual({ './pages/one.ts': 1, './pages/two.ts': 2 });
        const lazy = import.meta.glob(['/pages/*.ts', '!**/one.ts']);
        expect([Object.keys(lazy), (await lazy['/pages/two.ts']()).default]).toEqual([['/pages/two.ts'], 2]);
      });
    `,
  });
  expectAllPassed(await sample.run(), 5);
});

it('reads sources, JSON, tsconfig and package.json however they were saved', async () => {
  const savers = {
    bom: (text) => Buffer.from(`\ufeff${text}`),
    crlf: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
    utf16le: (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    utf16be: (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  };
  const files = {
    'package.json': '{\n"imports": { "#data": "./data.json" }\n}',
    'tsconfig.json': '{ // note\n"compilerOptions": { "paths": { "~/*": ["./*"], } }\n}',
    'data.json': '{\n"word": "café"\n}',
    'tool.cjs': '#!/usr/bin/env node\nmodule.exports = `é\n`;',
    'a.test.ts': [
      '#!/usr/bin/env node',
      `import data from '#data';`,
      `import tool from '~/tool.cjs';`,
      `it('é', () => expect([data.word, tool, new Error().stack]).toEqual(['café', 'é\\n', expect.stringContaining('a.test.ts:4:40')]));`,
    ].join('\n'),
  };
  const saved = Object.entries(savers).flatMap(([folder, save]) =>
    Object.entries(files).map(([name, text]) => [`${folder}/${name}`, save(text)]),
  );
  expectAllPassed(await project(Object.fromEntries(saved)).run(), 4);
});

it('gives the cause and the place of each file that will not load, and runs the others', async () => {
  const sample = project({
    'syntax.test.ts': `const é: number = 1;\nconst b = 'é' +;`,
    'twice.test.js': `let a;\nlet a;`,
    'pattern.test.js': `\n\nconst a = /(/;`.replace('\n', '//\n'),
    'absent.test.ts': `// import './nowhere'\nimport { a } from './nowhere';\na();`,
    'name.test.ts': `import { real, wrong } from './real.ts';\nreal(wrong);`,
    'real.ts': `export const real = () => {};`,
    'json.test.ts': `import './bad.json';`,
    'bad.json': `{\n  "a": nope\n}`,
    'latin.test.ts': Buffer.from(`// ok\n// caf\xe9`, 'latin1'),
    'vue.test.ts': `import './a.vue';`,
    'a.vue': `<template></template>\n<script></script>`,
    'throws.test.ts': `type A = 1;\n\nenum B { C }\nthrow new Error('at load');`,
    'base/tsconfig.json': `{\n  "extends": "./gone.json"\n}`,
    'base/a.test.ts': `it('a', () => {});`,
    'fine.test.ts': `it('runs', () => {});`,
  });
  const { report, statuses, code } = await sample.run();
  const errors = Object.fromEntries(
    report.errors.map(({ location, message }) => [`${location.file}:${location.line}`, message]),
  );
  expect(errors).toEqual({
    'syntax.test.ts:2': expect.stringContaining('Unexpected ";"'),
    'twice.test.js:2': expect.stringContaining('already been declared'),
    'pattern.test.js:3': expect.stringContaining('regular expression'),
    'absent.test.ts:2': expect.stringContaining("Cannot find module './nowhere'"),
    'name.test.ts:1': expect.stringContaining("does not provide an export named 'wrong'"),
    'bad.json:2': expect.stringContaining('Unexpected token'),
    'latin.test.ts:2': expect.stringContaining('not valid UTF-8'),
    'a.vue:2': expect.stringContaining('no loader for .vue'),
    'throws.test.ts:4': expect.stringContaining('at load'),
    'base/tsconfig.json:2': expect.stringContaining("Cannot find './gone.json'"),
  });
  expect([statuses, code]).toEqual([{ runs: 'passed' }, 1]);
});

it("loads a dependency in a legacy code page, and maps stacks after a project's own source-map-support", async () => {
  const sample = project({
    'node_modules/old/index.js': Buffer.from(`// caf\xe9\nmodule.exports = 1;`, 'latin1'),
    'a.test.ts': `
      import 'source-map-support/register';
      import one from 'old';
      interface Gone {
        line: number;
      }
      it('old', () => expect(one).toBe(1));
      it('stack', () => expect(new Error().stack).toContain('a.test.ts:7:26'));
    `,
  });
  sample.link('source-map-support');
  expectAllPassed(await sample.run(), 2);
});
