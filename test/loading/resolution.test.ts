import fs from 'node:fs';
import { it } from 'evergreen-test';
import { project } from '../support/project.ts';
import { expectAllPassed } from './inner-tests.ts';

const says = (word) => `export default '${word}';`;

it('finds modules as Node, TypeScript and the config say', async () => {
  const sample = project({
    'package.json': { name: 'me', exports: { './self': './src/self.ts' }, imports: { '#inner/*': './src/*.js' } },
    'evergreen.config.json': { conditions: ['source'], alias: { '@': './src' } },
    'tsconfig.json': { files: [], references: [{ path: './tsconfig.app.json' }] },
    'tsconfig.app.json': { extends: 'shared-config/base', include: ['**/*'] },
    'node_modules/shared-config/base.json': {
      compilerOptions: { baseUrl: '${configDir}', paths: { '~/*': ['gone/*', 'src/*'] } },
    },
    'node_modules/dual/package.json': {
      exports: {
        '.': { import: './a.mjs', require: './a.cjs' },
        './x/*': { source: './src/*.ts', default: './a.cjs' },
      },
    },
    'node_modules/dual/a.mjs': says('import'),
    'node_modules/dual/a.cjs': `module.exports = 'require';`,
    'node_modules/dual/src/deep.ts': says('source'),
    'packages/linked/package.json': { main: 'lib/main.js' },
    'packages/linked/lib/main.ts': `export default import.meta.filename;`,
    'src/self.ts': says('self'),
    'src/both.ts': says('ts'),
    'src/both.js': says('js'),
    'src/folder/index.tsx': says('index'),
    'odd [1] #é %41/a b.ts': `export default import.meta.url;`,
    'a.test.ts': `
      import { pathToFileURL } from 'node:url';
      const get = async (specifier: string) => (await import(specifier)).default;
      it.each([
        ['./src/both.js', 'ts'], ['./src/folder', 'index'], ['me/self', 'self'], ['#inner/self', 'self'], ['@/self', 'self'],
        ['~/self', 'self'], ['src/self', 'self'], ['dual', 'import'], ['dual/x/deep', 'source'],
        ['data:text/javascript,export default "a%20b"', 'a b'],
      ])('%s', async (specifier, word) => expect(await get(specifier)).toBe(word));
      it('require', () => expect(require('dual')).toBe('require'));
      it('unexported', () => expect(get('dual/a.cjs')).rejects.toThrow("the exports of dual lead to no file for './a.cjs'"));
      it('links', async () => expect(await get('linked')).toBe(require.resolve('./packages/linked')));
      it('odd paths and queries', async () => {
        const url = pathToFileURL(__dirname + '/odd [1] #é %41/a b.ts').href;
        expect([await get('./odd [1] #é %41/a b'), await get(url), await get(url + '?v=2')]).toEqual([url, url, url + '?v=2']);
        expect(import.meta.resolve('./odd [1] #é %41/a b.ts')).toBe(url);
      });
    `,
  });
  fs.symlinkSync(sample.at('packages/linked'), sample.at('node_modules/linked'), 'junction');
  expectAllPassed(await sample.run(), 14);
});

it('mixes CommonJS and ES modules', async () => {
  const sample = project({
    'plain.cjs': `module.exports = Object.assign(() => 'called', { extra: 1, sloppy: (function () { return this; })() === globalThis });`,
    'compiled.cjs': `exports.__esModule = true; exports.default = 'inner'; exports.later = () => import('./sync.mjs');`,
    'sync.mjs': `export let count = 0; export const add = () => count++;`,
    'slow.mjs': `export default await 'slow';`,
    'mixed.js': `import { count } from './sync.mjs';\nmodule.exports = { count };`,
    'own.mjs': `import { createRequire } from 'node:module';\nconst require = createRequire(import.meta.url), __dirname = 'mine';\nexport default [require('./plain.cjs'), __dirname];`,
    'ping.cjs': `exports.early = 1; exports.saw = require('./pong.cjs'); exports.parent = module.parent.filename;`,
    'pong.cjs': `module.exports = Object.keys(require('./ping.cjs'));`,
    'fresh.cjs': `module.exports = {};`,
    'a.test.ts': `
      import plain, { extra } from './plain.cjs';
      import compiled, { later } from './compiled.cjs';
      import * as sync from './sync.mjs';
      import mixed from './mixed.js';
      import own from './own.mjs';
      it('default and named', () => expect([plain(), extra, plain.sloppy, compiled]).toEqual(['called', 1, true, 'inner']));
      it('one instance', async () => expect([require('./sync.mjs') === sync, (await later()) === sync]).toEqual([true, true]));
      it('require of top-level await', () => expect(() => require('./slow.mjs')).toThrow('top-level await'));
      it('both in one file', () => expect([mixed, require('./mixed.js')]).toEqual([{ count: 0 }, { count: 0 }]));
      it('createRequire', () => expect(own).toEqual([plain, 'mine']));
      it('cycles', () => expect(require('./ping.cjs')).toEqual({ early: 1, saw: ['early'], parent: __filename }));
      it('require.cache', () => {
        const first = require('./fresh.cjs');
        expect(require.cache[require.resolve('./fresh.cjs')].exports).toBe(first);
        delete require.cache[require.resolve('./fresh.cjs')];
        expect(require('./fresh.cjs')).not.toBe(first);
      });
      it('missing', () => expect(() => require('absent')).toThrow(expect.objectContaining({ code: 'MODULE_NOT_FOUND' })));
    `,
  });
  expectAllPassed(await sample.run(), 8);
});

it.each([
  ['mocha', `{ default: 'inner' }`],
  ['vitest', `'inner'`],
  ['jest', `'inner'`],
])('follows %s in the default import of a compiled module', async (dialect, expected) => {
  const sample = project({
    'evergreen.config.json': { dialect, include: ['*.test.mjs'], globals: true },
    'compiled.cjs': `Object.defineProperty(exports, '__esModule', { value: true }); exports.default = 'inner';`,
    'a.test.mjs': `
      import assert from 'node:assert';
      import value from './compiled.cjs';
      it('default', () => assert.deepStrictEqual(value, ${expected}));
    `,
  });
  expectAllPassed(await sample.run(), 1);
});

it("applies Jest's moduleNameMapper, modulePaths and transforms", async () => {
  const sample = project({
    'jest.config.json': {
      moduleNameMapper: {
        '^@app/(.*)$': ['<rootDir>/gone/$1', '<rootDir>/src/$1'],
        '\\.css$': '<rootDir>/src/style.js',
      },
      modulePaths: ['<rootDir>/src'],
      transform: { '\\.txt$': ['<rootDir>/shout.js', { mark: '!' }], '\\.js$': 'babel-jest' },
    },
    'shout.js': `
      exports.createTransformer = ({ mark }) => ({
        getCacheKey: (source) => source,
        process: (source) => ({ code: 'module.exports = ' + JSON.stringify(source.toUpperCase() + mark) }),
      });
    `,
    'src/style.js': says('style'),
    'src/word.txt': 'hello',
    'a.test.js': `
      import word from '@app/word.txt';
      import style from './any.css';
      import bare from 'style';
      it('maps', () => expect([word, style, bare]).toEqual(['HELLO!', 'style', 'style']));
    `,
  });
  expectAllPassed(await sample.run(), 1);
});

it("honours hooks on Node's CommonJS loader, for the file that sets them", async () => {
  const sample = project({
    'subject.js': `module.exports = require('./part');`,
    'part.js': `module.exports = 'real';`,
    'words.list': 'a b',
    'a.test.js': `
      const Module = require('node:module');
      const fs = require('node:fs');
      const fresh = () => { delete Module._cache[Module._resolveFilename('./subject', module)]; return require('./subject'); };
      it('another language', () => {
        require.extensions['.list'] = (module, path) => module._compile('module.exports = "' + fs.readFileSync(path) + '".split(" ")', path);
        expect(require('./words')).toEqual(['a', 'b']);
        delete require.extensions['.list'];
      });
      it("a module's own require", () => {
        const original = require.extensions['.js'];
        require.extensions['.js'] = (module, path) => { module.require = () => 'stub'; original(module, path); };
        expect(fresh()).toBe('stub');
        require.extensions['.js'] = original;
      });
      it('_resolveFilename', () => {
        const original = Module._resolveFilename;
        module.constructor._resolveFilename = (name, ...rest) => original(name === 'short' ? './part' : name, ...rest);
        expect(require('short')).toBe('real');
      });
      it('_load', () => {
        const original = Module._load;
        Module._load = (name, parent) => (name === './part' ? 'hooked' : original(name, parent));
        expect(fresh()).toBe('hooked');
      });
    `,
    'b.test.js': `it('is untouched', () => expect(require('./subject')).toBe('real'));`,
  });
  expectAllPassed(await sample.run(['--workers', '1']), 5);
});
