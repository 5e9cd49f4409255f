import { describe, expect, it } from 'evergreen-test';
import { configSchema } from '../../src/config/json-schema.ts';
import { loadConfig } from '../../src/config/load.ts';
import { empty, inspected } from '../support/config.ts';

const refusal = (extension, text) => inspected({ [`evergreen.config.${extension}`]: text, 'a.test.ts': '' }).refusal();

describe('every format', () => {
  const yaml = 'timeout: 123\r\nenv: { NAME: café }\r\n';
  it.each([
    ['json', '{ "timeout": 123, // short\n "env": { "NAME": "café" }, }'],
    ['yaml', `\ufeff${yaml}`],
    ['yml', Buffer.from(`\ufeff${yaml}`, 'utf16le')],
    ['js', `module.exports = { timeout: 123, env: { NAME: 'café' } };`],
    ['mjs', `export default async () => ({ timeout: await 123, env: { NAME: 'café' } });`],
    [
      'ts',
      `import { defineConfig } from 'evergreen-test'; export default defineConfig({ timeout: 123 as number, env: { NAME: 'café' } });`,
    ],
  ])('reads %s', async (extension, text) => {
    const settings = await inspected({ [`evergreen.config.${extension}`]: text }).settings();
    expect(settings).toMatchObject({ timeout: 123, hookTimeout: 123, env: { NAME: 'café' } });
  });

  it.each([
    ['yaml', 'suites:\n  api:\n    concurrency:\n      max_workers: 8\n'],
    ['json', '{ "suites": {\n "api": {\n "concurrency": {\n "max_workers": 8 } } } }'],
    [
      'ts',
      'const api = {\n  dir: ".",\n  concurrency: {\n    max_workers: 8 } };\nexport default { suites: { api } } satisfies object;',
    ],
    ['js', 'module.exports = () => ({\n suites: { api: {\n concurrency: {\n "max_workers": 8 } } } });'],
  ])('gives the line and the likely fix in %s', async (extension, text) => {
    expect(await refusal(extension, text)).toBe(
      `evergreen.config.${extension}:4: unknown key "max_workers" in suites.api.concurrency. Did you mean "max"?`,
    );
  });

  it('takes an empty file for no settings', async () => {
    expect((await inspected({ 'evergreen.config.yaml': '# nothing yet\n' }).settings()).timeout).toBe(5000);
  });

  it('counts what a script imports among its sources', async () => {
    const { config, at } = inspected({
      'evergreen.config.ts': `export { default } from './base';`,
      'base.ts': 'export default {};',
    });
    expect((await config()).sources).toEqual(expect.arrayContaining([at('evergreen.config.ts'), at('base.ts')]));
  });
});

describe('a wrong value', () => {
  it.each([
    ['timeout: 5s', 'timeout must be a number of milliseconds (0 for no limit), not "5s". Write 5000, without quotes.'],
    ['timeout:', 'timeout must be a number of milliseconds (0 for no limit), not empty.'],
    ['retry: -1', 'retry must be a whole number from 0, not -1.'],
    ['workers: 0', 'workers must be a whole number from 1, not 0.'],
    ['globals: yes', 'globals must be true or false, not "yes". Write true.'],
    ['testTimeout: 1', 'unknown key "testTimeout". Did you mean "timeout"?'],
    ['include: [a, 3]', 'include[1] must be text, not 3.'],
    ['include: 3', 'include must be text or a list, not 3.'],
    ['isolate: proces', 'isolate cannot be "proces". Did you mean "process"?'],
    ['environment: jsdon', 'environment: there is no environment "jsdon". Did you mean "jsdom"?'],
    [
      'namePattern: "("',
      'namePattern: "(" is not a valid regular expression (unterminated group). Put \\ before a character that stands for itself.',
    ],
    ['setupFiles: [a.tset.ts]', 'setupFiles: "a.tset.ts" was not found. Did you mean "a.test.ts"?'],
    ['suites: [api]', 'suites must be an object, not a list.'],
    ['suites: { a: { workers: 1 } }', 'unknown key "workers" in suites.a. It belongs at the top level.'],
    ['coverage: { thresholds: { line: 80 } }', 'unknown key "line" in coverage.thresholds. Did you mean "lines"?'],
    ['plugins: screenshots', 'plugins must be a list, not "screenshots". Write ["screenshots"].'],
    ['reporters: [{ path: a.html }]', 'reporters[0] needs the key "use".'],
    ['include: [tests/**]', 'include: ["tests/**"] matches no test file. Patterns start at the project\'s root.'],
    ['- a', 'the config must be an object, not a list.'],
  ])('is refused: %s', async (line, message) => {
    expect(await refusal('yaml', `# first\n${line}\n`)).toBe(`evergreen.config.yaml:2: ${message}`);
  });

  it('is refused in the object that the API is given', async () => {
    await expect(loadConfig({ cwd: inspected().dir, inline: { timout: 1 } })).rejects.toThrow(
      'config: unknown key "timout". Did you mean "timeout"?',
    );
  });
});

describe('a file that cannot be read', () => {
  it.each([
    ['json', '{\n "timeout": 1\n "retry": 1 }', ':3: this is not valid JSON: comma expected at "retry".'],
    ['yaml', 'timeout: 1\ninclude:\n  - **/a.ts', 'Put a pattern that starts with * in quotes.'],
    ['yaml', 'env:\n\tA: b', ':2: this is not valid YAML'],
    ['yaml', 'retry: 1\nretry: 2', ':2: this is not valid YAML'],
    ['yaml', 'provide: &a { a: *a }', '*a contains itself'],
    ['yaml', Buffer.from('retry: 1\nenv: { A: caf\xe9 }', 'latin1'), ':2: this is not valid UTF-8'],
    ['ts', 'export default {\n timeout: ,\n};', 'evergreen.config.ts:2: '],
    [
      'ts',
      'type A = 1;\n\nthrow new Error("no token");',
      'evergreen.config.ts:3: the config could not be loaded. Error: no token',
    ],
    ['ts', 'export {};', 'exports nothing'],
    ['js', 'module.exports = () => { timeout: 1 };', 'exports nothing'],
    ['js', 'module.exports = {\n provide: { connect() {} } };', ':2: provide.connect is a function.'],
    [
      'json',
      `{ "provide": { "a": ${'['.repeat(200)}${']'.repeat(200)} } }`,
      ':1: provide.a is nested more than 100 deep.',
    ],
    ['json', '{ "suites": { "a": {},\n"a": {} } }', ':2: the key "a" is there twice.'],
    ['js', 'export default { environmentOptions: { a: 1n } }', ':1: environmentOptions.a is a BigInt.'],
    ['json', '['.repeat(100_000), 'is nested too deeply'],
  ])('is named with its line: %s %#', async (extension, text, message) => {
    expect(await refusal(extension, text)).toContain(message);
  });

  it('is refused past 1 MB', async () => {
    expect(await refusal('yaml', '#'.repeat(2 ** 20 + 1))).toContain('a config may have up to 1 MB');
  });

  it('is refused when its aliases explode, and not when they are merely used', async () => {
    const levels = Array.from({ length: 12 }, (_, n) => `  l${n + 1}: &l${n + 1} [${Array(9).fill(`*l${n}`)}]`);
    expect(await refusal('yaml', ['provide:', '  l0: &l0 [x]', ...levels].join('\n'))).toContain(
      'YAML aliases expand more than 1000 times',
    );
    const { config } = inspected({
      'evergreen.config.yaml': 'suites:\n  a: &a { retry: 2 }\n  b: { <<: *a, timeout: 1 }',
    });
    expect((await config()).suites[1].settings).toMatchObject({ retry: 2, timeout: 1 });
  });

  it("takes a BigInt in define, and a suite's set-up files from its dir or the root", async () => {
    const { settings, at } = inspected({
      ...empty('api/own.ts', 'common.ts'),
      'evergreen.config.js': `export default {
        define: { BIG: 5n }, suites: { api: { dir: 'api', setupFiles: ['./own', './common.ts'] } } }`,
    });
    const setupFiles = [at('api/own.ts'), at('common.ts')];
    expect(await settings()).toMatchObject({ setupFiles, modules: { define: { BIG: '5n' } } });
  });

  it('is refused where there are two', async () => {
    expect(await inspected(empty('evergreen.config.json', 'evergreen.config.yaml')).refusal()).toContain('Keep one');
  });
});

describe('the settings', () => {
  const sample = inspected({
    'evergreen.config.yaml': `
      timeout: 100
      workers: 3
      env: { A: 1, B: 2 }
      alias: { '@': ./src }
      define: { DEBUG: false, NAME: '"x"' }
      setupFiles: ./setup
      plugins: [screenshots, [./plugin.ts, { a: 1 }]]
      reporters: [terminal, json=out/run.json, { use: html, path: r.html, title: Nightly }]
      coverage: { thresholds: 80, include: src }
    `,
    'setup.ts': '',
  });

  it('come from the file, with paths from the root', async () => {
    const config = await sample.config();
    expect(config).toMatchObject({
      workers: 3,
      coverage: null,
      plugins: [{ use: 'screenshots' }, { use: './plugin.ts', options: { a: 1 } }],
      reporters: [
        { use: 'terminal' },
        { use: 'json', path: sample.at('out/run.json') },
        { use: 'html', path: sample.at('r.html'), options: { title: 'Nightly' } },
      ],
    });
    expect(config.suites[0].settings).toMatchObject({
      setupFiles: [sample.at('setup.ts')],
      modules: { alias: [{ find: '@', replacement: sample.at('src') }], define: { DEBUG: 'false', NAME: '"x"' } },
    });
  });

  it('are overridden by flags', async () => {
    const config = await sample.config(
      '--timeout 7 --workers 1 --env B=3 --reporter html=b.html --coverage-threshold lines=90'.split(' '),
    );
    expect(config).toMatchObject({
      workers: 1,
      suites: [{ settings: { timeout: 7, env: { A: '1', B: '3' }, coverage: true } }],
      reporters: [{ use: 'html', path: sample.at('b.html'), options: { title: 'Nightly' } }],
      coverage: { include: ['src'], thresholds: { lines: 90, branches: 80 } },
    });
  });

  it('give a debugger one worker and all the time it needs', async () => {
    expect(await sample.config(['--inspect-brk'])).toMatchObject({
      workers: 1,
      suites: [{ settings: { timeout: 0, hookTimeout: 0 } }],
    });
  });

  it('write no snapshot and allow no .only under CI, unless told to', async () => {
    expect(await sample.settings(['--ci'])).toMatchObject({ allowOnly: false, snapshots: { update: 'none' } });
    expect(await sample.settings(['--ci', '-u', '--allow-only'])).toMatchObject({
      allowOnly: true,
      snapshots: { update: 'all' },
    });
  });
});

it('has a JSON Schema with the same keys, types and descriptions', () => {
  const { properties, additionalProperties } = JSON.parse(JSON.stringify(configSchema()));
  expect(additionalProperties).toBe(false);
  expect(properties.retry).toMatchObject({ type: 'integer', minimum: 0 });
  expect(properties.suites.additionalProperties.properties.concurrency.properties.level.enum).toEqual([
    'file',
    'describe',
    'test',
  ]);
  expect(Object.keys(properties).filter((key) => !properties[key].description)).toEqual([]);
});
