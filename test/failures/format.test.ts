import { describe, expect, it } from 'evergreen-test';
import fc from 'fast-check';
import { compare } from '../../src/failures/compare.ts';
import { extentAt } from '../../src/failures/extent.ts';
import { formatValue } from '../../src/failures/format.ts';
import { BRIEF } from '../../src/failures/limits.ts';

const anything = fc.anything({
  withBigInt: true,
  withBoxedValues: true,
  withDate: true,
  withMap: true,
  withNullPrototype: true,
  withSet: true,
  withSparseArray: true,
  withTypedArray: true,
  maxDepth: 3,
  stringUnit: 'binary',
});

describe('a printed value', () => {
  it.each([
    [-0, '-0'],
    [Object.assign([], { 1: 'a' }), "[<empty>, 'a']"],
    [{ 'a-b': 1, [Symbol('s')]: 2n }, "{ 'a-b': 1, [Symbol(s)]: 2n }"],
    [new Date(0), '1970-01-01T00:00:00.000Z'],
    [new URL('https://example.com/a'), 'URL { https://example.com/a }'],
    [Buffer.from('hi'), 'Buffer <68 69>'],
    [new Float32Array(2), 'Float32Array [0, 0]'],
    [new Proxy({}, { ownKeys: () => [1] }), '[unreadable object]'],
  ])('case %# is written as in code', (value, text) => {
    expect(formatValue(value)).toBe(text);
  });

  it('counts what it leaves out', () => {
    expect(formatValue(Array.from({ length: 1e6 }).fill(7), 40)).toMatch(/^\[7, 7, .*\.\.\. 9999\d\d more\]$/);
  });

  it('is one bounded line, whatever the value', () => {
    const property = fc.property(anything, fc.integer({ min: 10, max: 200 }), (value, limit) => {
      const text = formatValue(value, limit);
      return text.length <= limit && !/\p{Cc}/u.test(text) && !text.includes('unreadable');
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe('a diff', () => {
  it('marks something whenever two lists differ, and nothing when they do not', () => {
    const lists = fc.array(fc.jsonValue({ maxDepth: 2 }), { maxLength: 6 });
    const property = fc.property(lists, lists, fc.nat(6), (base, extra, at) => {
      const received = structuredClone(base).toSpliced(at, 0, ...extra);
      const roles = compare({ expected: base, received }, 'guess', BRIEF).map((line) => line.role);
      expect(roles.includes('received')).toBe(extra.length > 0);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

describe('a listing with no parser', () => {
  it('finds the function and the end of the statement by indentation', () => {
    const lines = [
      'before();',
      "it('a', () => {",
      '  if (a) {',
      '    expect(a).toEqual({',
      '      b: 1,',
      '    });',
      '  }',
    ];
    const file = { path: 'a.ts', text: lines.join('\n'), lines, starts: [], program: null };
    expect(extentAt(file, 3, 4)).toEqual({ functionStart: 1, first: 3, last: 5 });
  });
});
