import { expect, it } from 'evergreen-test';
import { project } from '../support/project.ts';

/** A test's body, and whether it passes under Vitest 4, Vitest 2 and Jest 30. */
const CASES = [
  ["expect(new TypeError('a')).toEqual(new Error('a'))", false, true, true],
  ['expect([1, undefined]).toEqual([1])', false, false, true],
  ['expect({}).toEqual({ a: expect.not.stringContaining("b") })', false, false, true],
  ['expect(Buffer.from([1])).toEqual(Uint8Array.of(1))', false, false, true],
  ['expect(new Date(NaN)).toEqual(new Date(NaN))', true, true, false],
  ['expect(new Set([1])).toHaveLength(1)', true, true, false],
  ["expect(() => { throw new TypeError('a') }).toThrow(new Error('a'))", false, true, true],
  ["expect(() => { throw new Error('a') }).toThrow(new TypeError('a'))", false, true, false],
  ["expect(() => { throw new Error('a') }).toThrow('')", false, false, true],
  ["await expect(Promise.reject('text')).rejects.toThrow()", true, true, false],
  ['expect(m.fn(() => 1).mockReset()()).toBe(1)', true, false, false],
  ['const f = m.fn(() => 1); f.mockRestore(); expect(f()).toBe(1)', true, true, false],
  ['const f = m.fn().mockReturnValue(1); m.restoreAllMocks(); expect(f()).toBe(1)', true, false, true],
  ["const o = { f: () => 1 }; m.spyOn(o, 'f').mockReset(); expect(o.f()).toBe(1)", true, false, false],
  ["const o = { f() {} }; m.spyOn(o, 'f'); o.f(); expect(m.spyOn(o, 'f')).toHaveBeenCalled()", true, false, true],
  ['m.useFakeTimers(); expect(performance.now()).toBe(0)', true, false, true],
  ['m.useFakeTimers(); const f = m.fn(); queueMicrotask(f); await 0; expect(f).toHaveBeenCalled()', true, true, false],
  ['m.advanceTimersByTime(1)', false, false, true],
  ['m.setSystemTime(5); expect(Date.now()).toBe(5)', true, true, false],
  ["expect(() => { throw new Error('a') }).toThrowErrorMatchingInlineSnapshot('[Error: a]')", true, true, false],
  ["expect(() => { throw new Error('a') }).toThrowErrorMatchingInlineSnapshot('\"a\"')", false, false, true],
  [
    "m.useFakeTimers(); await require('timers/promises').setTimeout(1); await new Promise(require('timers').setImmediate)",
    true,
    true,
    true,
  ],
  ['expect.assertions(1); last = () => expect(1).toBe(1)', false, false, true],
  ["expect(m.fn()).toMatchInlineSnapshot('[MockFunction]')", true, false, true],
];

const TESTS = `
  let last;
  afterEach(() => { m.useRealTimers(); last?.(); last = undefined; });
  ${CASES.map(([body]) => `it(${JSON.stringify(body)}, async () => { ${body}; });`).join('\n')}
`;

const vitest = (version) => ({
  'package.json': { devDependencies: { vitest: version } },
  'a.test.js': `import { afterEach, expect, it, vi as m } from 'vitest';${TESTS}`,
});

it.each([
  ['Vitest 4', 1, vitest('^4.1.0')],
  ['Vitest 2', 2, vitest('^2.1.0')],
  ['Jest', 3, { 'package.json': { jest: {} }, 'a.test.js': `const m = jest;${TESTS}` }],
])('gives the verdicts of %s where the runners differ', async (_, column, files) => {
  const { statuses } = await project(files).run();
  expect(statuses).toEqual(Object.fromEntries(CASES.map((row) => [row[0], row[column] ? 'passed' : 'failed'])));
});

it('keeps the rules of Vitest 3 and Jest 29 where later versions changed them', async () => {
  const [three, twentyNine] = await Promise.all([
    project({
      'package.json': { devDependencies: { vitest: '^3.2.0' } },
      'a.test.js': `
        import { expect, it, vi } from 'vitest';
        it('mocks', () => {
          const api = { get: () => 'real' };
          const fake = vi.fn(() => 'first').mockReturnValue('second');
          vi.spyOn(api, 'get').mockReturnValue('spied');
          api.get();
          expect(vi.spyOn(api, 'get')).not.toHaveBeenCalled();
          expect(api.get()).toBe('spied');
          vi.restoreAllMocks();
          expect([api.get(), fake(), vi.fn().getMockName()]).toEqual(['real', 'first', 'spy']);
        });
      `,
    }).run(),
    project({
      'package.json': { devDependencies: { jest: '^29.7.0' } },
      'a.test.js': `
        it('matchers', () => {
          const fail = () => { throw new Error('a', { cause: 'b' }); };
          expect(fail).toThrow(new TypeError('a', { cause: 'b' }));
          expect(fail).toThrowErrorMatchingInlineSnapshot('"a"');
          expect([1]).toEqual(expect.objectContaining({ length: 1 }));
        });
      `,
    }).run(),
  ]);
  expect({ ...three.statuses, ...twentyNine.statuses }).toEqual({ mocks: 'passed', matchers: 'passed' });
});
