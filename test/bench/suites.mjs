// Published packages that ship their tests. `without` lists test files that need more than the package holds.
const zodTests = (folder, ...names) => names.map((name) => `src/${folder}/tests/${name}.test.ts`);
const vitestConfig = (config) => `export default ${JSON.stringify(config)};\n`;
const SOURCE = { conditions: ['@zod/source'] };
const IN_SRC = { include: ['src/**/*.test.ts'] };

export const SUITES = {
  zod: {
    package: 'zod@4.6.7',
    tools: 'vitest@4.1.12',
    without: [
      ...zodTests('v3', 'language-server'),
      ...zodTests('v4/classic', 'cyclic-data', 'error', 'file', 'redos', 'to-json-schema'),
      ...zodTests('v4/core', 'polyfill-collision', 'treeshake'),
    ],
    files: { 'vitest.config.mjs': vitestConfig({ test: IN_SRC, resolve: SOURCE, ssr: { resolve: SOURCE } }) },
  },
  ai: {
    package: 'ai@6.0.47',
    tools: 'vitest@2.1.4 zod@3.25.76',
    asOf: '2026-02-01',
    without: ['ui/chat', 'ui/http-chat-transport', 'util/download/download'].map((name) => `src/${name}.test.ts`),
    files: { 'vitest.config.mjs': vitestConfig({ test: IN_SRC, define: { __PACKAGE_VERSION__: '"0.0.0-test"' } }) },
  },
  'react-datepicker': {
    package: 'react-datepicker@9.1.0',
    tools: [
      'jest@30.2.0 jest-environment-jsdom@30.2.0 ts-jest@29.4.6 typescript@5.9.3',
      'react@19.2.3 react-dom@19.2.3 date-fns-tz@3 jest-axe@10 axe-core@4 jest-canvas-mock@2',
      '@testing-library/react@16.3.1 @testing-library/dom@10.4.1 @testing-library/user-event@14.6.1',
    ].join(' '),
    asOf: '2026-02-01',
    files: {
      'tsconfig.json': {
        compilerOptions: {
          target: 'ES2015',
          module: 'commonjs',
          jsx: 'react',
          isolatedModules: true,
          esModuleInterop: true,
        },
      },
      'jest.config.json': {
        testEnvironment: 'jsdom',
        roots: ['<rootDir>/src/test'],
        setupFilesAfterEnv: ['<rootDir>/src/test/index.ts'],
        transform: { '\\.tsx?$': ['ts-jest', { diagnostics: false }] },
      },
    },
  },
  cborg: {
    package: 'cborg@5.1.6',
    tools: 'mocha@11.7.5 chai@6 ipld-garbage@5',
    files: { '.mocharc.json': { spec: 'test/test-*.js' } },
  },
  lunr: {
    package: 'lunr@2.3.9',
    tools: 'mocha@11.7.5 chai@3.5.0',
    files: { '.mocharc.json': { spec: 'test/*_test.js', require: './test/test_helper.js', ui: 'tdd' } },
  },
};
