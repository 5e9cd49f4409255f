import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { describe, expect, it, mock } from 'evergreen-test';
import fc from 'fast-check';

function holds(assertion) {
  try {
    assertion();
    return true;
  } catch (error) {
    if (error.name !== 'AssertionError') throw error;
    return false;
  }
}

function spyWith(value) {
  const spy = mock.fn((argument) => argument);
  spy(value);
  return spy;
}

/** Every way in which `expect` compares two values deeply. */
const COMPARISONS = {
  toEqual: (a, b) => expect(a).toEqual(b),
  toStrictEqual: (a, b) => expect(a).toStrictEqual(b),
  toMatchObject: (a, b) => expect({ a }).toMatchObject({ a: b }),
  toContainEqual: (a, b) => expect([a]).toContainEqual(b),
  toHaveProperty: (a, b) => expect({ a }).toHaveProperty('a', b),
  toBeOneOf: (a, b) => expect(a).toBeOneOf([b]),
  toHaveBeenCalledWith: (a, b) => expect(spyWith(a)).toHaveBeenCalledWith(b),
  toHaveReturnedWith: (a, b) => expect(spyWith(a)).toHaveReturnedWith(b),
  toHaveLastResolvedWith: (a, b) => expect(spyWith(a)).toHaveLastResolvedWith(b),
  objectContaining: (a, b) => expect({ a }).toEqual(expect.objectContaining({ a: b })),
  arrayContaining: (a, b) => expect([a]).toEqual(expect.arrayContaining([b])),
};

/** Values with no enumerable properties to tell them apart. */
const KINDS = {
  Set: (n) => new Set([n]),
  'Set of look-alikes': (n) => new Set([{ n: 1 }, { n }]),
  Map: (n) => new Map([['k', n]]),
  'Map with object keys': (n) =>
    new Map([
      [{ n: 1 }, 0],
      [{ n }, 0],
    ]),
  Buffer: (n) => Buffer.from([n]),
  ArrayBuffer: (n) => Uint8Array.of(n).buffer,
  DataView: (n) => new DataView(Uint8Array.of(n).buffer),
  Float64Array: (n) => Float64Array.of(NaN, n),
  Date: (n) => new Date(n),
  RegExp: (n) => new RegExp(String(n)),
  URL: (n) => new URL(`file:///${n}`),
  URLSearchParams: (n) => new URLSearchParams({ n }),
  Headers: (n) => new Headers({ n }),
  'boxed BigInt': (n) => Object(BigInt(n)),
  Error: (n) => new Error(String(n)),
};

describe.each(Object.entries(COMPARISONS))('%s', (_, compare) => {
  it('tells apart collections and buffers by their contents', () => {
    for (const [kind, make] of Object.entries(KINDS)) {
      const verdicts = [
        [1, 1],
        [2, 2],
        [1, 2],
        [2, 1],
      ].map(([a, b]) => holds(() => compare(make(a), make(b))));
      assert.deepEqual(verdicts, [true, true, false, false], kind);
    }
  });

  it('gives a short verdict on buffers of several megabytes', () => {
    const [a, b] = [Buffer.alloc(3e6), Buffer.alloc(3e6)];
    compare(a, b);
    b[2e6] = 1;
    assert.throws(
      () => compare(a, b),
      ({ message }) => message.length < 500,
    );
  });
});

it('gives a short verdict on a large buffer in the chai form', () => {
  assert.throws(
    () => expect(Buffer.alloc(3e6)).to.deep.equal(Buffer.alloc(3e6, 1)),
    ({ message }) => message.length < 500,
  );
});

it('compares large collections of objects in any order', () => {
  const rows = Array.from({ length: 30_000 }, (_, id) => ({ id }));
  const reversed = structuredClone(rows).reverse();
  expect(new Set(rows)).toEqual(new Set(reversed));
  expect(rows).toEqual(expect.arrayContaining(reversed));
  reversed[100].id = -1;
  assert.equal(
    holds(() => expect(new Set(rows)).toEqual(new Set(reversed))),
    false,
  );
});

it('finds a partner for each asymmetric matcher in a Set', () => {
  expect(new Set([1, 'a'])).toEqual(new Set([expect.anything(), expect.any(Number)]));
  assert.equal(
    holds(() => expect(new Set([1, 'a'])).toEqual(new Set([expect.any(Number), expect.any(Number)]))),
    false,
  );
});

it('sees a named property on an array of any length', () => {
  for (const length of [1, 5000]) {
    const plain = Array(length).fill(0);
    expect([...plain]).toEqual(plain);
    assert.equal(
      holds(() => expect(Object.assign([...plain], { a: 1 })).toEqual(plain)),
      false,
    );
  }
});

it('follows cycles', () => {
  const ring = (name) => {
    const node = { name, peers: new Set() };
    node.peers.add({ node });
    return node;
  };
  expect(ring('a')).toEqual(ring('a'));
  expect(ring('a')).toMatchObject(ring('a'));
  assert.equal(
    holds(() => expect(ring('a')).toEqual(ring('b'))),
    false,
  );
});

it('agrees with Node on strict equality', () => {
  const leaves = [fc.constantFrom(0, -0, 1, NaN, 'a', null, undefined)];
  const value = fc.anything({
    values: leaves,
    key: fc.constantFrom('a', 'b'),
    maxDepth: 2,
    maxKeys: 2,
    withMap: true,
    withSet: true,
  });
  const property = fc.property(value, value, (a, b) => {
    expect(a).toStrictEqual(structuredClone(a));
    assert.equal(
      holds(() => expect(a).toStrictEqual(b)),
      isDeepStrictEqual(a, b),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it('asks equality testers at every depth', () => {
  class Money {
    constructor(text) {
      this.text = text;
    }
  }
  expect.addEqualityTesters([(a, b) => (a instanceof Money && b instanceof Money ? +a.text === +b.text : undefined)]);
  for (const compare of Object.values(COMPARISONS)) {
    compare(new Set([new Money('1.0')]), new Set([new Money('1')]));
    assert.equal(
      holds(() => compare([new Money('1')], [new Money('2')])),
      false,
    );
  }
});
