import { expect, it } from 'evergreen-test';
import { expectAllPassed } from '../loading/inner-tests.ts';
import { project } from '../support/project.ts';

const SOURCES = {
  'db.ts': `
    export const query = () => 'real';
    export const limits = { list: [1, 2], max: 9, check: () => true };
    export class Pool { static open() { return 'open'; } size() { return 5; } }
    export default 'db';
  `,
  'service.ts': `import { query } from './db';\nexport const run = () => query();`,
  'barrel.ts': `export * from './db';\nexport { query as ask } from './db';`,
  'state.ts': `export const state = {};`,
  'mail.ts': `export const send = () => 'sent';`,
  '__mocks__/mail.ts': `export const send = () => 'manual';`,
  '__mocks__/clock.js': `module.exports = { now: () => 0 };`,
  'node_modules/clock/index.js': `exports.now = () => 1;`,
  'node_modules/reader/index.js': `exports.read = () => require('fs').readFileSync('x');`,
};

it("mocks modules with Evergreen's and Vitest's rules", async () => {
  const sample = project({
    ...SOURCES,
    'hoisted.test.ts': `
      import { run } from './service';
      import { mock } from 'evergreen-test';
      import * as db from './db';
      import { read } from 'reader';
      import ghost from 'ghost';
      const { fake } = await mock.hoisted(async () => ({ fake: mock.fn(() => 'fake') }));
      mock.module(import('./db'), async (original) => ({ limits: (await original()).limits, query: fake }));
      mock.module('node:fs', () => ({ readFileSync: () => 'text' }));
      it('factory', () => expect([run(), db.limits.max, fake.mock.calls.length]).toEqual(['fake', 9, 1]));
      it('left out', () => expect(() => db.Pool).toThrow("no export named 'Pool'"));
      it('built-in, through require in a dependency', () => expect(read()).toBe('text'));
      it('virtual, hoisted from inside a test', () => {
        mock.module('ghost', () => ({ default: 'boo' }));
        expect(ghost).toBe('boo');
      });
      it('actual', async () => expect((await mock.importActual('./db')).query()).toBe('real'));
      it('lines', () => expect(new Error().stack).toContain('hoisted.test.ts:17:26'));
    `,
    'auto.test.ts': `
      import { vi } from 'vitest';
      import name, { Pool, limits, query } from './db';
      import { send } from './mail';
      import { now } from 'clock';
      import { run } from './service';
      vi.mock('./db'); vi.mock('./mail'); vi.mock('clock'); vi.mock('./service', { spy: true });
      it('automock', () => expect([query(), name, limits.list, limits.max, limits.check(), Pool.open()]).toEqual([undefined, 'db', [], 9, undefined, undefined]));
      it('classes', () => {
        vi.mocked(Pool.prototype.size).mockReturnValue(1);
        const [one, two] = [new Pool(), new Pool()];
        expect([one.size(), one.size.mock.calls.length, two.size.mock.calls.length]).toEqual([1, 1, 0]);
      });
      it('__mocks__', () => expect([send(), now()]).toEqual(['manual', 0]));
      it('spy', () => {
        query.mockReturnValue('through');
        expect([run(), run.mock.calls.length]).toEqual(['through', 1]);
      });
    `,
    'later.test.ts': `
      import { vi } from 'vitest';
      import * as db from './db';
      import { ask, query } from './barrel';
      import { run } from './service';
      import { now } from 'clock';
      it('nothing is left from other files', () => expect([run(), now()]).toEqual(['real', 1]));
      it('spies reach importers and re-exports', () => {
        const spy = vi.spyOn(db, 'query').mockReturnValue('spied');
        expect([run(), ask(), query()]).toEqual(['spied', 'spied', 'spied']);
        spy.mockRestore();
        expect([run(), ask(), query()]).toEqual(['real', 'real', 'real']);
      });
      it('doMock', async () => {
        vi.resetModules();
        vi.doMock('./db', () => ({ query: () => 'late' }));
        expect([(await import('./service')).run(), run()]).toEqual(['late', 'real']);
        vi.doUnmock('./db');
        expect((await import('./db')).query()).toBe('real');
      });
      it('a factory that imports its own module, twice at once', async () => {
        vi.doMock('./mail', async () => { await null; return { real: (await import('./mail')).send() }; });
        expect((await Promise.all([import('./mail'), import('./mail')])).map(({ real }) => real)).toEqual(['sent', 'sent']);
      });
      it('a bad factory', async () => {
        vi.doMock('./state', () => 1);
        await expect(import('./state')).rejects.toThrow('must return an object');
      });
    `,
    'ring/a.ts': `import { b } from './b';\nexport const a = () => 'a' + b();\nexport const c = () => 'c';`,
    'ring/b.ts': `import { c } from './a';\nexport const b = () => 'b' + c();`,
    'ring/mocks.ts': `import { vi } from 'vitest';\nvi.mock('./a', async (original) => ({ ...(await original()), extra: 1 }));`,
    'ring.test.ts': `
      import './ring/mocks';
      import { a, extra } from './ring/a';
      it('a mock from another file, in a cycle', () => expect([a(), extra]).toEqual(['abc', 1]));
    `,
  });
  expectAllPassed(await sample.run(['--workers', '1']), 16);
});

it('spares dependencies, and is lenient with missing names, in a Vitest project', async () => {
  const sample = project({
    ...SOURCES,
    'vitest.config.mjs': 'export default {};',
    'a.module.css': '',
    'a.test.ts': `
      import { createHash } from 'node:crypto';
      import { expect, it, vi } from 'vitest';
      import clock from 'clock';
      import { read } from 'reader';
      import styles from './a.module.css';
      import { state, absent } from './state';
      vi.mock('fs', () => ({ readFileSync: () => 'text' }));
      it('no mocks inside', () => expect(read).toThrow('ENOENT'));
      it('resetModules', async () => {
        vi.resetModules();
        expect([(await import('clock')).default === clock, (await import('./state')).state === state]).toEqual([true, false]);
      });
      it('missing names', () => expect(absent).toBe(undefined));
      it('class names', () => expect(styles.big).toBe('_big_' + createHash('sha1').update('a.module.css').digest('hex').slice(0, 6)));
    `,
  });
  expectAllPassed(await sample.run(), 4);
});

it("mocks modules with Jest's rules", async () => {
  const sample = project({
    ...SOURCES,
    'jest.config.json': { setupFiles: ['<rootDir>/setup/early.js'] },
    'setup/early.js': `jest.mock('../mail');`,
    'required.test.js': `
      const { run } = require('./service');
      const { now } = require('clock');
      const WORD = 'fake';
      jest.mock('./db', () => ({ ...jest.requireActual('./db'), query: () => WORD, word: WORD })).mock('ghost', () => 7, { virtual: true });
      it('hoists above require', () => expect([run(), require('./db').word, require('ghost')]).toEqual(['fake', 'fake', 7]));
      it('root __mocks__ and set-up files', () => expect([now(), require('./mail').send()]).toEqual([0, 'manual']));
      it('refuses a path that is not there', () => expect(() => jest.doMock('./nowhere')).toThrow('Cannot find'));
      it('isolates and resets', () => {
        const outer = require('./state');
        jest.isolateModules(() => expect(require('./state')).not.toBe(outer));
        expect(require('./state')).toBe(outer);
        const db = require('./db');
        jest.resetModules();
        expect([require('./state') === outer, require('./db') === db]).toEqual([false, false]);
      });
      it('hoists within a block', () => {
        expect(require('./barrel')).toBe('block');
        jest.mock('./barrel', () => 'block');
      });
    `,
    'imported.test.ts': `
      import { jest as j } from '@jest/globals';
      const mockQuery = j.fn(() => 'prepared');
      j.mock('./db', () => ({ __esModule: true, default: 'other', query: mockQuery }));
      j.unmock('clock');
      import name from './db';
      import { run } from './service';
      import * as clock from 'clock';
      it('imports stay below what a factory needs', () => expect([run(), name]).toEqual(['prepared', 'other']));
      it('a spy on a CommonJS namespace', () => {
        expect(clock.now()).toBe(1);
        j.spyOn(clock, 'now').mockReturnValue(2);
        expect(require('clock').now()).toBe(2);
      });
      it('generates', () => expect([j.createMockFromModule('./mail').send(), j.requireMock('./mail').send()]).toEqual([undefined, 'manual']));
    `,
  });
  expectAllPassed(await sample.run(['--workers', '1']), 8);
});

it("mocks everything under Jest's automock", async () => {
  const sample = project({
    ...SOURCES,
    'jest.config.json': { automock: true },
    'a.test.js': `
      import { run } from './service';
      import { query } from './db';
      jest.unmock('./service');
      it('only the subject is real', () => expect([run(), query.mock.calls.length]).toEqual([undefined, 1]));
    `,
  });
  expectAllPassed(await sample.run(), 1);
});

it('places an error in a hoisted factory at its own line', async () => {
  const sample = project({
    ...SOURCES,
    'a.test.ts': `
      import { mock } from 'evergreen-test';
      import './db';
      it('never runs', () => {});
      mock.module('./db', () => {
        throw new Error('from the factory');
      });
    `,
  });
  const { report } = await sample.run();
  expect(report.errors).toMatchObject([
    { message: expect.stringContaining('from the factory'), location: { line: 5 } },
  ]);
});
