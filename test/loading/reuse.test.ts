import fs from 'node:fs';
import { expect, it } from 'evergreen-test';
import { project } from '../support/project.ts';
import { expectAllPassed } from './inner-tests.ts';

const ANSWER = {
  'node_modules/.keep': '',
  'answer.ts': `export const answer: number = 42;`,
  'a.test.ts': `import { answer } from './answer';\nit('is right', () => expect(answer).toBe(42));`,
};
const CACHE = 'node_modules/.cache/evergreen/modules';

it('evaluates modules and dependencies again for each file, but not those that are kept', async () => {
  const counter = `let count = 0; exports.next = () => ++count;`;
  const check = `
    import { next } from './local.ts';
    import fresh from 'fresh';
    import kept from 'kept';
    import shared from 'shared';
    it('counts', () => {
      expect([next(), fresh.next(), kept.shared === shared]).toEqual([1, 1, true]);
      console.log(kept.next());
    });
  `;
  const sample = project({
    'evergreen.config.json': { keepLoaded: ['kept'] },
    'local.ts': `let count = 0; export const next = () => ++count;`,
    'node_modules/fresh/index.js': counter,
    'node_modules/shared/index.js': counter,
    'node_modules/kept/index.js': `${counter} exports.shared = require('shared');`,
    'a.test.ts': check,
    'b.test.ts': check,
  });
  const result = await sample.run(['--workers', '1']);
  expectAllPassed(result, 2);
  expect(result.report.tests.map(({ output }) => output.trim()).sort()).toEqual(['1', '2']);
});

it('sees a module that a test writes, and writes again', async () => {
  const sample = project({
    'a.test.ts': `
      import fs from 'node:fs';
      import { mock } from 'evergreen-test';
      it('reloads', async () => {
        await expect(import('./made.ts')).rejects.toThrow('Cannot find');
        for (const value of [1, 2]) {
          fs.writeFileSync(__dirname + '/made.ts', 'export default ' + value);
          mock.resetModules();
          expect((await import('./made.ts')).default).toBe(value);
        }
      });
    `,
  });
  expectAllPassed(await sample.run(), 1);
});

it('compiles while a test has replaced fs, JSON, the platform and the clock', async () => {
  const sample = project({
    'late.ts': `export default 1 as number;`,
    'a.test.js': `
      const fs = require('node:fs');
      const { mock } = require('evergreen-test');
      it('imports', async () => {
        mock.useFakeTimers();
        Object.defineProperty(process, 'platform', { value: 'sunos' });
        const spies = [mock.spyOn(fs, 'readFileSync'), mock.spyOn(fs, 'statSync'), mock.spyOn(JSON, 'parse')];
        for (const spy of spies) spy.mockReturnValue('nonsense');
        const { default: one } = await import('./late.ts');
        expect([one, ...spies.map((spy) => spy.mock.calls.length)]).toEqual([1, 0, 0, 0]);
      });
    `,
  });
  expectAllPassed(await sample.run(), 1);
});

it('loads no compiler on a warm run, and notices an edit that keeps the size and the time', async () => {
  const sample = project({
    ...ANSWER,
    'tools.test.ts': `
      it('lists', () => console.log(Object.keys(require.main.constructor._cache).some((path) => /esbuild|oxc-parser/.test(path))));
    `,
  });
  const usedCompiler = ({ tests }) => tests.lists.output.trim();
  expect(usedCompiler(await sample.run(['--workers', '1']))).toBe('true');
  expect(usedCompiler(await sample.run(['--workers', '1']))).toBe('false');

  const { atime, mtime } = fs.statSync(sample.at('answer.ts'));
  sample.write({ 'answer.ts': ANSWER['answer.ts'].replace('42', '43') });
  fs.utimesSync(sample.at('answer.ts'), atime, mtime);
  expect((await sample.run(['a.test.ts'])).statuses).toEqual({ 'is right': 'failed' });
});

it('gives the right verdict from two runs at once, a damaged cache, and one that cannot be written', async () => {
  const sample = project(ANSWER);
  for (const result of await Promise.all([sample.run(), sample.run()])) expectAllPassed(result, 1);

  const entries = fs.readdirSync(sample.at(CACHE)).map((name) => sample.at(`${CACHE}/${name}`));
  expect(entries).toHaveLength(2);
  const answer = entries.find((path) => path.includes('answer_ts'));
  fs.writeFileSync(answer, fs.readFileSync(answer, 'latin1').replace(/42(?![^]*42)/, '43'), 'latin1');
  fs.truncateSync(
    entries.find((path) => path !== answer),
    20,
  );
  expectAllPassed(await sample.run(), 1);

  fs.rmSync(sample.at(CACHE), { recursive: true });
  fs.writeFileSync(sample.at(CACHE), 'a file in the way');
  expectAllPassed(await sample.run(), 1);
});

it('compiles again when the tsconfig changes', async () => {
  const sample = project({
    'node_modules/.keep': '',
    'tsconfig.json': { compilerOptions: { useDefineForClassFields: true } },
    'a.test.ts': `class A { field?: number }\nit('defines', () => expect('field' in new A()).toBe(true));`,
  });
  expectAllPassed(await sample.run(), 1);
  sample.write({ 'tsconfig.json': { compilerOptions: { useDefineForClassFields: false } } });
  expect((await sample.run()).statuses).toEqual({ defines: 'failed' });
});
