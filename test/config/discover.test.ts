import fs from 'node:fs';
import { describe, expect, it } from 'evergreen-test';
import { loadConfig } from '../../src/config/load.ts';
import { empty, inspected } from '../support/config.ts';
import { project } from '../support/project.ts';

describe('with no arguments', () => {
  it('finds the default names, in path order', async () => {
    const tests = ['__tests__/deep/e.mts', 'a.test.ts', 'b.spec.jsx', 'src/c_test.cjs', 'src/test_d.mjs'];
    const others = [
      'src/a.ts',
      'a.test.d.ts',
      '__tests__/x.d.ts',
      '__tests__/x.json',
      'node_modules/p/a.test.js',
      '.git/a.test.js',
      'src/.old/a.test.js',
    ];
    expect(await inspected(empty(...others, ...tests.toReversed())).found()).toEqual(tests);
  });

  it('follows nested .gitignore files, and those of the repository above', async () => {
    const { found } = inspected({
      '.git/HEAD': '',
      '.gitignore': '\ufeffbuild/\r\n*.gen.test.ts\r\n',
      'app/package.json': {},
      'app/[id]/.gitignore': '/local.test.ts\n!kept.gen.test.ts\n',
      ...empty('app/build/a.test.ts', 'app/a.gen.test.ts', 'app/local.test.ts', 'app/Build/a.test.ts'),
      ...empty('app/[id]/local.test.ts', 'app/[id]/kept.gen.test.ts', 'app/[id]/sub/local.test.ts'),
    });
    expect(await found([], 'app')).toEqual([
      'Build/a.test.ts',
      '[id]/kept.gen.test.ts',
      '[id]/sub/local.test.ts',
      'local.test.ts',
    ]);
  });

  it('follows links out of the project once, and none that lead back', async () => {
    const { at, dir, found } = inspected(empty('test/a.test.ts'));
    const outside = project(empty('b.test.ts'));
    for (const [target, link] of [
      [dir, at('test/up')],
      [at('test'), at('twin')],
      [outside.dir, at('out')],
      [outside.dir, outside.at('self')],
      [at('knot'), at('knot')],
    ]) {
      fs.symlinkSync(target, link, 'junction');
    }
    expect(await found()).toEqual(['out/b.test.ts', 'test/a.test.ts']);
  });

  it('takes globs, folders and files for include and exclude, also in an ignored folder', async () => {
    const { found } = inspected({
      '.gitignore': 'dist',
      'evergreen.config.json': {
        include: ['./checks/*.ts', '(unit)', 'dist/**/*.test.js', 'one.js', '!**/wip.ts'],
        exclude: ['(unit)/old'],
      },
      ...empty(
        'checks/a.ts',
        'checks/wip.ts',
        '(unit)/b.test.ts',
        '(unit)/data.ts',
        '(unit)/old/c.test.ts',
        'dist/d.test.js',
        'one.js',
        'e.test.ts',
      ),
    });
    expect(await found()).toEqual(['(unit)/b.test.ts', 'checks/a.ts', 'dist/d.test.js', 'one.js']);
    expect(await found(['--include', '*.test.ts', '--include', 'checks/*', '--exclude', 'checks/a.ts'])).toEqual([
      'checks/wip.ts',
      'e.test.ts',
    ]);
  });
});

describe('with arguments', () => {
  const ODD = 'test/[id] #1 100%/café.test.ts';
  const sample = inspected({
    '.gitignore': 'tmp',
    ...empty(
      'test/Cart.test.ts',
      'test/user.test.ts',
      'test/support.ts',
      ODD,
      'tmp/try.test.ts',
      'checks/smoke.ts',
      'README.md',
    ),
  });

  it.each([
    [['cart'], ['test/Cart.test.ts']],
    [['test/us'], ['test/user.test.ts']],
    [['nothing'], []],
    [['test/'], ['test/Cart.test.ts', ODD, 'test/user.test.ts']],
    [['test/*.ts'], ['test/Cart.test.ts', 'test/user.test.ts']],
    [['checks/*.ts'], ['checks/smoke.ts']],
    [['checks/smoke.ts'], ['checks/smoke.ts']],
    [['tmp'], ['tmp/try.test.ts']],
    [[ODD], [ODD]],
    [['test/[id] #1 100%'], [ODD]],
    [['test\\user.test.ts', 'user', './test/user.test.ts'], ['test/user.test.ts']],
  ])('takes %j', async (args, files) => {
    expect(await sample.found(args)).toEqual(files);
  });

  it('reads paths from the working folder, and ids from the root too', async () => {
    const jobs = await sample.jobs(['user.test.ts:3:5', 'test/user.test.ts::a::*\tb'], 'test');
    expect(jobs).toMatchObject([
      { file: 'test/user.test.ts', selection: { targets: [{ line: 3 }, { id: 'test/user.test.ts::a::*\\tb' }] } },
    ]);
  });

  it('runs all of a file that is named both whole and by an id', async () => {
    expect((await sample.jobs(['test/user.test.ts::a', 'test/user.test.ts']))[0].selection).toEqual({});
  });

  it.each([
    ['user.test.ts', '"user.test.ts" was not found. Did you mean "test/user.test.ts"?'],
    ['tset/user.test.ts:3', '"tset/user.test.ts" was not found. Did you mean "test/user.test.ts"?'],
    ['gone.test.ts::a', '"gone.test.ts" was not found.'],
    ['test/gone/', '"test/gone/" was not found.'],
    ['gone/**', '"gone/**" matches no test file.'],
    ['README.md', '"README.md" is not a JavaScript or TypeScript file.'],
  ])('refuses %s, even beside a file that exists', async (argument, message) => {
    expect(await sample.refusal(['test/Cart.test.ts', argument])).toBe(message);
  });
});

describe('the root', () => {
  it('is the nearest folder with a config or a package.json', async () => {
    const { config, at, dir } = inspected(empty('a/evergreen.config.yaml', 'a/b/x', 'c/x'));
    expect((await config([], 'a/b')).root).toBe(at('a'));
    expect((await config([], 'c')).root).toBe(dir);
    expect((await config(['--config', 'a/evergreen.config.yaml'])).root).toBe(at('a'));
  });

  it('is where the config says, in a file or in the object that the API is given', async () => {
    const { config, at, dir } = inspected({ 'evergreen.config.yaml': 'root: app', 'app/x': '' });
    expect((await config()).root).toBe(at('app'));
    expect(await loadConfig({ cwd: dir, inline: { root: 'app' } })).toMatchObject({ root: at('app'), reporters: [] });
  });

  it('keeps the cache in node_modules, or else in a folder that git ignores', async () => {
    const { config, at, read, write } = inspected();
    expect((await config()).cacheDir).toBe(at('.evergreen'));
    expect(read('.evergreen/.gitignore')).toBe('*\n');
    write(empty('node_modules/x'));
    expect((await config()).cacheDir).toBe(at('node_modules/.cache/evergreen'));
  });
});
