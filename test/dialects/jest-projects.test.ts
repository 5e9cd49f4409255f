import { describe, expect, it } from 'evergreen-test';
import { empty, inspected } from '../support/config.ts';
import { project } from '../support/project.ts';

/** It takes out Flow's nullable types, and marks each file that it has seen. */
const BABEL_JEST = `
  exports.createTransformer = () => ({
    process: (source) => ({ code: source.replace(/: \\?\\w+/g, '').replace('UNSEEN', 'babel') }),
  });
`;

const withBabel = (plugins, expected) => ({
  'package.json': { devDependencies: { jest: '^30', 'babel-plugin-module-resolver': '5' } },
  '.babelrc': { plugins },
  'node_modules/babel-jest/index.js': BABEL_JEST,
  'flow.js': `const size: ?number = 1; module.exports = size;`,
  'plain.js': `module.exports = 'UNSEEN'.toLowerCase();`,
  'a.test.js': `it('t', () => expect([require('./flow'), require('./plain')]).toEqual([1, '${expected}']));`,
});

describe('compiling a Jest project', { timeout: 60_000 }, () => {
  it('keeps babel-jest for the files that esbuild cannot parse', async () => {
    const { statuses } = await project(withBabel(['@babel/plugin-transform-runtime'], 'unseen')).run();
    expect(statuses).toEqual({ t: 'passed' });
  });

  it('gives babel-jest every file where a plugin changes what the code does', async () => {
    const { statuses } = await project(withBabel([['module-resolver', {}]], 'babel')).run();
    expect(statuses).toEqual({ t: 'passed' });
  });

  it('says that the plugins are not run where babel-jest is not installed', async () => {
    const { config } = inspected({ 'package.json': { jest: {}, babel: { plugins: ['babel-plugin-rewire'] } } });
    expect((await config()).warnings).toEqual([
      'the Babel plugins of package.json are not run: babel-jest is not installed',
    ]);
  });

  it('lets `import * as` be called where TypeScript has no esModuleInterop', async () => {
    const { statuses } = await project({
      'package.json': { jest: { preset: 'ts-jest' } },
      'request.js': `module.exports = () => 1;`,
      'bare/tsconfig.json': { compilerOptions: { module: 'commonjs' } },
      'bare/a.test.ts': `import * as request from '../request'; it('bare', () => expect(request()).toBe(1));`,
      'interop/tsconfig.json': { compilerOptions: { esModuleInterop: true } },
      'interop/a.test.ts': `import * as request from '../request'; it('interop', () => expect(request.default()).toBe(1));`,
    }).run();
    expect(statuses).toEqual({ bare: 'passed', interop: 'passed' });
  });
});

it.each([
  [['@babel/react'], { runtime: 'classic' }],
  [[['@babel/preset-react', { pragma: 'h', pragmaFrag: 'F' }]], { runtime: 'classic', factory: 'h', fragment: 'F' }],
  [
    [['@babel/react', { runtime: 'automatic', importSource: 'preact' }]],
    { runtime: 'automatic', importSource: 'preact' },
  ],
  [['react-app'], {}],
])('compiles JSX as the Babel presets %j would', async (presets, jsx) => {
  const { settings } = inspected({ 'package.json': { jest: {} }, '.babelrc': { presets } });
  expect((await settings()).modules.jsx).toEqual(jsx);
});

it('reads the flags and variables that the test script gives to Jest', async () => {
  const test =
    'cross-env TZ=Asia/Tokyo HERE=$PWD jest --env=jsdom --testPathIgnorePatterns /b/ /c/ --test-timeout 77 -i';
  const { config, found } = inspected({
    ...empty('a.test.js', 'b/b.test.js'),
    'package.json': { scripts: { test } },
  });
  expect(await found()).toEqual(['a.test.js']);
  const { workers, suites } = await config();
  expect(workers).toBe(1);
  expect(suites[0].settings).toMatchObject({ environment: 'jsdom', timeout: 77 });
  expect(suites[0].settings.env).toEqual({ TZ: 'Asia/Tokyo' });
});

it('takes the defaults of react-scripts, under the jest key', async () => {
  const { found, settings, at } = inspected({
    ...empty('src/a.test.tsx', 'src/setupTests.ts', 'e2e/b.test.js', 'node_modules/react-app-polyfill/jsdom.js'),
    'package.json': { scripts: { test: 'react-scripts test' }, jest: { clearMocks: true } },
    'jsconfig.json': { compilerOptions: { baseUrl: 'src' } },
    '.env': 'REACT_APP_A=plain\nREACT_APP_B=plain',
    '.env.local': 'REACT_APP_A=local',
    '.env.test': 'REACT_APP_B=test',
  });
  expect(await found()).toEqual(['src/a.test.tsx']);
  expect(await settings()).toMatchObject({
    environment: 'jsdom',
    earlySetupFiles: [at('node_modules/react-app-polyfill/jsdom.js')],
    setupFiles: [at('src/setupTests.ts')],
    mocks: { reset: true, clear: true },
    modules: { modulePaths: [at('src')] },
    env: { REACT_APP_A: 'plain', REACT_APP_B: 'test', PUBLIC_URL: '' },
  });
});
