import assert from 'node:assert/strict';
import { describe, expect, it, mock } from 'evergreen-test';

class Point {
  x = 1;
}
const boom = () => {
  throw new RangeError('too far');
};
const sparse = Object.assign([], { 1: 1 });
const schema = { '~standard': { validate: (value) => (value > 0 ? { value } : { issues: [{ message: 'no' }] }) } };

function called(...calls) {
  const double = mock.fn((n) => n * 2);
  for (const args of calls) double(...args);
  return double;
}

/** The matcher, its arguments, a value for which it holds, and one for which it does not. */
const TABLE = [
  ['toBe', [0], 0, -0],
  ['toBe', [NaN], NaN, 1],
  ['toEqual', [{ x: 1, y: undefined }], new Point(), { x: 2 }],
  ['toEqual', [[1]], [1], [1, undefined]],
  ['toEqual', [new Error('a')], new Error('a'), new TypeError('a')],
  ['toStrictEqual', [{ x: 1 }], { x: 1 }, new Point()],
  ['toStrictEqual', [{ x: 1 }], { x: 1 }, { x: 1, y: undefined }],
  ['toStrictEqual', [[undefined, 1]], [undefined, 1], sparse],
  ['toMatchObject', [{ a: [{ b: 1 }] }], { a: [{ b: 1, c: 2 }], d: 3 }, { a: [{ b: 1 }, {}] }],
  ['toMatchObject', [{ a: undefined }], { a: undefined }, {}],
  ['toMatchObject', [{ message: /far/ }], new Error('too far'), new Error('near')],
  ['toBeTruthy', [], 'a', ''],
  ['toBeFalsy', [], 0, []],
  ['toBeNull', [], null, undefined],
  ['toBeUndefined', [], undefined, null],
  ['toBeDefined', [], null, undefined],
  ['toBeNullable', [], null, 0],
  ['toBeNaN', [], NaN, 'a'],
  ['toBeGreaterThan', [1], 2n, 1],
  ['toBeGreaterThanOrEqual', [1], 1, 0],
  ['toBeLessThan', [1], 0, 1],
  ['toBeLessThanOrEqual', [1], 1, NaN],
  ['toBeCloseTo', [0.3, 5], 0.1 + 0.2, 0.3001],
  ['toBeCloseTo', [Infinity], Infinity, -Infinity],
  ['toBeTypeOf', ['string'], '', 1],
  ['toBeInstanceOf', [Point], new Point(), { x: 1 }],
  ['toBeOneOf', [[1, { a: 2 }]], { a: 2 }, 2],
  ['toSatisfy', [(n) => n > 1], 2, 1],
  ['toContain', ['b'], 'abc', ['abc']],
  ['toContain', [1], new Set([1]), ['1']],
  ['toContainEqual', [{ a: 1 }], [{ a: 1 }], [{ a: 1, b: 2 }]],
  ['toMatch', [/b/g], 'abc', 'ac'],
  ['toMatch', ['a.c'], 'a.c', 'abc'],
  ['toHaveLength', [2], new Set('ab'), 'abc'],
  ['toHaveProperty', ['a.b[1]', 2], { a: { b: [1, 2] } }, { a: null }],
  ['toHaveProperty', [['a.b']], { 'a.b': undefined }, { a: { b: 1 } }],
  ['toHaveProperty', ['a', undefined], { a: undefined }, { a: 1 }],
  ['toThrow', [], boom, () => {}],
  ['toThrow', ['far'], boom, () => JSON.parse('')],
  ['toThrowError', [/^too/], boom, () => JSON.parse('')],
  ['toThrow', [RangeError], boom, () => JSON.parse('')],
  ['toThrow', [new RangeError('too far')], boom, () => assert.fail(new Error('too far'))],
  ['toHaveBeenCalled', [], called([1]), called()],
  ['toHaveBeenCalledOnce', [], called([1]), called([1], [1])],
  ['toBeCalledTimes', [0], called(), called([1])],
  ['toHaveBeenCalledWith', [2], called([1], [2]), called([2, undefined])],
  ['toHaveBeenCalledExactlyOnceWith', [2], called([2]), called([2], [2])],
  ['lastCalledWith', [2], called([1], [2]), called([2], [1])],
  ['toHaveBeenNthCalledWith', [2, 5], called([1], [5]), called([5])],
  ['toReturn', [], called([1]), called()],
  ['toHaveReturnedTimes', [2], called([1], [1]), called([1])],
  ['toHaveReturnedWith', [4], called([2]), called([4])],
  ['toHaveLastReturnedWith', [4], called([1], [2]), called([2], [1])],
  ['toHaveNthReturnedWith', [1, 4], called([2], [1]), called([1], [2])],
  ['toHaveResolvedWith', [4], called([2]), called([1])],
  ['toEqual', [expect.any(Number)], 1, '1'],
  ['toEqual', [{ a: expect.anything() }], { a: 0 }, {}],
  ['toEqual', [expect.stringContaining('b')], 'abc', ['b']],
  ['toEqual', [expect.not.stringMatching(/b/g)], 'ac', 'abc'],
  ['toEqual', [expect.arrayContaining([1, { a: 2 }])], [{ a: 2 }, 3, 1], [1]],
  ['toEqual', [expect.arrayOf(expect.any(String))], ['a'], ['a', 1]],
  ['toEqual', [expect.objectContaining({ a: { b: 1 } })], { a: { b: 1 }, c: 2 }, { a: { b: 1, c: 2 } }],
  ['toEqual', [expect.closeTo(0.3)], 0.301, 0.31],
  ['toEqual', [expect.schemaMatching(schema)], 1, 0],
  ['toEqual', [expect.toBeOneOf([1, 2])], 2, 3],
];

describe('each matcher', () => {
  it.each(TABLE)('%s tells a value that fits from one that does not, also with not (%#)', (name, args, good, bad) => {
    expect(good)[name](...args);
    expect(bad).not[name](...args);
    assert.throws(() => expect(bad)[name](...args), { name: 'AssertionError', message: /^expected / });
    assert.throws(() => expect(good).not[name](...args), { name: 'AssertionError', message: / not to / });
  });

  it.each([
    ['toMatch', 1, 'a'],
    ['toContain', null, 1],
    ['toHaveLength', {}, 1],
    ['toHaveProperty', undefined, 'a'],
    ['toBeGreaterThan', '2', 1],
    ['toBeInstanceOf', {}, undefined],
    ['toThrow', 1, undefined],
    ['toHaveBeenCalled', () => {}, undefined],
    ['toHaveBeenCalledTimes', called(), undefined],
    ['toSatisfy', 1, async () => false],
  ])('%s refuses what it cannot judge, even with not', (name, received, argument) => {
    assert.throws(() => expect(received).not[name](argument), TypeError);
  });
});

it('orders mocks by their first calls', () => {
  const [first, second] = [called([1]), called([1])];
  expect(first).toHaveBeenCalledBefore(second);
  expect(second).toHaveBeenCalledAfter(first);
  assert.throws(() => expect(second).toHaveBeenCalledBefore(first), /to have been called before/);
});

it('puts the second argument of expect before the message, and the values on the error', () => {
  assert.throws(() => expect({ a: 1 }, 'the cart').toEqual({ a: 2 }), {
    message: 'the cart: expected { a: 1 } to equal { a: 2 }',
    actual: { a: 1 },
    expected: { a: 2 },
  });
});

it('shows only the properties that toMatchObject asked for', () => {
  assert.throws(() => expect({ a: 1, b: 2 }).toMatchObject({ a: 2 }), { actual: { a: 1 } });
});

it('refuses a mistyped matcher and suggests the right one', () => {
  assert.throws(() => expect(1).toEqul(1), /toEqul is not a matcher. Did you mean "toEqual"/);
  assert.throws(() => expect(true).to.be.ture, /Did you mean "true"/);
});

describe('resolves and rejects', () => {
  it('apply the matcher to the settled value', async () => {
    await expect(Promise.resolve(1)).resolves.toBe(1);
    await expect(Promise.resolve(1)).resolves.not.toBe(2);
    await expect(async () => boom()).rejects.toThrow(RangeError);
    await assert.rejects(expect(Promise.resolve(1)).resolves.toBe(2), /expected 1 to be 2/);
  });

  it('fail when the promise settles the other way, even with not', async () => {
    await assert.rejects(expect(Promise.resolve(1)).rejects.not.toBe(2), /to reject, but it resolved to 1/);
    await assert.rejects(expect(Promise.reject(2)).resolves.not.toBe(1), /to resolve, but it rejected with 2/);
  });

  it('refuse a value that is not a promise', () => {
    assert.throws(() => expect(1).resolves.toBe(1), /needs a promise/);
  });
});

describe('the chai forms', () => {
  it('pass and fail as in chai', () => {
    expect({ a: [1] })
      .to.have.property('a')
      .that.includes(1);
    assert.doesNotThrow(() => expect([1]).not.to.be.empty);
    expect([1]).includes(1);
    expect([1]).length.above(0);
    assert.doesNotThrow(() => expect(called([1])).to.have.been.calledOnce);
    expect({ a: 1 }).to.not.toEqual({ a: 2 });
    assert.throws(() => expect(1).to.be.true, /expected 1 to be true/);
    assert.throws(() => expect(1).not.to.equal(1), /expected 1 to not equal 1/);
  });

  it('follow resolves and rejects', async () => {
    await expect(Promise.resolve([1])).resolves.to.deep.equal([1]);
    await expect(async () => boom()).rejects.to.throw(RangeError);
    await assert.rejects(async () => await expect(Promise.resolve(1)).resolves.to.be.true, /to be true/);
  });
});

describe('expect.poll', () => {
  it('reads the value again until the matcher holds', async () => {
    let reads = 0;
    await expect.poll(() => ++reads, { interval: 1, timeout: 30_000 }).toBe(3);
    assert.equal(reads, 3);
  });

  it('fails with the last value when time is up', async () => {
    await assert.rejects(expect.poll(() => 1, { interval: 1, timeout: 5 }).toBe(2), /expected 1 to be 2/);
  });

  it('refuses a matcher that makes no sense to repeat', () => {
    assert.throws(() => expect.poll(() => 1).toMatchSnapshot(), /Use mock.waitFor/);
  });
});

describe('expect.extend', () => {
  expect.extend({
    toBeTwice(received, half) {
      const { matcherHint, printReceived } = this.utils;
      const hint = matcherHint('toBeTwice', 'n', 'half', { isNot: this.isNot, promise: this.promise });
      return { pass: this.equals(received, half * 2), message: () => `${hint}: ${printReceived(received)}` };
    },
    toBeLater: async (received) => ({ pass: received === 'later', message: () => 'not later' }),
    toReturnNothing() {},
  });

  it('gives a matcher its context and every form', async () => {
    expect(4).toBeTwice(2);
    expect({ a: 4, b: 5 }).toEqual({ a: expect.toBeTwice(2), b: expect.not.toBeTwice(2) });
    await assert.rejects(expect(Promise.resolve(4)).resolves.not.toBeTwice(2), {
      message: 'expect(n).resolves.not.toBeTwice(half): 4',
    });
  });

  it('waits for an asynchronous matcher', async () => {
    await expect('later').toBeLater();
    await assert.rejects(expect('now').toBeLater(), /not later/);
    assert.throws(() => expect('now').toEqual(expect.toBeLater()), /asynchronous/);
  });

  it('refuses a matcher that gives no verdict', () => {
    assert.throws(() => expect(1).not.toReturnNothing(), /must return \{ pass, message \}/);
  });
});
