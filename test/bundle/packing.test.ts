import fs from 'node:fs';
import { describe, expect, it } from 'evergreen-test';
import { project } from '../support/project.ts';
import { shipped } from './support.ts';

const notPassed = ({ report }) =>
  report.tests.filter(({ status }) => status !== 'passed').map(({ id, errors }) => `${id}: ${errors[0]?.message}`);

describe('what a bundle holds', { timeout: 120_000 }, () => {
  it('has packages, linked workspaces, JSON and data, and no hidden or unnamed file', async () => {
    const source = project({
      'app/package.json': { type: 'module' },
      'app/.env': 'SECRET=1',
      'app/notes.txt': 'private',
      'app/extra/table.csv': 'a,b',
      'app/test/rows.json': [1, 2],
      'app/test/near.txt': 'near',
      'app/test/fixtures/deep/bytes.bin': Buffer.from([0, 255]),
      'app/test/cases/one.ts': 'export default 1 as number;',
      'app/test/a.test.ts': `
        import fs from 'node:fs';
        import { createRequire } from 'node:module';
        import path from 'node:path';
        import modern from 'modern/sub';
        import { twice } from 'shared';
        import rows from './rows.json';
        const load = createRequire(import.meta.url);
        it('imports', () => expect([modern, load('old'), twice(2), rows]).toEqual(['esm', 'own data', 4, [1, 2]]));
        it('globs', () => expect(import.meta.glob('./cases/*.ts', { eager: true })['./cases/one.ts'].default).toBe(1));
        it('reads', () => {
          expect(fs.readFileSync(new URL('./near.txt', import.meta.url), 'utf8')).toBe('near');
          expect([...fs.readFileSync(path.join(import.meta.dirname, 'fixtures', 'deep', 'bytes.bin'))]).toEqual([0, 255]);
          expect(fs.readFileSync(atob('ZXh0cmEvdGFibGUuY3N2'), 'utf8')).toBe('a,b');
        });
        it('lacks', () => expect(['.env', 'notes' + '.txt'].filter(fs.existsSync)).toEqual([]));`,
      'shared/package.json': { name: 'shared', main: 'index.ts' },
      'shared/index.ts': 'export const twice = (n: number): number => n * 2;',
      'node_modules/modern/package.json': { type: 'module', exports: { './sub': './lib/sub.js' } },
      'node_modules/modern/lib/sub.js': `export default await Promise.resolve('esm');`,
      'node_modules/old/package.json': { main: 'lib' },
      'node_modules/old/lib/index.js': `module.exports = require('fs').readFileSync(__dirname + '/../a.dat', 'utf8');`,
      'node_modules/old/a.dat': 'own data',
    });
    fs.symlinkSync(source.at('shared'), source.at('node_modules/shared'), 'junction');
    const bundle = await shipped(source, ['--pack', 'extra/*.csv'], { cwd: 'app' });
    expect(bundle.bundling.stdout).toContain('names them: test/fixtures/deep/bytes.bin, test/near.txt\n');
    const result = await bundle.run();
    expect(notPassed(result)).toEqual([]);
    expect(result.report.summary.passed).toBe(4);
  });

  it('names what cannot be packed, and fails only the tests that need it', async () => {
    const bundle = await shipped(
      project({
        'node_modules/fast/index.js': `module.exports = require('./build/' + 'fast.node');`,
        'node_modules/fast/build/fast.node': 'machine code',
        'own.node': 'machine code',
        'later.ts': 'export {};',
        'broken.test.ts': `it('a', () => {});\nconst = 1;`,
        'dom.test.ts': `// @vitest-environment happy-dom\nit('needs a window', () => {});`,
        'a.test.ts': `
          it('is fine', () => {});
          it('needs an addon', () => void [require('fast'), require('./own.node')]);
          it('computes', () => import('./la' + 'ter.ts'));
          it('lacks', () => import('absent'));
          it('writes a module', async () => {
            require('fs').writeFileSync('made.ts', 'export default 1 as number');
            await import('./made.ts');
          });`,
      }),
    );
    for (const named of [
      'fast/build/fast.node is a native addon',
      'own.node is a native addon',
      'a.test.ts:3: a computed import',
      "a.test.ts imports 'absent'",
      'broken.test.ts:2 does not compile',
      'the environment happy-dom is not installed',
    ]) {
      expect(bundle.bundling.stderr).toContain(`warning: ${named}`);
    }
    const { statuses, stdout, code } = await bundle.run();
    expect(code).toBe(1);
    expect(Object.values(statuses)).toEqual(['passed', 'failed', 'failed', 'failed', 'failed']);
    expect(stdout).toContain('const = 1;');
    expect(stdout).toContain('made.ts was not compiled into this bundle');
  });

  it("keeps a Jest project's transformer, mapper and DOM", async () => {
    const source = project({
      'package.json': {
        jest: {
          testEnvironment: 'jsdom',
          transform: { '\\.words$': './words.js' },
          moduleNameMapper: { '^~/(.*)': '<rootDir>/src/$1' },
        },
      },
      'words.js': `exports.process = (text) => ({ code: 'module.exports = ' + JSON.stringify(text.split(' ')) });`,
      'src/list.words': 'a b',
      '__mocks__/os.js': `exports.hostname = () => 'mocked';`,
      'a.test.js': `
        jest.mock('os');
        test('works', () => {
          document.body.innerHTML = '<p>' + require('~/list.words') + require('os').hostname();
          expect(document.querySelector('p').textContent).toBe('a,bmocked');
        });`,
    });
    source.link('jsdom');
    expect((await (await shipped(source)).run()).statuses).toEqual({ 'a.test.js::works': 'passed' });
  });

  it("keeps a Mocha project's config, without the compiler that it starts", async () => {
    const source = project({
      '.mocharc.yml': `{ spec: 'test/*.ts', require: ['./register.js', './hooks.js'] }`,
      'register.js': `require('ts-node').register();`,
      'hooks.js': `exports.mochaHooks = { beforeEach() { this.seen = 1; } };`,
      'test/a.ts': `it('works', function (this: any) { require('assert').equal(this.seen, 1); });`,
    });
    const bundle = await shipped(source);
    expect(bundle.bundling.stderr).toBe('');
    expect((await bundle.run()).statuses).toEqual({ 'test/a.ts::works': 'passed' });
  });

  it('keeps suites, and takes the arguments of bundling as its defaults', async () => {
    const source = project({
      'ci.yaml': `
        suites:
          unit: { include: ['unit/*.ts'] }
          slow: { include: ['slow/*.ts'] }`,
      'unit/a.ts': `it('one', () => expect(import.meta.env.MODE + process.env.WHO).toBe('fixed me'));`,
      'unit/left-out.ts': `it('two', () => {});`,
      'slow/b.ts': `it('three', () => {});`,
    });
    const flags = ['-c', source.at('ci.yaml'), '--define', 'import.meta.env.MODE="fixed "', '--env', 'WHO=me'];
    const bundle = await shipped(source, [...flags, 'unit/a.ts']);
    expect(Object.values((await bundle.run()).statuses)).toEqual(['passed']);
    expect(Object.keys((await bundle.run(['--suite', 'slow', 'slow/b.ts'])).statuses)).toEqual([
      expect.stringContaining('three'),
    ]);
  });

  it.each([
    [['--pack', 'none/*'], 4, '"none/*" matches no file'],
    [['-o', '.'], 4, 'is a folder'],
    [['-o', 'a.test.ts'], 4, 'the tests need a.test.ts'],
    [['--coverage'], 4, '--coverage does not work in a bundle'],
    [['nothing'], 5, 'nothing to bundle'],
  ])('is refused with %j', async (args, expected, message) => {
    const source = project({ 'a.test.ts': `it('a', () => {});` });
    const { code, stderr } = await source.cli(['bundle', ...args]);
    expect(stderr).toContain(message);
    expect([code, source.exists('tests.cjs'), source.read('a.test.ts')]).toEqual([
      expected,
      false,
      `it('a', () => {});`,
    ]);
  });
});
