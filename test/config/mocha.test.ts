import { expect, it } from 'evergreen-test';
import { empty, inspected } from '../support/config.ts';

const FILES = empty(
  'test/a.js',
  'test/B.js',
  'test/a.ts',
  'test/deep/c.mjs',
  'test/.d.js',
  'src/e.spec.ts',
  'src/F.spec.ts',
);
const MOCHA = { devDependencies: { mocha: '^11' } };

it('takes ./test, one file after another in one process, unless told otherwise', async () => {
  const { config, found } = inspected({ ...FILES, 'package.json': MOCHA });
  expect(await found()).toEqual(['test/B.js', 'test/a.js']);
  expect(await found(['--recursive'])).toEqual(['test/B.js', 'test/a.js', 'test/deep/c.mjs']);
  expect(await found(['test/deep', 'src/*.ts'])).toEqual(['test/deep/c.mjs', 'src/F.spec.ts', 'src/e.spec.ts']);
  expect(await config()).toMatchObject({
    serial: true,
    workers: 1,
    suites: [{ settings: { isolate: 'none', timeout: 2000 } }],
  });
  expect(await config(['--workers', '2'])).toMatchObject({
    serial: false,
    workers: 2,
    suites: [{ settings: { isolate: 'restore' } }],
  });
});

it.each([
  [{ '.mocharc.yml': 'spec: ["src/*.ts", test/a]' }, ['src/e.spec.ts', 'src/F.spec.ts', 'test/a.js']],
  [{ '.mocharc.jsonc': '// all\n{ "recursive": true, "exclude": "test/?.js" }' }, ['test/deep/c.mjs']],
  [{ '.mocharc.cjs': `module.exports = { extension: ['ts'] };` }, ['test/a.ts']],
  [{ 'package.json': { mocha: { spec: 'test/deep' } } }, ['test/deep/c.mjs']],
  [
    {
      'package.json': {
        ...MOCHA,
        scripts: { test: 'npm run lint && npm run unit', unit: `c8 mocha -R dot "src/e*.ts"` },
      },
    },
    ['src/e.spec.ts'],
  ],
])('finds the files of %j', async (config, files) => {
  expect(await inspected({ ...FILES, ...config }).found()).toEqual(files);
});

it('drops the compilers, and keeps the other set-up in order', async () => {
  const { config, at } = inspected({
    '.mocharc.json': {
      file: 'first.js',
      require: ['ts-node/register', 'plain', './global.js'],
      'node-option': ['import=tsx', 'expose-gc'],
      loader: 'ts-node/esm',
      timeout: '3s',
      ui: 'tdd',
      checkLeaks: true,
    },
    'global.js': 'exports.mochaGlobalSetup = () => {};',
    ...empty('first.js', 'plain.js'),
  });
  expect(await config()).toMatchObject({
    nodeArguments: ['--expose-gc'],
    globalSetup: [{ path: at('global.js'), style: 'mocha' }],
    suites: [
      {
        settings: {
          timeout: 3000,
          rules: { mocha: { ui: 'tdd' } },
          setupFiles: [at('plain.js'), at('global.js'), at('first.js')],
        },
      },
    ],
    warnings: ['Mocha options that are not supported, and have no effect: check-leaks'],
  });
});

it("reads the test script's flags", async () => {
  const { config } = inspected({
    'package.json': { scripts: { test: 'mocha -t 50 --bail -g /cart/i --invert --parallel -j 3' } },
  });
  expect(await config()).toMatchObject({
    maxFail: 1,
    workers: 3,
    fullName: { source: 'cart', flags: 'i', invert: true },
    suites: [{ settings: { timeout: 50 } }],
  });
});

it('gives the line of a module that is not there', async () => {
  const { refusal } = inspected({ '.mocharc.yaml': 'bail: true\nrequire: ./setpu.js', 'setup.js': '' });
  expect(await refusal()).toBe('.mocharc.yaml:2: require: "./setpu.js" was not found. Did you mean "setup.js"?');
});
